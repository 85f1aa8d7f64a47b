import type { JsonObject } from '../rule/json.ts';
import { Unavailable, type Database } from './database.ts';
import { FORMAT } from './migrations.ts';
import type { Sql, Tables } from './tables.ts';

/** A space, and how far its rules and the catalog had come when it was read. */
export interface SpaceState {
  readonly id: string;
  readonly entries: number;
  readonly packages: number;
  /** The length of the longest rule in its history or in the catalog. */
  readonly largest: number;
}

/** A newer release may migrate the database while this one still runs. */
function refuseNewer({ format }: { format: number }): void {
  if (format !== FORMAT) throw new Unavailable('A newer release has migrated it');
}

export async function spaceState(db: Sql, id: string): Promise<SpaceState | undefined> {
  const state = await db
    .selectFrom(['spaces', 'store'])
    .select([
      'spaces.entries',
      'spaces.largest',
      'store.packages',
      'store.format',
      'store.largest as asset',
    ])
    .where('spaces.id', '=', id)
    .executeTakeFirst();
  if (!state) return undefined;
  refuseNewer(state);
  const { entries, packages, largest, asset } = state;
  return { id, entries, packages, largest: Math.max(largest, asset) };
}

/** Writers of one space take turns: each waits here until the one before has committed. */
export async function lockSpace(db: Sql, id: string): Promise<SpaceState> {
  await db
    .updateTable('spaces')
    .set((eb) => ({ entries: eb.ref('entries') }))
    .where('id', '=', id)
    .execute();
  const state = await spaceState(db, id);
  if (!state) throw new Error(`The space "${id}" is gone.`);
  return state;
}

export type Space = JsonObject & { readonly id: string };

export async function allSpaces(db: Sql): Promise<Space[]> {
  const rows = await db.selectFrom('spaces').select('body').execute();
  const rank = ({ id }: Space): string => (id === 'default' ? '' : id);
  return rows
    .map(({ body }) => JSON.parse(body) as Space)
    .sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
}

/** False if the id is taken. */
export async function addSpace(db: Sql, space: Space): Promise<boolean> {
  const added = await db
    .insertInto('spaces')
    .values({ id: space.id, entries: 0, largest: 0, body: JSON.stringify(space) })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .execute();
  return added.length > 0;
}

export async function storeState(db: Sql): Promise<Tables['store']> {
  const state = await db.selectFrom('store').selectAll().executeTakeFirstOrThrow();
  refuseNewer(state);
  return state;
}

/** For writes that concern no one space: of packages, and of users. */
export async function lockStore(db: Sql): Promise<void> {
  await db
    .updateTable('store')
    .set((eb) => ({ packages: eb.ref('packages') }))
    .execute();
}

export function withStoreLocked<T>(database: Database, work: (db: Sql) => Promise<T>): Promise<T> {
  return database.transaction(async (db) => {
    await lockStore(db);
    return work(db);
  });
}
