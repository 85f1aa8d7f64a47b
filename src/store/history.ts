// Reads a space's history.
import type { Paging } from '../manage/listing.ts';
import { recordedOf, type Recorded } from './rules.ts';
import { idIn, inChunks, keyIn, keysIn, type Sql } from './tables.ts';

/** One request that writes: who, when and why. */
export interface Operation {
  readonly id: string;
  readonly action: string;
  readonly username: string;
  readonly at: string;
  readonly reason?: string | undefined;
  /** The key that the user acted by. */
  readonly api_key_name?: string | undefined;
  /** The operation that this one undoes. */
  readonly undoes?: string | undefined;
}

/** What an entry says of the rule that it wrote or deleted. */
export interface Detail {
  readonly at: string;
  readonly change: 'created' | 'updated' | 'deleted';
  readonly rule_id: string;
  readonly name: string;
  readonly revision: number;
  readonly version: number;
  readonly changed_keys: readonly string[];
  /** The fields whose tuning an upgrade did not keep. */
  readonly overwritten?: readonly string[] | undefined;
}

interface Body {
  readonly entry: number;
  readonly said: string | null;
  readonly body: string;
}

/** The rules that these entries wrote, as JSON text, by entry. */
export async function bodiesAt(
  db: Sql,
  space: string,
  entries: readonly number[],
): Promise<Map<number, Body>> {
  const rows = await inChunks(entries, (chunk) =>
    db
      .selectFrom('history')
      .select(['entry', 'said', 'body'])
      .where('space', '=', space)
      .where('entry', 'in', chunk)
      .where('body', 'is not', null)
      .$narrowType<{ body: string }>()
      .execute(),
  );
  return new Map(rows.map((row) => [row.entry, row]));
}

export async function statesAt(
  db: Sql,
  space: string,
  entries: readonly number[],
): Promise<Map<number, Recorded>> {
  const bodies = await bodiesAt(db, space, entries);
  return new Map([...bodies].map(([entry, row]) => [entry, recordedOf(row)]));
}

/** Which of these rule_ids the space has, or once had. */
export async function everHeld(
  db: Sql,
  space: string,
  ruleIds: readonly string[],
): Promise<Set<string>> {
  const rows = await inChunks(keysIn(space, ruleIds), (keys) =>
    db.selectFrom('history').select('rule_key').distinct().where('rule_key', 'in', keys).execute(),
  );
  const keys = new Set(rows.map(({ rule_key }) => rule_key));
  return new Set(ruleIds.filter((ruleId) => keys.has(keyIn(space, ruleId))));
}

export interface Entry extends Detail, Omit<Operation, 'id' | 'at'> {
  readonly entry: number;
  /** The entry that holds the state before this write. */
  readonly previous_entry?: number | undefined;
  readonly operation_id: string;
  /** The rule's. */
  readonly id: string;
}

export interface EntryFilter {
  readonly entry?: number | undefined;
  readonly id?: string | undefined;
  readonly rule_id?: string | undefined;
  readonly operation_id?: string | undefined;
}

export interface Page<T> {
  readonly total: number;
  readonly data: T[];
}

/** The newest first. */
export async function entriesOf(
  db: Sql,
  space: string,
  { entry, id, rule_id, operation_id }: EntryFilter,
  { page, per_page }: Paging,
): Promise<Page<Entry>> {
  let query = db.selectFrom('history');
  if ((id ?? rule_id ?? operation_id) === undefined)
    query = query.where('history.space', '=', space);
  if (entry !== undefined) query = query.where('entry', '=', entry);
  if (id !== undefined) query = query.where('rule', '=', keyIn(space, id));
  if (rule_id !== undefined) query = query.where('rule_key', '=', keyIn(space, rule_id));
  if (operation_id !== undefined) query = query.where('operation', '=', keyIn(space, operation_id));
  const { total } = await query
    .select((eb) => eb.fn.countAll().as('total'))
    .executeTakeFirstOrThrow();
  const rows = await query
    .innerJoin('operations', 'operations.id', 'operation')
    .select([
      'entry',
      'previous',
      'operation',
      'rule',
      'history.detail',
      'operations.detail as about',
    ])
    .orderBy('entry', 'desc')
    .limit(per_page)
    .offset((page - 1) * per_page)
    .execute();
  const data = rows.map((row) => ({
    entry: row.entry,
    previous_entry: row.previous ?? undefined,
    operation_id: idIn(row.operation),
    id: idIn(row.rule),
    ...(JSON.parse(row.about) as Omit<Operation, 'id'>),
    ...(JSON.parse(row.detail) as Detail),
  }));
  return { total: Number(total), data };
}

/** The newest first. */
export async function operationsOf(
  db: Sql,
  space: string,
  { page, per_page }: Paging,
): Promise<Page<Operation & { rules_count: number }>> {
  const query = db.selectFrom('operations').where('space', '=', space);
  const { total } = await query
    .select((eb) => eb.fn.countAll().as('total'))
    .executeTakeFirstOrThrow();
  const rows = await query
    .select(['id', 'entries', 'detail'])
    .orderBy('first_entry', 'desc')
    .limit(per_page)
    .offset((page - 1) * per_page)
    .execute();
  const data = rows.map(({ id, entries, detail }) => ({
    id: idIn(id),
    ...(JSON.parse(detail) as Omit<Operation, 'id'>),
    rules_count: entries,
  }));
  return { total: Number(total), data };
}

/** For each of these rules, the last entry that has a state of it. */
export async function lastEntries(
  db: Sql,
  space: string,
  ids: readonly string[],
): Promise<Map<string, number>> {
  const rows = await inChunks(keysIn(space, ids), (chunk) =>
    db
      .selectFrom('history')
      .select((eb) => ['rule', eb.fn.max('entry').as('last')])
      .where('rule', 'in', chunk)
      .where('body', 'is not', null)
      .groupBy('rule')
      .execute(),
  );
  return new Map(rows.map(({ rule, last }) => [idIn(rule), last]));
}
