// Gives the parts of a merged value back the spelling that they have in the rules they came from.
import { normalKey } from './diffable.ts';
import { canonical, isList, isObject, own, type JsonObject } from './json.ts';
import type { StoredRule } from './rule.ts';

/** Stored spellings, by the path of members that leads to a part and the part's normal form. */
type Spellings = Map<string, unknown>;

/** `flat` holds normal forms. Where several of the rules have a part, the first one's is used. */
export function respell(flat: JsonObject, rules: readonly StoredRule[]): JsonObject {
  const entries = Object.entries(flat).map(([key, value]): [string, unknown] => {
    const spellings: Spellings = new Map();
    for (const rule of rules) collect(normalKey(rule, key), rule[key], '', spellings);
    return [key, spelled(value, '', spellings)];
  });
  return Object.fromEntries(entries);
}

/** A normal form drops and adds members, but keeps every item of a list in its place. */
function collect(normal: unknown, stored: unknown, path: string, spellings: Spellings): void {
  const id = path + canonical(normal);
  if (!spellings.has(id)) spellings.set(id, stored);
  if (isList(normal) && isList(stored)) {
    for (const [i, item] of normal.entries()) collect(item, stored[i], `${path}/`, spellings);
  } else if (isObject(normal) && isObject(stored)) {
    for (const [name, member] of Object.entries(normal)) {
      collect(member, own(stored, name), `${path}/${name}:`, spellings);
    }
  }
}

function spelled(value: unknown, path: string, spellings: Spellings): unknown {
  const id = path + canonical(value);
  if (spellings.has(id)) return spellings.get(id);
  if (isList(value)) return value.map((item) => spelled(item, `${path}/`, spellings));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [
      name,
      spelled(member, `${path}/${name}:`, spellings),
    ]),
  );
}
