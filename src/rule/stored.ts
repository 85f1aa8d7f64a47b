import { isList, withoutNulls, type JsonObject } from './json.ts';
import { layoutOf } from './layout.ts';
import type { StoredRule } from './rule.ts';

/**
 * The rule as it is stored: nulls dropped, legacy spellings converted, defaults filled in.
 * Everything else keeps its spelling and its place. The input is not changed.
 */
export function storedForm(rule: Readonly<JsonObject>): StoredRule {
  const { keys } = layoutOf(String(rule.type));
  const result = { ...rule };
  for (const name in rule) {
    const key = keys.get(name);
    const given = rule[name] ?? undefined;
    let value = key ? withoutNulls(given, key.ownLevels) : given;
    if (key?.convert) value = key.convert(value);
    if (value === undefined) delete result[name];
    else if (value !== given) result[name] = value;
  }
  for (const [name, key] of keys) {
    if (key.default !== undefined) result[name] ??= isList(key.default) ? [] : key.default;
  }
  return result as StoredRule;
}
