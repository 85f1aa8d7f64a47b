// Keys that a rule's file could not state. Their values are unknown, which is not the same as empty.
import type { Rule, StoredRule, Versions } from './rule.ts';

/** A symbol goes along when a rule is spread, and into no file. */
const UNSAID = Symbol('unsaid');

export function withUnsaid<T extends Rule>(rule: T, keys: readonly string[] = []): T {
  return keys.length > 0 ? { ...rule, [UNSAID]: keys } : rule;
}

export function unsaidKeys(rule: Rule | undefined): readonly string[] {
  return (rule as { [UNSAID]?: readonly string[] } | undefined)?.[UNSAID] ?? [];
}

/** The versions with each unknown value filled in, so that it never looks like a change. */
export function withUnsaidFilled(
  versions: Versions<StoredRule>,
  mayBeTuned: boolean,
): Versions<StoredRule> {
  let { base, current, target } = versions;
  for (const key of new Set([base, current, target].flatMap(unsaidKeys))) {
    const lacks = (rule: StoredRule): boolean => unsaidKeys(rule).includes(key);
    // If only the base is unknown, nothing shows who made a difference.
    const value = (lacks(target) || (!lacks(current) && !mayBeTuned) ? current : target)[key];
    if (lacks(current)) current = { ...current, [key]: value };
    if (lacks(target)) target = { ...target, [key]: value };
    base &&= { ...base, [key]: value };
  }
  return { base, current, target };
}
