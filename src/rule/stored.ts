import { isList, withoutNulls, type JsonObject } from './json.ts';
import { layoutOf } from './layout.ts';
import type { StoredRule } from './rule.ts';

/** Flat keys with their new values. Undefined drops the key. */
type Changes = ReadonlyMap<string, unknown>;

/**
 * The rule as it is stored: nulls dropped, legacy spellings converted, defaults filled in.
 * Everything else keeps its spelling and its place. The input is not changed, and is returned itself
 * if it has that form.
 */
export function storedForm(rule: Readonly<JsonObject>): StoredRule {
  const changes = changesTo(rule);
  return applied(changes, changes.size === 0 ? rule : { ...rule });
}

/** `storedForm` in place, for an object that nothing else holds. */
export function intoStoredForm(rule: JsonObject): StoredRule {
  return applied(changesTo(rule), rule);
}

function changesTo(rule: Readonly<JsonObject>): Changes {
  const { keys, defaults } = layoutOf(typeof rule.type === 'string' ? rule.type : '');
  const changes = new Map<string, unknown>();
  for (const name in rule) {
    const given = rule[name] ?? undefined;
    const key = keys.get(name);
    let value = key ? withoutNulls(given, key.ownLevels) : given;
    if (key?.convert) value = key.convert(value);
    if (value === undefined || value !== given) changes.set(name, value);
  }
  for (const [name, value] of defaults) {
    if ((rule[name] ?? undefined) === undefined) changes.set(name, isList(value) ? [] : value);
  }
  return changes;
}

function applied(changes: Changes, rule: JsonObject): StoredRule {
  for (const [name, value] of changes) {
    if (value === undefined) delete rule[name];
    else rule[name] = value;
  }
  return rule as StoredRule;
}
