import { Refusal } from '../../manage/refusal.ts';
import { EVERYWHERE, hasRole, type Role, type Roles } from '../../manage/roles.ts';
import {
  allUsers,
  putUser,
  removeTicketsOf,
  removeUser,
  userNamed,
  type User,
} from '../../store/accounts.ts';
import type { Database } from '../../store/database.ts';
import { withStoreLocked } from '../../store/spaces.ts';
import type { Sql } from '../../store/tables.ts';
import { hashPassword, isPassword } from './secrets.ts';

export const FIRST_USER = 'admin';

export interface Profile {
  readonly username: string;
  readonly roles: Roles;
  readonly has_password: boolean;
}

export function profileOf({ name, roles, password }: User): Profile {
  return { username: name, roles, has_password: password !== null };
}

/** A change that would leave nobody to manage the users is taken back. */
function changing<T>(database: Database, work: (db: Sql) => Promise<T>): Promise<T> {
  return withStoreLocked(database, async (db) => {
    const result = await work(db);
    if ((await allUsers(db)).some(({ roles }) => hasRole(roles, EVERYWHERE, 'admin')))
      return result;
    throw new Refusal(409, 'That would leave no admin of all spaces', 'framework');
  });
}

export async function existingUser(db: Sql, name: string): Promise<User> {
  const user = await userNamed(db, name);
  if (user) return user;
  throw new Refusal(404, `User "${name}" not found`, 'framework');
}

/**
 * Makes the first user, and gives it this password if there is one.
 * Returns whether it exists and has none, and so needs a link.
 */
export function prepareFirstUser(
  database: Database,
  password: string | undefined,
): Promise<boolean> {
  return changing(database, async (db) => {
    const known = await userNamed(db, FIRST_USER);
    const isNew =
      password !== undefined && !(known && (await isPassword(password, known.password)));
    if (isNew || (await allUsers(db)).length === 0) {
      const hash = isNew ? await hashPassword(password) : null;
      await putUser(db, { name: FIRST_USER, password: hash, roles: { [EVERYWHERE]: 'admin' } });
      if (known) await removeTicketsOf(db, FIRST_USER);
    }
    return (await userNamed(db, FIRST_USER))?.password === null;
  });
}

export interface UserChange {
  readonly password?: string | undefined;
  readonly roles?: Roles | undefined;
}

/** What is not given stays. A new password ends each session of the user but the `spared` one. */
export async function saveUser(
  database: Database,
  name: string,
  { password, roles }: UserChange,
  spared?: string,
): Promise<Profile> {
  const hash = password === undefined ? undefined : await hashPassword(password);
  return changing(database, async (db) => {
    const old = await userNamed(db, name);
    const user = {
      name,
      password: hash ?? old?.password ?? null,
      roles: roles ?? old?.roles ?? {},
    };
    await putUser(db, user);
    if (hash) await removeTicketsOf(db, name, spared);
    return profileOf(user);
  });
}

export function deleteUser(database: Database, name: string): Promise<Profile> {
  return changing(database, async (db) => {
    const user = await existingUser(db, name);
    await removeUser(db, name);
    return profileOf(user);
  });
}

/** With no role, the user loses the one that it has in this space. */
export function setRole(
  database: Database,
  name: string,
  space: string,
  role: Role | undefined,
): Promise<void> {
  return changing(database, async (db) => {
    const user = await existingUser(db, name);
    const { [space]: _old, ...others } = user.roles;
    await putUser(db, { ...user, roles: role ? { ...others, [space]: role } : others });
  });
}
