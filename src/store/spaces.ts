import type { JsonObject } from '../rule/json.ts';
import type { Sql } from './tables.ts';

/** A space, and how far its rules and the catalog had come when it was read. */
export interface SpaceState {
  readonly id: string;
  readonly entries: number;
  readonly packages: number;
}

export function spaceState(db: Sql, id: string): Promise<SpaceState | undefined> {
  return db
    .selectFrom(['spaces', 'store'])
    .select(['spaces.id', 'spaces.entries', 'store.packages'])
    .where('spaces.id', '=', id)
    .executeTakeFirst();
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
    .values({ id: space.id, entries: 0, body: JSON.stringify(space) })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .execute();
  return added.length > 0;
}

export function storeState(db: Sql): Promise<{ format: number; uuid: string; packages: number }> {
  return db.selectFrom('store').selectAll().executeTakeFirstOrThrow();
}

/** For writes that concern no one space: of packages, and of users. */
export async function lockStore(db: Sql): Promise<void> {
  await db
    .updateTable('store')
    .set((eb) => ({ packages: eb.ref('packages') }))
    .execute();
}
