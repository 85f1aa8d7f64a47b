// Kibana's `upgrade/_perform`: the core decides each rule, and this stores what it decided.
import { believed, type Installed } from '../manage/held.ts';
import { verdictOf } from '../manage/review.ts';
import { updateSelection, type UpdateQuery, type UpdateSelection } from '../manage/selection.ts';
import { withEcsFlags, type Writing } from '../manage/writes.ts';
import type { Recorded } from '../store/rules.ts';
import { performUpgrade, type Overwritten, type UpgradeResponse } from '../upgrade/perform.ts';
import type { UpgradeRequest } from '../upgrade/request.ts';
import { pace } from './pace.ts';
import { compareWithLatest, selectUpdates } from './review.ts';
import type { Call } from './service.ts';
import { Tally } from './tally.ts';
import { baseAnd } from './wanted.ts';
import { writeEach, type Batch } from './writing.ts';

class UpgradeTally extends Tally {
  readonly overwritten: Overwritten[] = [];
}

/** One batch of an upgrade. */
interface Run {
  readonly call: Call;
  readonly batch: Batch;
  readonly writing: Writing;
  readonly tally: UpgradeTally;
}

function perform(
  request: UpgradeRequest,
  current: Recorded | undefined,
  { call, writing }: Run,
): UpgradeResponse {
  const { strategy } = call.service;
  const installed = current ? [believed(current, strategy)] : [];
  return performUpgrade(request, { ...writing, installed, strategy });
}

function store(
  response: UpgradeResponse,
  current: Recorded | undefined,
  { batch, writing, tally }: Run,
): void {
  const { results, errors, overwritten = [] } = response;
  for (const rule of results.updated) {
    const next = { rule: withEcsFlags(rule as Installed, writing) };
    tally.done.push(batch.put(next, current, overwritten[0]?.fields));
  }
  tally.skipped.push(...results.skipped);
  tally.overwritten.push(...overwritten);
  for (const { message, status_code: status, rules } of errors) {
    for (const rule of rules) tally.fail({ message, status }, rule);
  }
}

export async function upgrade(
  call: Call,
  request: UpgradeRequest & UpdateQuery,
): Promise<UpgradeTally> {
  if (request.mode === 'ALL_RULES') {
    const unfiltered = { ...request, filter: undefined };
    return upgradeAll(call, updateSelection(request), request.dry_run, (current, run) =>
      perform(unfiltered, current, run),
    );
  }
  const tally = new UpgradeTally();
  await writeEach(
    call,
    { action: 'upgrade', isDry: request.dry_run },
    request.rules,
    async (chunk, batch) => {
      const rules = await batch.rules(
        'rule_id',
        chunk.map(({ rule_id }) => rule_id),
      );
      const writing = await batch.writing(
        chunk.flatMap(({ rule_id, version }) => {
          const current = rules.get(rule_id);
          return current ? baseAnd(version, current.rule) : [];
        }),
      );
      const run = { call, batch, writing, tally };
      for (const asked of chunk) {
        const current = rules.get(asked.rule_id);
        store(perform({ ...request, rules: [asked] }, current, run), current, run);
        await pace();
      }
    },
  );
  return tally;
}

async function upgradeAll(
  call: Call,
  selection: UpdateSelection,
  isDry: boolean | undefined,
  decide: (current: Recorded, run: Run) => UpgradeResponse,
): Promise<UpgradeTally> {
  const tally = new UpgradeTally();
  const listed = await selectUpdates(call, selection);
  await writeEach(call, { action: 'upgrade', isDry }, listed, async (chunk, batch) => {
    const rules = await batch.rules(
      'id',
      chunk.map(({ id }) => id),
    );
    const writing = await batch.writing(
      [...rules.values()].map(({ rule }) => baseAnd('latest', rule)),
    );
    const run = { call, batch, writing, tally };
    for (const { id, entry } of chunk) {
      const current = rules.get(id);
      const isAsListed = current?.entry === entry && batch.space.packages === call.space.packages;
      if (!current || !(isAsListed || isStillSelected(current, selection, run))) continue;
      store(decide(current, run), current, run);
      await pace();
    }
  });
  return tally;
}

/** The rule or the catalog has changed since the filter was applied. */
function isStillSelected(
  current: Recorded,
  { test, byVerdict }: UpdateSelection,
  { call, writing }: Run,
): boolean {
  if (!test(current.rule)) return false;
  if (!byVerdict) return true;
  const comparison = compareWithLatest(current, writing.catalog, call.service.strategy);
  return comparison !== undefined && byVerdict(verdictOf(comparison), current.rule);
}

/** For the legacy route: a tuned rule is upgraded if that loses nothing, and any other whatever it takes. */
export function upgradeUnasked(call: Call): Promise<UpgradeTally> {
  return upgradeAll(call, updateSelection({}), false, (current, run) => {
    const merged = perform({ mode: 'ALL_RULES', on_conflict: 'UPGRADE_LOSSLESS' }, current, run);
    if (merged.summary.succeeded > 0) return merged;
    const taken = perform({ mode: 'ALL_RULES', pick_version: 'TARGET' }, current, run);
    const isTuned = compareWithLatest(
      current,
      run.writing.catalog,
      call.service.strategy,
    )?.isCustomized;
    return isTuned || taken.overwritten ? merged : taken;
  });
}
