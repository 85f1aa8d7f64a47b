// Names the tuning that an upgraded rule does not hold. It looks at the result, not at the picks,
// so that nothing can be lost silently, whichever way it came about.
import type { Comparison } from '../merge/compare.ts';
import { algorithmFor, SAME_KEY } from '../merge/strategies.ts';
import { unknownKeys } from '../merge/unknown-keys.ts';
import { changedKeysOfField, fieldNamed, isSpelledAlike, readField } from '../rule/diffable.ts';
import { FIELDS } from '../rule/fields.ts';
import { isObject, jsonEqual, own } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import type { StoredRule } from '../rule/rule.ts';

const NAMES = [...FIELDS.keys()];

export function overwrittenFields(comparison: Comparison, result: StoredRule): string[] {
  const { base, current, isCustomized } = comparison;
  const fields = NAMES.filter(
    (name) =>
      dropsHiddenTuning(comparison, result, name) ||
      (isCustomized && !holdsTuning(comparison, result, name)),
  );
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

/** Tuning that equality overlooks, such as the order of index patterns around an exclusion. */
function dropsHiddenTuning(
  { current, diff }: Comparison,
  result: StoredRule,
  name: string,
): boolean {
  const field = diff.fields[name];
  return field?.conflict === 'NONE' && !field.lossless && !isSpelledAlike(current, result, name);
}

function holdsTuning(comparison: Comparison, result: StoredRule, name: string): boolean {
  const { base, current, target, diff, strategy } = comparison;
  const field = fieldNamed(name);
  // With no base, any difference from the target may be tuning.
  const reference = base ?? target;
  const hasField = (rule: StoredRule): boolean => layoutOf(rule.type).fields.has(name);
  if (!hasField(current) && !(base && hasField(base))) return true;
  const same = SAME_KEY[strategy];
  const tuned = changedKeysOfField(reference, current, name, same);
  if (!hasField(result)) return !hasField(current) || (base !== undefined && tuned.length === 0);
  if (tuned.every((key) => same(current, result, key))) return true;
  if (!base) return false;

  const value = readField(result, name);
  const proposal = diff.fields[name];
  if (proposal && field.equal(value, proposal.merged_version)) return proposal.lossless;

  // Any other value holds the tuning if replaying the tuning on it changes nothing.
  const values = { hasBase: true, base: readField(base, name), current: readField(current, name) };
  if (field.equal(values.base, values.current)) return false;
  if (holdsEachPart(values.base, values.current, value)) return true;
  const algorithm = algorithmFor(field, strategy);
  const replay = { ...values, target: value };
  const replayed = algorithm.combine(replay);
  const equal = algorithm.equalFor?.(replay) ?? field.equal;
  return replayed.kind === 'merged' && replayed.loss === undefined && equal(replayed.value, value);
}

/** Whether an object has the user's value in each member that the user changed. */
function holdsEachPart(base: unknown, current: unknown, result: unknown): boolean {
  if (!isObject(base) || !isObject(current) || !isObject(result)) return false;
  return Object.keys({ ...base, ...current }).every((part) =>
    [base, result].some((other) => jsonEqual(own(other, part), own(current, part))),
  );
}
