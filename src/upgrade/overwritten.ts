// Names the tuning that an upgraded rule does not hold. It looks at the result, not at the picks,
// so that nothing can be lost silently, whichever way it came about.
import type { Comparison } from '../merge/compare.ts';
import { ALGORITHMS } from '../merge/strategies.ts';
import { unknownKeys } from '../merge/unknown-keys.ts';
import { changedKeysOfField, fieldNamed, readField, sameKey } from '../rule/diffable.ts';
import { FIELDS } from '../rule/fields.ts';
import { jsonEqual, own } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import type { StoredRule } from '../rule/rule.ts';

export function overwrittenFields(comparison: Comparison, result: StoredRule): string[] {
  const { base, current, isCustomized } = comparison;
  const fields = isCustomized
    ? [...FIELDS.keys()].filter((name) => !holdsTuning(comparison, result, name))
    : [];
  const type = base && base.type !== current.type && result.type !== current.type ? ['type'] : [];
  const unknown = unknownKeys(comparison, isCustomized)
    .filter((key) => !key.follows && !jsonEqual(key.current, own(result, key.name)))
    .map(({ name }) => name);
  // A new type may lack some of the keys that otherwise always stay the user's.
  const userKeys = layoutOf(current.type).userKeys.filter(
    (key) => !jsonEqual(current[key], result[key]),
  );
  return [...type, ...fields, ...unknown, ...userKeys].sort();
}

function holdsTuning(comparison: Comparison, result: StoredRule, name: string): boolean {
  const { base, current, target, diff, strategy } = comparison;
  const field = fieldNamed(name);
  // With no base, any difference from the target may be tuning.
  const reference = base ?? target;
  const hasField = (rule: StoredRule): boolean => layoutOf(rule.type).fields.has(name);
  if (!hasField(current) && !(base && hasField(base))) return true;
  const tuned = changedKeysOfField(reference, current, name);
  if (!hasField(result)) return !hasField(current) || (base !== undefined && tuned.length === 0);
  if (tuned.every((key) => sameKey(current, result, key))) return true;
  if (!base) return false;

  const value = readField(result, name);
  const proposal = diff.fields[name];
  if (proposal && field.equal(value, proposal.merged_version)) return proposal.lossless;

  // Any other value holds the tuning if replaying the tuning on it changes nothing.
  const values = { hasBase: true, base: readField(base, name), current: readField(current, name) };
  if (field.equal(values.base, values.current)) return false;
  const algorithm = ALGORITHMS[strategy][field.kind];
  const replay = { ...values, target: value };
  const replayed = algorithm.combine(replay);
  const equal = algorithm.equalFor?.(replay) ?? field.equal;
  return replayed.kind === 'merged' && replayed.loss === undefined && equal(replayed.value, value);
}
