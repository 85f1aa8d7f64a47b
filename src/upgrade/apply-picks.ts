// Turns picks into flat keys. A side that is taken whole is written as it is stored, so that
// comparing in normal form never respells a rule.
import type { Comparison } from '../merge/compare.ts';
import { SAME_KEY } from '../merge/strategies.ts';
import { unknownKeys } from '../merge/unknown-keys.ts';
import {
  changedKeysOfField,
  fieldNamed,
  isSpelledAlike,
  readField,
  storedKeys,
} from '../rule/diffable.ts';
import { isList, jsonEqual, objectOf, unique, type JsonObject } from '../rule/json.ts';
import { respell } from '../rule/respell.ts';
import type { StoredRule } from '../rule/rule.ts';
import { assemble, type Stamp } from './assemble.ts';
import { effectivePick, type Choice, type FieldPick, type PickVersion } from './picks.ts';

const SET_KINDS = new Set(['set', 'labels', 'patterns', 'dataSource']);

/** The caller has made sure that the picks can be applied: see upgrade-rule.ts. */
export function applyPicks(comparison: Comparison, choice: Choice, stamp?: Stamp): StoredRule {
  return assemble({
    current: comparison.current,
    vendor: comparison.target,
    keysOf: (name) => pickedKeys(comparison, name, effectivePick(choice, name)),
    unknownKeys: pickedUnknownKeys(comparison, choice.pick),
    stamp,
  });
}

function pickedKeys(comparison: Comparison, name: string, pick: FieldPick): JsonObject {
  const { base, current, target } = comparison;
  switch (pick.pick_version) {
    case 'BASE':
      if (!base) throw new Error('BASE was picked for a rule with no base.');
      return storedKeys(base, name);
    case 'CURRENT':
      return storedKeys(current, name);
    case 'TARGET':
      return storedKeys(target, name);
    case 'MERGED':
      return mergedKeys(comparison, name);
    case 'RESOLVED': {
      const value = pick.resolved_value;
      const side = [current, target].find((rule) => jsonEqual(readField(rule, name), value));
      if (side) return storedKeys(side, name);
      // The value does not show the inline query beside a saved one, which some rule types need.
      const keepsInline =
        comparison.strategy === 'structural' && objectOf(value).type === 'saved_query';
      return { ...(keepsInline && storedKeys(current, name)), ...written(comparison, name, value) };
    }
  }
}

function mergedKeys(comparison: Comparison, name: string): JsonObject {
  const { current, target, diff } = comparison;
  const field = fieldNamed(name);
  const fieldDiff = diff.fields[name];
  if (!fieldDiff) return storedKeys(unchangedSide(comparison, name), name);
  if (fieldDiff.merge_outcome === 'MERGED')
    return written(comparison, name, fieldDiff.merged_version);

  const flat = storedKeys(fieldDiff.merge_outcome === 'CURRENT' ? current : target, name);
  if (!SET_KINDS.has(field.kind)) return flat;
  return Object.fromEntries(
    Object.entries(flat).map(([key, value]) => [key, isList(value) ? unique(value) : value]),
  );
}

/** Kibana stores a new value in normal form. `structural` keeps the spelling of each known part. */
function written(
  { current, target, strategy }: Comparison,
  name: string,
  value: unknown,
): JsonObject {
  const flat = fieldNamed(name).write(value);
  return strategy === 'structural' ? respell(flat, [current, target]) : flat;
}

/**
 * Equal values can hide a difference, such as in the inline query beside a `saved_id`. It then
 * follows the side that may have made it. Otherwise a rule keeps its spelling, or with no base
 * takes the target's.
 */
function unchangedSide(comparison: Comparison, name: string): StoredRule {
  const { base, current, target, isCustomized } = comparison;
  if (
    isSpelledAlike(current, target, name) ||
    changedKeysOfField(current, target, name).length === 0
  )
    return base ? current : target;
  // A mere respelling of the user's gives way to a real change that the value hides.
  const isChanged = (rule: StoredRule): boolean =>
    base !== undefined &&
    changedKeysOfField(base, rule, name, SAME_KEY[comparison.strategy]).length > 0;
  if (isChanged(target) && !isChanged(current)) return target;
  const mayBeTuning = base ? changedKeysOfField(base, current, name).length > 0 : isCustomized;
  return mayBeTuning ? current : target;
}

/** The rule's pick decides only those that conflict. */
function pickedUnknownKeys(comparison: Comparison, pick: PickVersion): [string, unknown][] {
  const { isCustomized, base } = comparison;
  const picked = {
    BASE: 'base',
    CURRENT: 'current',
    TARGET: 'target',
    MERGED: base ? 'current' : 'target',
  } as const;
  return unknownKeys(comparison, isCustomized).map((key) => [
    key.name,
    key[key.follows ?? picked[pick]],
  ]);
}
