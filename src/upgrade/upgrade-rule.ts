// Upgrades one rule. The command line and the API both come here, so they cannot disagree.
import type { Comparison } from '../merge/compare.ts';
import { withHiddenConflict, worstConflict, type Conflict, type FieldDiff } from '../merge/diff.ts';
import { patternsOf } from '../merge/index-patterns.ts';
import { fieldNamed } from '../rule/diffable.ts';
import { describeFaults, type Fault } from '../rule/faults.ts';
import { FIELDS } from '../rule/fields.ts';
import { compact, listOf } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import { isRuleType, type StoredRule } from '../rule/rule.ts';
import { ruleFaults } from '../rule/validate.ts';
import { applyPicks } from './apply-picks.ts';
import type { Stamp } from './assemble.ts';
import { keptCustom, type Update } from './copies/compare-copy.ts';
import { mergedCredits } from './credits.ts';
import { overwrittenFields } from './overwritten.ts';
import { effectivePick, type Choice, type FieldPick } from './picks.ts';

export interface Upgraded {
  readonly kind: 'upgraded';
  readonly rule: StoredRule;
  readonly overwritten: readonly string[];
  /** The listed fields that took something other than their proposal. */
  readonly picks: Readonly<Record<string, FieldPick>>;
}

export interface Skipped {
  readonly kind: 'skipped';
  readonly conflict: Conflict;
  readonly fields: readonly string[];
}

export interface Refused {
  readonly kind: 'refused';
  readonly cause: 'unknown-type' | 'type-change' | 'conflict' | 'invalid';
  readonly status: 400 | 409;
  readonly message: string;
  /** The fields that conflict, if that is the cause. */
  readonly fields?: readonly string[];
}

/** The first check that objects decides. */
export function upgradeRule(
  comparison: Update,
  choice: Choice,
  stamp?: Stamp,
): Upgraded | Skipped | Refused {
  const objection =
    refuseUnknownType(comparison) ??
    skipOnConflict(comparison, choice) ??
    refuseTypeChange(comparison, choice) ??
    refuseForeignField(comparison, choice) ??
    refuseMissingBase(comparison, choice) ??
    refuseConflicts(comparison, choice) ??
    refuseMalformedVendorRule(comparison);
  if (objection) return objection;

  const rule = applyPicks(comparison, choice, stamp);
  const faults = [...emptiedLists(comparison, choice), ...ruleFaults(rule)];
  if (faults.length > 0) {
    return refused('invalid', `"${rule.rule_id}" would be invalid: ${describeFaults(faults)}`);
  }
  const overwritten = overwrittenFields(comparison, rule);
  const picks = departures(comparison, choice);
  const { ownsCredits, base, isCustomized } = comparison;
  const credited =
    ownsCredits && (base ?? isCustomized)
      ? (compact({ ...rule, ...mergedCredits(comparison) }) as StoredRule)
      : rule;
  return { kind: 'upgraded', rule: keptCustom(credited, comparison), overwritten, picks };
}

function departures(comparison: Comparison, choice: Choice): Upgraded['picks'] {
  const fields = fieldsWhere(comparison, choice, ({ merge_outcome, conflict }, pick, name) => {
    if (pick === 'MERGED' || name === 'version') return false;
    return pick !== merge_outcome || conflict !== 'NONE';
  });
  return Object.fromEntries(fields.map(([name]) => [name, effectivePick(choice, name)]));
}

function refused(cause: Refused['cause'], message: string): Refused {
  return { kind: 'refused', cause, status: cause === 'conflict' ? 409 : 400, message };
}

function refuseUnknownType({ current, target }: Comparison): Refused | undefined {
  const type = [current.type, target.type].find((name) => !isRuleType(name));
  if (type === undefined) return undefined;
  return refused('unknown-type', `"${current.rule_id}" needs the unknown rule type "${type}"`);
}

function fieldsWhere(
  { diff }: Comparison,
  choice: Choice,
  test: (diff: FieldDiff, pick: string, name: string) => boolean,
): [string, FieldDiff][] {
  const found: [string, FieldDiff][] = [];
  for (const name in diff.fields) {
    if (name === 'type' && choice.acceptsType) continue;
    const field = withHiddenConflict(diff.fields[name] as FieldDiff);
    if (test(field, effectivePick(choice, name).pick_version, name)) found.push([name, field]);
  }
  return found;
}

