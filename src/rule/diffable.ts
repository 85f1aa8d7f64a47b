// From flat keys to diffable values and back.
import type { Field } from './field.ts';
import { FIELDS } from './fields.ts';
import { jsonEqual, unique, type Equal, type JsonObject } from './json.ts';
import { layoutOf } from './layout.ts';
import type { StoredRule } from './rule.ts';

export function fieldNamed(name: string): Field {
  const field = FIELDS.get(name);
  if (!field) throw new Error(`"${name}" is not in the field table.`);
  return field;
}

/** The flat keys of a field in this rule; none if its type lacks the field. */
export function keysOfField(rule: StoredRule, name: string): readonly string[] {
  return layoutOf(rule.type).fields.get(name) ?? [];
}

/** A field's value in normal form. Undefined when it is absent, or the rule's type lacks it. */
export function readField(rule: StoredRule, name: string): unknown {
  const keys = keysOfField(rule, name);
  if (keys.length === 0) return undefined;
  const flat: JsonObject = {};
  for (const key of keys) flat[key] = normalKey(rule, key);
  return fieldNamed(name).read(flat);
}

/** A field's flat keys as this rule spells them. */
export function storedKeys(rule: StoredRule, name: string): JsonObject {
  const flat: JsonObject = {};
  for (const key of keysOfField(rule, name)) flat[key] = rule[key];
  return flat;
}

/** Whether two rules spell a field alike, which spares normalising it. */
export function isSpelledAlike(a: StoredRule, b: StoredRule, name: string): boolean {
  const keys = keysOfField(a, name);
  if (a.type !== b.type && !jsonEqual(keys, keysOfField(b, name))) return false;
  for (const key of keys) if (!jsonEqual(a[key], b[key])) return false;
  return true;
}

/** Whether a flat key has the same normal form in two rules. */
export function sameKey(a: StoredRule, b: StoredRule, name: string): boolean {
  if (a.type === b.type && jsonEqual(a[name], b[name])) return true;
  const key = layoutOf(a.type).keys.get(name) ?? layoutOf(b.type).keys.get(name);
  return (key?.equal ?? jsonEqual)(normalKey(a, name), normalKey(b, name));
}

/** The flat keys of a field whose normal forms differ between two rules. */
export function changedKeysOfField(
  a: StoredRule,
  b: StoredRule,
  name: string,
  same = sameKey,
): string[] {
  const [left, right] = [keysOfField(a, name), keysOfField(b, name)];
  const keys = left === right ? left : unique([...left, ...right]);
  return keys.filter((key) => !same(a, b, key));
}

/** Whether two values of a field mean the same, even if Kibana tells them apart. */
export function alikeIn(field: Field): Equal {
  const keys = Object.entries(field.keys(''));
  if (keys.every(([, key]) => !key.alike && !key.equal)) return field.equal;
  return (a, b) => {
    if (field.equal(a, b)) return true;
    if (a === undefined || b === undefined) return false;
    const [left, right] = [field.write(a), field.write(b)];
    return keys.every(
      ([name, { equal = jsonEqual, alike }]) =>
        (left[name] === undefined) === (right[name] === undefined) &&
        (equal(left[name], right[name]) || alike?.(left[name], right[name])),
    );
  };
}

/** Whether a flat key means the same in two rules, even if Kibana tells them apart. */
export function isKeyAlike(a: StoredRule, b: StoredRule, name: string): boolean {
  if (sameKey(a, b, name)) return true;
  const alike = layoutOf(a.type).keys.get(name)?.alike;
  return alike !== undefined && alike(normalKey(a, name), normalKey(b, name));
}

export function normalKey(rule: StoredRule, name: string): unknown {
  const key = layoutOf(rule.type).keys.get(name);
  if (!key) return undefined;
  return key.normal ? key.normal(rule[name]) : rule[name];
}
