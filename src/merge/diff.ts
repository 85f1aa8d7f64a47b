// The shapes of a three-way diff. Names and values are Kibana's, but for the last three keys.

export const STRATEGIES = ['structural', 'kibana'] as const;

/** `kibana` gives Kibana's results. `structural` starts from them, solves more, and warns. */
export type Strategy = (typeof STRATEGIES)[number];

/** `SOLVABLE` has a proposal that needs consent. With `NON_SOLVABLE` the user must choose. */
export type Conflict = 'NONE' | 'SOLVABLE' | 'NON_SOLVABLE';

/** Where a field's `merged_version` comes from. */
export type MergeOutcome = 'CURRENT' | 'TARGET' | 'MERGED';

/** Which versions are equal. `-` stands for a missing base. */
export type DiffOutcome =
  | 'BASE=A, CURRENT=A, TARGET=A'
  | 'BASE=A, CURRENT=B, TARGET=A'
  | 'BASE=A, CURRENT=A, TARGET=B'
  | 'BASE=A, CURRENT=B, TARGET=B'
  | 'BASE=A, CURRENT=B, TARGET=C'
  | 'BASE=-, CURRENT=A, TARGET=A'
  | 'BASE=-, CURRENT=A, TARGET=B';

/** The four versions are in normal form. One that is absent is an omitted key. */
export interface FieldDiff {
  readonly has_base_version: boolean;
  readonly base_version?: unknown;
  readonly current_version?: unknown;
  readonly target_version?: unknown;
  readonly merged_version?: unknown;
  readonly diff_outcome: DiffOutcome;
  readonly merge_outcome: MergeOutcome;
  readonly has_update: boolean;
  readonly conflict: Conflict;
  /** Whether `merged_version` holds all of both sides' changes. */
  readonly lossless: boolean;
  /** What was kept, taken or dropped, or why the field conflicts. Values stand in backticks. */
  readonly explanation: string;
  readonly warnings: readonly string[];
}

export interface RuleDiff {
  /** The fields that either side changed, by diffable field name. */
  readonly fields: Readonly<Record<string, FieldDiff>>;
  readonly num_fields_with_updates: number;
  readonly num_fields_with_conflicts: number;
  readonly num_fields_with_non_solvable_conflicts: number;
}

/** Whether the user has a value that is neither the base's nor the target's. */
export function isTuned(diff: FieldDiff | undefined): boolean {
  return diff !== undefined && /CURRENT=B, TARGET=[AC]/.test(diff.diff_outcome);
}

/** A proposal can drop tuning that its value does not show. It then needs consent like any other. */
export function withHiddenConflict(field: FieldDiff): FieldDiff {
  return field.conflict === 'NONE' && !field.lossless ? { ...field, conflict: 'SOLVABLE' } : field;
}

export function worstConflict(diffs: readonly FieldDiff[]): Conflict {
  if (diffs.some(({ conflict }) => conflict === 'NON_SOLVABLE')) return 'NON_SOLVABLE';
  return diffs.some(({ conflict }) => conflict === 'SOLVABLE') ? 'SOLVABLE' : 'NONE';
}
