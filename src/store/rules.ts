// The present state of a space's rules.
import type { Held, Installed, Said } from '../manage/held.ts';
import type { Listing } from '../manage/listing.ts';
import { idIn, inChunks, keysIn, type Sql } from './tables.ts';

/** A state of a rule, and the entry of the history that holds it. */
export interface Recorded extends Held {
  readonly entry: number;
}

export function recordedOf(row: { entry: number; said: string | null; body: string }): Recorded {
  const said = row.said === null ? undefined : (JSON.parse(row.said) as Said);
  return { entry: row.entry, rule: JSON.parse(row.body) as Installed, said };
}

export type Identifier = 'id' | 'rule_id';

/** The rules that have these identifiers, by them. */
export async function rulesBy(
  db: Sql,
  space: string,
  identifier: Identifier,
  values: readonly string[],
): Promise<Map<string, Recorded>> {
  const rows = await inChunks(keysIn(space, values), (keys) =>
    db
      .selectFrom('rules')
      .innerJoin('history', (join) =>
        join.onRef('history.space', '=', 'rules.space').onRef('history.entry', '=', 'rules.entry'),
      )
      .select(['rules.entry', 'history.said', 'history.body'])
      .where(identifier === 'id' ? 'rules.id' : 'rules.rule_key', 'in', keys)
      .$narrowType<{ body: string }>()
      .execute(),
  );
  return new Map(rows.map(recordedOf).map((found) => [found.rule[identifier], found]));
}

export interface Listed {
  readonly id: string;
  readonly entry: number;
  readonly born: number;
  readonly listing: Listing;
}

/** Up to `limit` of the rules that were written after an entry, in the order of their writes. */
export async function listedAfter(
  db: Sql,
  space: string,
  after: number,
  limit: number,
): Promise<Listed[]> {
  const rows = await db
    .selectFrom('rules')
    .select(['id', 'entry', 'born', 'listing'])
    .where('space', '=', space)
    .where('entry', '>', after)
    .orderBy('entry')
    .limit(limit)
    .execute();
  return rows.map((row) => ({
    ...row,
    id: idIn(row.id),
    listing: JSON.parse(row.listing) as Listing,
  }));
}

export async function deletedAfter(
  db: Sql,
  space: string,
  after: number,
): Promise<{ rule: string; entry: number }[]> {
  const rows = await db
    .selectFrom('history')
    .select(['rule', 'entry'])
    .where('space', '=', space)
    .where('entry', '>', after)
    .where('body', 'is', null)
    .execute();
  return rows.map(({ rule, entry }) => ({ rule: idIn(rule), entry }));
}
