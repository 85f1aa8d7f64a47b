// Users, and what they prove themselves with. Only hashes of secrets are stored.
import type { Roles } from '../manage/roles.ts';
import { keyOf, type Sql, type Tables } from './tables.ts';

export interface User {
  readonly name: string;
  /** The hash. A user without one signs in by a link. */
  readonly password: string | null;
  readonly roles: Roles;
}

function userOf({ name, password, roles }: Tables['users']): User {
  return { name, password, roles: JSON.parse(roles) as Roles };
}

export async function userNamed(db: Sql, name: string): Promise<User | undefined> {
  const row = await db
    .selectFrom('users')
    .selectAll()
    .where('name', '=', keyOf(name))
    .executeTakeFirst();
  return row && userOf(row);
}

export async function allUsers(db: Sql): Promise<User[]> {
  const rows = await db.selectFrom('users').selectAll().execute();
  return rows.map(userOf).sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function putUser(db: Sql, { name, password, roles }: User): Promise<void> {
  const values = { password, roles: JSON.stringify(roles) };
  await db
    .insertInto('users')
    .values({ name, ...values })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(values))
    .execute();
}

export async function removeUser(db: Sql, name: string): Promise<void> {
  await db.deleteFrom('users').where('name', '=', name).execute();
  await db.deleteFrom('api_keys').where('owner', '=', name).execute();
  await removeTicketsOf(db, name);
}

export interface ApiKey {
  readonly id: string;
  readonly name: string;
  readonly owner: string;
  /** What the key is limited to. It never may do more than its owner. */
  readonly roles?: Roles | undefined;
  readonly created_at: string;
  readonly expires_at?: string | undefined;
}

function apiKeyOf({ id, owner, roles, detail }: Omit<Tables['api_keys'], 'hash'>): ApiKey {
  return {
    id,
    owner,
    roles: roles === null ? undefined : (JSON.parse(roles) as Roles),
    ...(JSON.parse(detail) as Pick<ApiKey, 'name' | 'created_at' | 'expires_at'>),
  };
}

export async function addApiKey(db: Sql, key: ApiKey, hash: string): Promise<void> {
  const { id, owner, roles, ...detail } = key;
  const texts = { roles: roles ? JSON.stringify(roles) : null, detail: JSON.stringify(detail) };
  await db
    .insertInto('api_keys')
    .values({ id, hash, owner, ...texts })
    .execute();
}

export async function apiKeyWith(db: Sql, hash: string): Promise<[ApiKey, User] | undefined> {
  const row = await db
    .selectFrom('api_keys')
    .innerJoin('users', 'users.name', 'api_keys.owner')
    .select([
      'id',
      'owner',
      'detail',
      'api_keys.roles as limits',
      'name',
      'password',
      'users.roles',
    ])
    .where('hash', '=', hash)
    .executeTakeFirst();
  return row && [apiKeyOf({ ...row, roles: row.limits }), userOf(row)];
}

/** Those of one user, or with no owner everyone's. */
export async function apiKeysOf(db: Sql, owner?: string): Promise<ApiKey[]> {
  const all = db.selectFrom('api_keys').selectAll();
  const rows = await (owner === undefined ? all : all.where('owner', '=', owner)).execute();
  return rows.map(apiKeyOf).sort((a, b) => (a.created_at < b.created_at ? -1 : 1));
}

export async function removeApiKey(db: Sql, id: string): Promise<void> {
  await db.deleteFrom('api_keys').where('id', '=', id).execute();
}

export type Ticket = Tables['tickets'];

export async function addTicket(db: Sql, ticket: Ticket, now: string): Promise<void> {
  await db.deleteFrom('tickets').where('expires', '<', now).execute();
  await db.insertInto('tickets').values(ticket).execute();
}

export async function userOfSession(db: Sql, hash: string, now: string): Promise<User | undefined> {
  const row = await db
    .selectFrom('tickets')
    .innerJoin('users', 'users.name', 'tickets.owner')
    .selectAll('users')
    .where('hash', '=', hash)
    .where('kind', '=', 'session')
    .where('expires', '>', now)
    .executeTakeFirst();
  return row && userOf(row);
}

/** Of several who try at once, only one gets it. */
export function takeTicket(
  db: Sql,
  kind: Ticket['kind'],
  hash: string,
): Promise<Ticket | undefined> {
  return db
    .deleteFrom('tickets')
    .where('hash', '=', hash)
    .where('kind', '=', kind)
    .returningAll()
    .executeTakeFirst();
}

export async function removeTicketsOf(db: Sql, owner: string, spared = ''): Promise<void> {
  await db.deleteFrom('tickets').where('owner', '=', owner).where('hash', '!=', spared).execute();
}

export type Failures = Tables['sign_in_failures'];

export function failuresOf(db: Sql, keys: readonly string[], now: string): Promise<Failures[]> {
  return db
    .selectFrom('sign_in_failures')
    .selectAll()
    .where('key', 'in', keys)
    .where('expires', '>', now)
    .execute();
}

/** A count starts anew once its time is up. */
export async function countFailure(
  db: Sql,
  keys: readonly string[],
  { now, expires }: Record<'now' | 'expires', string>,
): Promise<void> {
  await db.deleteFrom('sign_in_failures').where('expires', '<=', now).execute();
  await db
    .insertInto('sign_in_failures')
    .values(keys.map((key) => ({ key, count: 1, expires })))
    .onConflict((conflict) =>
      conflict.column('key').doUpdateSet((eb) => ({ count: eb('sign_in_failures.count', '+', 1) })),
    )
    .execute();
}
