import { isList, withoutNulls, type JsonObject } from './json.ts';
import { layoutOf } from './layout.ts';
import type { StoredRule } from './rule.ts';

/**
 * The rule as it is stored: nulls dropped, legacy spellings converted, defaults filled in.
 * Everything else keeps its spelling and its place. The input is not changed.
 */
export function storedForm(rule: Readonly<JsonObject>): StoredRule {
  const { keys, defaults } = layoutOf(typeof rule.type === 'string' ? rule.type : '');
  const changes: JsonObject = {};
  const dropped: string[] = [];
  for (const name in rule) {
    const key = keys.get(name);
    const given = rule[name] ?? undefined;
    let value = key ? withoutNulls(given, key.ownLevels) : given;
    if (key?.convert) value = key.convert(value);
    if (value === undefined) dropped.push(name);
    else if (value !== given) changes[name] = value;
  }
  for (const [name, value] of defaults) {
    if ((rule[name] ?? undefined) === undefined) changes[name] = isList(value) ? [] : value;
  }
  const result = Object.assign({ ...rule }, changes);
  for (const name of dropped) if (!Object.hasOwn(changes, name)) delete result[name];
  return result as StoredRule;
}
