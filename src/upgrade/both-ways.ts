// A merge that never stops: where there is a conflict, it gives the result for either side.
import { compareRule, type Comparison } from '../merge/compare.ts';
import { FIELD_GROUPS, FIELDS } from '../rule/fields.ts';
import type { StoredRule } from '../rule/rule.ts';
import { applyPicks } from './apply-picks.ts';
import { decide } from './decide.ts';
import type { FieldPick } from './picks.ts';
import { strandedTuning } from './type-change.ts';

export interface BothWays {
  readonly rules: Readonly<Record<'current' | 'target', StoredRule>>;
  /** Sentences, one for each conflict. */
  readonly conflicts: readonly string[];
  readonly warnings: readonly string[];
}

export function mergeBothWays({
  base,
  current,
  target,
}: Readonly<Record<'base' | 'current' | 'target', StoredRule>>): BothWays {
  if (current.type !== base.type && target.type === base.type) {
    // A new type is taken from the target only, so the side that has one plays that part.
    const swapped = mergeBothWays({ base, current: target, target: current });
    return { ...swapped, rules: { current: swapped.rules.target, target: swapped.rules.current } };
  }
  const comparison = compareRule({ base, current, target });
  const fields = Object.entries(comparison.diff.fields).filter(([name]) => FIELDS.has(name));
  const decision = decide(comparison, { typeChanges: 'upgrade' });
  if (decision.kind === 'upgraded') {
    const warnings = fields.flatMap(([, diff]) => diff.warnings);
    return { rules: { current: decision.rule, target: decision.rule }, conflicts: [], warnings };
  }
  const isInvalid = decision.kind === 'failed';
  const open = fields.filter(
    ([, diff]) => !diff.lossless || (isInvalid && diff.merge_outcome === 'MERGED'),
  );
  const names = open.map(([name]) => name);
  const conflicts = open.map(
    ([name, { explanation }]) => `${name}: ${isInvalid ? decision.reason : explanation}`,
  );
  if (current.type !== target.type) {
    names.push(...Object.keys(FIELD_GROUPS.definition), ...strandedTuning(comparison));
    conflicts.unshift(`type: ${decision.reason}`);
  }
  const retyped = { ...comparison, target: { ...target, type: current.type } };
  return {
    rules: {
      current: taking('CURRENT', names, retyped),
      target: taking('TARGET', names, comparison),
    },
    conflicts,
    warnings: [],
  };
}

function taking(
  side: 'CURRENT' | 'TARGET',
  names: readonly string[],
  comparison: Comparison,
): StoredRule {
  const fields = Object.fromEntries(
    names.map((name): [string, FieldPick] => [name, { pick_version: side }]),
  );
  return applyPicks(comparison, { pick: 'MERGED', fields });
}
