// A field's value, as the core reads and compares it.
import { keysOfField, readField } from '../../src/rule/diffable.ts';
import { FIELDS } from '../../src/rule/fields.ts';
import { isList, own } from '../../src/rule/json.ts';
import type { StoredRule } from '../../src/rule/rule.ts';

/** Of a field, or of a flat key that belongs to none. */
export function valueIn(rule: StoredRule, name: string): unknown {
  return FIELDS.has(name) ? readField(rule, name) : own(rule, name);
}

/** False for a field that the rule's type lacks. */
export function appliesTo(rule: StoredRule, name: string): boolean {
  return !FIELDS.has(name) || keysOfField(rule, name).length > 0;
}

/** In the spelling that diffs use, in which `now-3600s` is `now-1h`. */
export function normalValue(rule: StoredRule, name: string, value: unknown): unknown {
  const field = FIELDS.get(name);
  if (!field || value === undefined) return value;
  return readField({ type: rule.type, ...field.write(value) } as StoredRule, name);
}

export function isUnset(value: unknown): boolean {
  return value === undefined || value === '' || (isList(value) && value.length === 0);
}