function skipOnConflict(comparison: Comparison, choice: Choice): Skipped | undefined {
  const open = fieldsWhere(comparison, choice, ({ conflict, lossless }, pick) => {
    if (choice.onConflict === 'SKIP') return conflict !== 'NONE' && pick !== 'RESOLVED';
    return choice.onConflict === 'UPGRADE_LOSSLESS' && pick === 'MERGED' && !lossless;
  });
  if (open.length === 0) return undefined;
  const conflict = worstConflict(open.map(([, field]) => field));
  return { kind: 'skipped', conflict, fields: open.map(([name]) => name).sort() };
}

function refuseTypeChange({ current, target }: Comparison, choice: Choice): Refused | undefined {
  if (current.type === target.type || choice.mergesAcrossTypes) return undefined;
  const picks = Object.values(choice.fields ?? {}).map(({ pick_version }) => pick_version);
  if ([choice.pick, ...picks].every((pick) => pick === 'TARGET')) return undefined;
  const message = `"${current.rule_id}" changes rule type, so every pick_version must be TARGET`;
  return refused('type-change', message);
}

function refuseForeignField({ target }: Comparison, choice: Choice): Refused | undefined {
  const { fields } = layoutOf(target.type);
  const name = Object.keys(choice.fields ?? {}).find((field) => !fields.has(field));
  if (name === undefined) return undefined;
  return refused('invalid', `Field "${name}" does not apply to ${target.type} rules`);
}

function refuseMissingBase({ base, target }: Comparison, choice: Choice): Refused | undefined {
  if (base) return undefined;
  const names = [...layoutOf(target.type).fields.keys()];
  if (names.every((name) => effectivePick(choice, name).pick_version !== 'BASE')) return undefined;
  return refused('invalid', `"${target.rule_id}" has no base version to pick`);
}

function refuseConflicts(comparison: Comparison, choice: Choice): Refused | undefined {
  const { target } = comparison;
  const appliesSolvable = choice.onConflict !== undefined && choice.onConflict !== 'SKIP';
  const fields = fieldsWhere(comparison, choice, ({ conflict }, pick, name) => {
    if (pick !== 'MERGED' || conflict === 'NONE') return false;
    if (name === 'type') return choice.isBulk === true;
    if (FIELDS.has(name) && !layoutOf(target.type).fields.has(name)) return false;
    return conflict === 'NON_SOLVABLE' || !appliesSolvable;
  })
    .map(([name]) => name)
    .sort();
  if (fields.length === 0) return undefined;
  const message = `"${target.rule_id}" has conflicts in: ${fields.join(', ')}. Resolve each one or use another pick_version`;
  return { ...refused('conflict', message), fields };
}

/** A value that is taken whole is checked in the result. A merge could hide an ill-typed one. */
function refuseMalformedVendorRule({ base, target, diff }: Comparison): Refused | undefined {
  if (Object.values(diff.fields).every((field) => field.merge_outcome !== 'MERGED'))
    return undefined;
  for (const rule of base ? [base, target] : [target]) {
    const faults = ruleFaults(rule).filter(({ kind }) => kind === 'shape');
    if (faults.length === 0) continue;
    const subject = `The vendor's version ${rule.version} of "${rule.rule_id}"`;
    return refused('invalid', `${subject} is invalid: ${describeFaults(faults)}`);
  }
  return undefined;
}

/** Opposite removals can leave no index pattern. Kibana would accept that, and search elsewhere. */
function emptiedLists(comparison: Comparison, choice: Choice): Fault[] {
  return fieldsWhere(comparison, choice, ({ merge_outcome, merged_version }, pick, name) => {
    if (pick !== 'MERGED' || merge_outcome !== 'MERGED') return false;
    const { kind } = fieldNamed(name);
    if (kind === 'dataSource') return patternsOf(merged_version)?.length === 0;
    return kind === 'patterns' && listOf(merged_version).length === 0;
  }).map(([name]) => ({
    kind: 'limit',
    path: [name === 'data_source' ? 'index' : name],
    problem:
      name === 'data_source'
        ? 'is empty after the merge of data_source'
        : 'is empty after the merge',
  }));
}
