// What a bulk update would do, found by dry runs, and then doing just that.
import { chunksOf } from '../../src/chunks.ts';
import type { Overwritten } from '../../src/upgrade/perform.ts';
import type { OnConflict } from '../../src/upgrade/picks.ts';
import { ask, PREBUILT } from '../api/client.ts';
import type { Tallied } from '../api/types.ts';
import { outcomeOf, together, upgrade, type Mishap, type Outcome } from '../api/writes.ts';

/** A request's body has room for about 10,000. */
const RULES_AT_ONCE = 5000;

/** One rule, in the state in which the dry run saw it. */
export interface Planned {
  readonly rule_id: string;
  readonly name: string;
  readonly revision: number;
  readonly version: number;
  /** The fields whose tuning the update would not hold. */
  readonly overwritten: Overwritten['fields'];
}

export interface Plan {
  readonly clean: readonly Planned[];
  readonly lossless: readonly Planned[];
  readonly lossy: readonly Planned[];
  readonly unresolved: number;
  readonly drafts: number;
  readonly failed: readonly Mishap[];
}

function dryRun(filter: object, on_conflict: OnConflict): Promise<Tallied> {
  const body = { mode: 'ALL_RULES', filter, on_conflict, dry_run: true, copies: true };
  return ask('POST', `${PREBUILT}/upgrade/_perform`, { body });
}

function plannedIn({ results, overwritten = [] }: Tallied): Planned[] {
  const lost = new Map(overwritten.map(({ rule_id, fields }) => [rule_id, fields]));
  // An upgrade raises the revision by one.
  return (results.updated ?? []).map(({ rule_id, name, revision, version }) => ({
    rule_id,
    name,
    version,
    revision: revision - 1,
    overwritten: lost.get(rule_id) ?? [],
  }));
}

export async function planFor(
  filter: object,
  hasDraft: (ruleId: string) => boolean,
): Promise<Plan> {
  const first = await dryRun(filter, 'SKIP');
  const skipped = first.results.skipped.map(({ rule_id = '', conflict }) => ({
    rule_id,
    conflict,
  }));
  const undrafted = <T extends { rule_id: string }>(rules: readonly T[]): T[] =>
    rules.filter(({ rule_id }) => !hasDraft(rule_id));
  const all = [...plannedIn(first), ...skipped];
  const solvable = undrafted(skipped).filter(({ conflict }) => conflict === 'SOLVABLE');

  const answers = [first];
  async function tryOn(
    rules: readonly { rule_id?: string }[],
    onConflict: OnConflict,
  ): Promise<Tallied | undefined> {
    if (rules.length === 0) return undefined;
    answers.push(await dryRun({ rule_ids: rules.map(({ rule_id }) => rule_id) }, onConflict));
    return answers.at(-1);
  }
  const second = await tryOn(solvable, 'UPGRADE_LOSSLESS');
  const third = await tryOn(second?.results.skipped ?? [], 'UPGRADE_SOLVABLE');

  const [clean = [], merged = [], forced = []] = [first, second, third].map((answer) =>
    answer ? undrafted(plannedIn(answer)) : [],
  );
  const keepsAll = ({ overwritten }: Planned): boolean => overwritten.length === 0;
  return {
    clean: clean.filter(keepsAll),
    lossless: merged.filter(keepsAll),
    lossy: [...[...clean, ...merged].filter((rule) => !keepsAll(rule)), ...forced],
    unresolved: undrafted(skipped).length - solvable.length,
    drafts: all.length - undrafted(all).length,
    failed: answers.flatMap((answer) => outcomeOf(answer).failed),
  };
}

/** A rule that has changed since it was planned fails, and the others go on. */
export async function perform(
  rules: readonly Planned[],
  on_conflict: OnConflict,
): Promise<Outcome> {
  const names = new Map(rules.map(({ rule_id, name }) => [rule_id, name]));
  const outcomes: Outcome[] = [];
  for (const chunk of chunksOf(rules, RULES_AT_ONCE)) {
    const some = chunk.map(({ rule_id, revision, version }) => ({ rule_id, revision, version }));
    outcomes.push(
      await upgrade(
        { mode: 'SPECIFIC_RULES', pick_version: 'MERGED', on_conflict, rules: some },
        names,
      ),
    );
  }
  return together(outcomes);
}
