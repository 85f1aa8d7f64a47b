// Looking back, and going back: to one state of one rule, or to before a whole operation.
import type { Installed } from '../manage/held.ts';
import { Refusal } from '../manage/refusal.ts';
import { isSameContent, restored, type Writing } from '../manage/writes.ts';
import { entriesOf, lastEntries, statesAt, type Entry } from '../store/history.ts';
import type { Recorded } from '../store/rules.ts';
import type { Sql } from '../store/tables.ts';
import { MAX_RULES } from './limits.ts';
import { pace } from './pace.ts';
import { refuseStale, type Expected } from './rules.ts';
import type { Call } from './service.ts';
import { Tally } from './tally.ts';
import { baseOf } from './wanted.ts';
import { write, writeEach, type Batch } from './writing.ts';

/** An entry, and the rule before and after it. A rule that was not there is undefined. */
interface Step {
  readonly entry: Entry;
  readonly before: Recorded | undefined;
  readonly after: Recorded | undefined;
}

async function stepsOf(db: Sql, space: string, entries: readonly Entry[]): Promise<Step[]> {
  const numbers = entries.flatMap(({ entry, previous_entry }) => [entry, previous_entry ?? entry]);
  const states = await statesAt(db, space, numbers);
  return entries.map((entry) => ({
    entry,
    before: states.get(entry.previous_entry ?? 0),
    after: states.get(entry.entry),
  }));
}

async function stepAt(db: Sql, { space }: Call, entry: number): Promise<Step> {
  const { data } = await entriesOf(db, space.id, { entry }, { page: 1, per_page: 1 });
  const [step] = await stepsOf(db, space.id, data);
  if (!step) throw new Refusal(404, `History entry ${entry} not found`);
  return step;
}

export async function readEntry(call: Call, number: number): Promise<object> {
  const { entry, before, after } = await stepAt(call.service.database.reader, call, number);
  return { ...entry, before: before?.rule, after: after?.rule };
}

/** The rule becomes what an entry made it, or for a deletion what it was. A deleted rule comes back. */
export function restoreEntry(call: Call, number: number, expected: Expected): Promise<Installed> {
  return write(call, { action: 'restore' }, async (batch) => {
    const { entry, before, after } = await stepAt(batch.db, call, number);
    const { id, rule_id } = entry;
    const state = after ?? before;
    const lastEntry = (await lastEntries(batch.db, call.space.id, [id])).get(id) ?? 0;
    const last = (await statesAt(batch.db, call.space.id, [lastEntry])).get(lastEntry);
    if (!state || !last) throw new Error(`Entry ${number} has no state of its rule.`);
    const current = (await batch.rules('rule_id', [rule_id])).get(rule_id);
    if (current && current.rule.id !== id)
      throw new Refusal(409, `rule_id: "${rule_id}" already exists`);
    refuseStale(last, expected);
    const next = restored(state, last.rule, await batch.writing([baseOf(state)]));
    batch.put(next, current);
    return next.rule;
  });
}

type SkipReason = 'EDITED_SINCE' | 'DELETED_SINCE' | 'ALREADY_UNDONE';

/** Takes back each write of an operation whose rule is still as that write left it. */
export async function undo(call: Call, operationId: string, isDry: boolean): Promise<Tally> {
  const { service, space } = call;
  const entries: Entry[] = [];
  for (let page = 1, total = 1; entries.length < total; page++) {
    const found = await entriesOf(
      service.database.reader,
      space.id,
      { operation_id: operationId },
      { page, per_page: MAX_RULES },
    );
    if (found.total === 0) throw new Refusal(404, `Operation "${operationId}" not found`);
    for (const entry of found.data) entries.push(entry);
    total = found.total;
  }

  const tally = new Tally();
  await writeEach(
    call,
    { action: 'undo', undoes: operationId, isDry },
    entries.reverse(),
    async (chunk, batch) => {
      const steps = await stepsOf(batch.db, space.id, chunk);
      const rules = await batch.rules(
        'rule_id',
        chunk.map(({ rule_id }) => rule_id),
      );
      const writing = await batch.writing(
        steps.flatMap(({ before }) => (before ? baseOf(before) : [])),
      );
      const latest = await lastEntries(
        batch.db,
        space.id,
        chunk.filter(({ change }) => change === 'deleted').map(({ id }) => id),
      );
      for (const step of steps) {
        const { id, rule_id, name } = step.entry;
        const current = rules.get(rule_id);
        const reason = obstacleTo(step, current, latest.get(id));
        if (reason) tally.skipped.push({ id, rule_id, name: current?.rule.name ?? name, reason });
        else tally.done.push(takeBack(step, current, batch, writing));
        await pace();
      }
    },
  );
  return tally;
}

/**
 * Enabling or disabling a rule is no edit, unless that is what the operation did.
 * For a deletion, `lastEntry` holds the last state that the rule ever had.
 */
function obstacleTo(
  { entry, before, after }: Step,
  current: Recorded | undefined,
  lastEntry: number | undefined,
): SkipReason | undefined {
  if (!current) {
    if (!before) return 'ALREADY_UNDONE';
    return !after && lastEntry === before.entry ? undefined : 'DELETED_SINCE';
  }
  if (current.rule.id !== entry.id) return 'EDITED_SINCE';
  const isSwitch = entry.changed_keys.includes('enabled');
  const isAs = (state: Recorded | undefined): boolean =>
    state !== undefined &&
    isSameContent(state.rule, current.rule) &&
    state.rule.immutable === current.rule.immutable &&
    (!isSwitch || state.rule.enabled === current.rule.enabled);
  if (isAs(before)) return 'ALREADY_UNDONE';
  return isAs(after) ? undefined : 'EDITED_SINCE';
}

function takeBack(
  { entry, before }: Step,
  current: Recorded | undefined,
  batch: Batch,
  writing: Writing,
): ReturnType<Batch['put']> {
  const last = current ?? before;
  if (!last) throw new Error(`Entry ${entry.entry} has no state of its rule.`);
  if (!before) return batch.delete(last);
  const { enabled } = entry.changed_keys.includes('enabled') ? before.rule : last.rule;
  return batch.put(restored(before, { ...last.rule, enabled }, writing), current);
}
