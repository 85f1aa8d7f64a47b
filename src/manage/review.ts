// What the API shows of vendor rules and of updates.
import { compareRule, type Comparison } from '../merge/compare.ts';
import { withHiddenConflict, worstConflict, type Conflict, type RuleDiff } from '../merge/diff.ts';
import { prebuiltSource } from '../rule/customized.ts';
import { isLogic } from '../rule/fields.ts';
import type { JsonObject } from '../rule/json.ts';
import type { StoredRule } from '../rule/rule.ts';
import type { Update } from '../upgrade/copies/compare-copy.ts';
import type { Installed } from './held.ts';
import { completed, withEcsFlags, type Writing } from './writes.ts';

/** From the lightest to the weightiest, which is how they sort. */
export const CONFLICTS = ['NONE', 'SOLVABLE', 'NON_SOLVABLE'] as const satisfies Conflict[];
export const CHANGES = ['VERSION_ONLY', 'METADATA', 'LOGIC', 'TYPE'] as const;

/** What a list of updates says of one. */
export interface Verdict {
  readonly conflict: Conflict;
  /** The weightiest thing that the vendor changed. */
  readonly change: (typeof CHANGES)[number];
  /** Whether `UPGRADE_LOSSLESS` would find nothing to decide. */
  readonly lossless: boolean;
  /** Whether the merge takes the rule for tuned, which its visible mark may not show. */
  readonly is_customized: boolean;
  readonly has_base_version: boolean;
}

export function verdictOf({ diff, base, current, target, isCustomized }: Comparison): Verdict {
  const fields = Object.values(diff.fields);
  const updated = Object.keys(diff.fields).filter(
    (name) => name !== 'version' && diff.fields[name]?.has_update,
  );
  let change: Verdict['change'] = updated.length > 0 ? 'METADATA' : 'VERSION_ONLY';
  if (updated.some(isLogic)) change = 'LOGIC';
  if (current.type !== target.type) change = 'TYPE';
  return {
    conflict: worstConflict(fields.map(withHiddenConflict)),
    change,
    lossless: fields.every(({ lossless }) => lossless),
    is_customized: isCustomized,
    has_base_version: base !== undefined,
  };
}

export type Showing = Pick<Writing, 'isEcs'> & { readonly now: string };

/** An asset in the shape of an installed rule. */
function shown(asset: StoredRule, system: JsonObject, showing: Showing): JsonObject {
  return {
    ...withEcsFlags(completed(asset, false), showing),
    immutable: true,
    rule_source: prebuiltSource(asset, asset),
    ...system,
  };
}

export function installable(asset: StoredRule, id: string, showing: Showing): JsonObject {
  const { now } = showing;
  const stamps = { created_at: now, created_by: '', updated_at: now, updated_by: '' };
  return shown(asset, { id, revision: 1, ...stamps }, showing);
}

export function reviewEntry(rule: Installed, comparison: Update, showing: Showing): JsonObject {
  const { id, rule_id, version, revision, created_at, created_by, updated_by } = rule;
  const stamps = { created_at, created_by, updated_at: showing.now, updated_by };
  return {
    id,
    rule_id,
    version,
    revision,
    origin: comparison.origin,
    origin_name: comparison.originName,
    ...verdictOf(comparison),
    current_rule: rule,
    target_rule: shown(comparison.target, { id, revision: revision + 1, ...stamps }, showing),
    diff: comparison.diff,
  };
}

/** The base beside the rule, and the fields in which the rule is marked as differing from it. */
export function baseVersion(rule: Installed, base: StoredRule, showing: Showing): JsonObject {
  const { id, created_at, created_by } = rule;
  const stamps = { created_at, created_by, updated_at: created_at, updated_by: created_by };
  const { fields } = compareRule(
    { base, current: rule, target: base },
    { strategy: 'kibana' },
  ).diff;
  const tuned = Object.entries(fields).filter(
    ([, { diff_outcome }]) => diff_outcome === 'BASE=A, CURRENT=B, TARGET=A',
  );
  const diff: RuleDiff = {
    fields: Object.fromEntries(tuned),
    num_fields_with_updates: 0,
    num_fields_with_conflicts: 0,
    num_fields_with_non_solvable_conflicts: 0,
  };
  return {
    base_version: shown(base, { id, revision: 0, ...stamps }, showing),
    current_version: rule,
    diff,
  };
}
