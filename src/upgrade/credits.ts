import { jsonEqual, listOf, unique, type JsonObject } from '../rule/json.ts';
import type { StoredRule, Versions } from '../rule/rule.ts';

/** The author and licence of a rule whose user can edit them: a copy, or a rule in a file of its own. */
export function mergedCredits({ base, current, target }: Versions<StoredRule>): JsonObject {
  const isKept = (key: string): boolean => !base || !jsonEqual(base[key], current[key]);
  const added = listOf(target.author).filter((name) => base && !listOf(base.author).includes(name));
  return {
    author: isKept('author') ? unique([...listOf(current.author), ...added]) : target.author,
    license: (isKept('license') ? current : target).license,
  };
}
