import type { Equal } from '../rule/json.ts';
import type { StoredRule, Versions } from '../rule/rule.ts';
import type { DiffOutcome, FieldDiff, MergeOutcome, Strategy } from './diff.ts';

/** The three versions of a rule, and how they are compared. */
export interface Sides extends Versions<StoredRule> {
  readonly strategy: Strategy;
  readonly isCustomized: boolean;
}

/** The three versions of one value. Absent is a value like any other, so `hasBase` stands apart. */
export interface Values {
  readonly hasBase: boolean;
  readonly base: unknown;
  readonly current: unknown;
  readonly target: unknown;
}

/** The letters stand for base, current and target. */
const OUTCOMES = {
  AAA: 'BASE=A, CURRENT=A, TARGET=A',
  ABA: 'BASE=A, CURRENT=B, TARGET=A',
  AAB: 'BASE=A, CURRENT=A, TARGET=B',
  ABB: 'BASE=A, CURRENT=B, TARGET=B',
  ABC: 'BASE=A, CURRENT=B, TARGET=C',
  '-AA': 'BASE=-, CURRENT=A, TARGET=A',
  '-AB': 'BASE=-, CURRENT=A, TARGET=B',
} as const satisfies Record<string, DiffOutcome>;

export type Scenario = keyof typeof OUTCOMES;

/** The scenarios that a review lists. */
export type Change = Exclude<Scenario, 'AAA' | '-AA'>;

/** What to do with a field that somebody changed. */
export interface Proposal extends Pick<FieldDiff, 'conflict' | 'lossless' | 'explanation'> {
  readonly value: unknown;
  readonly outcome: MergeOutcome;
  readonly warnings?: readonly string[];
}

/** Undefined when nobody changed the value. */
export function changeOf(values: Values, equal: Equal): Change | undefined {
  const { hasBase, base, current, target } = values;
  if (!hasBase) return equal(current, target) ? undefined : '-AB';
  if (equal(base, current)) return equal(base, target) ? undefined : 'AAB';
  if (equal(base, target)) return 'ABA';
  return equal(current, target) ? 'ABB' : 'ABC';
}

export function fieldDiff(values: Values, change: Change, proposal: Proposal): FieldDiff {
  return {
    has_base_version: values.hasBase,
    ...(values.base !== undefined && { base_version: values.base }),
    ...(values.current !== undefined && { current_version: values.current }),
    ...(values.target !== undefined && { target_version: values.target }),
    ...(proposal.value !== undefined && { merged_version: proposal.value }),
    diff_outcome: OUTCOMES[change],
    merge_outcome: proposal.outcome,
    has_update: change !== 'ABA' && change !== 'ABB',
    conflict: proposal.conflict,
    lossless: proposal.lossless,
    explanation: proposal.explanation,
    warnings: proposal.warnings ?? [],
  };
}
