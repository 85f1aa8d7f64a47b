// Every write of a rule is an entry of its space's history, and the only way that a rule changes.
import { chunksOf } from '../chunks.ts';
import type { Held } from '../manage/held.ts';
import { listingOf } from '../manage/listing.ts';
import type { Detail, Operation } from './history.ts';
import { keyIn, type Sql } from './tables.ts';

export interface NewEntry {
  readonly entry: number;
  readonly previous: number | undefined;
  readonly detail: Detail;
  /** The new state, or the last one if the rule is deleted. */
  readonly held: Held;
}

/** The caller holds the space's lock. No rule occurs twice. */
export async function append(
  db: Sql,
  space: string,
  { id, ...about }: Operation,
  entries: readonly NewEntry[],
): Promise<void> {
  const [first, last] = [entries[0], entries.at(-1)];
  if (!first || !last) return;
  const operation = keyIn(space, id);
  let largest = 0;
  for (const chunk of chunksOf(entries)) {
    const rows = chunk.map(({ entry, previous, detail, held: { rule, said } }) => ({
      space,
      entry,
      operation,
      rule: keyIn(space, rule.id),
      rule_key: keyIn(space, rule.rule_id),
      previous: previous ?? null,
      detail: JSON.stringify(detail),
      said: said ? JSON.stringify(said) : null,
      body: detail.change === 'deleted' ? null : JSON.stringify(rule),
    }));
    largest = Math.max(largest, ...rows.map(({ body }) => body?.length ?? 0));
    await db.insertInto('history').values(rows).execute();
    await pointTo(db, space, chunk);
  }
  await db
    .insertInto('operations')
    .values({
      space,
      id: operation,
      first_entry: first.entry,
      entries: entries.length,
      detail: JSON.stringify(about),
    })
    .onConflict((conflict) =>
      conflict
        .column('id')
        .doUpdateSet((eb) => ({ entries: eb('operations.entries', '+', entries.length) })),
    )
    .execute();
  await db
    .updateTable('spaces')
    .set((eb) => ({
      entries: last.entry,
      largest: eb.case().when('largest', '<', largest).then(largest).else(eb.ref('largest')).end(),
    }))
    .where('id', '=', space)
    .execute();
}

async function pointTo(db: Sql, space: string, entries: readonly NewEntry[]): Promise<void> {
  const gone = entries.filter(({ detail }) => detail.change === 'deleted');
  if (gone.length > 0) {
    const ids = gone.map(({ held }) => keyIn(space, held.rule.id));
    await db.deleteFrom('rules').where('id', 'in', ids).execute();
  }
  const rows = entries
    .filter(({ detail }) => detail.change !== 'deleted')
    .map(({ entry, held: { rule } }) => ({
      space,
      id: keyIn(space, rule.id),
      rule_key: keyIn(space, rule.rule_id),
      entry,
      born: entry,
      listing: JSON.stringify(listingOf(rule)),
    }));
  if (rows.length === 0) return;
  await db
    .insertInto('rules')
    .values(rows)
    .onConflict((conflict) =>
      conflict.column('id').doUpdateSet((eb) => ({
        entry: eb.ref('excluded.entry'),
        listing: eb.ref('excluded.listing'),
      })),
    )
    .execute();
}
