// Keys that no rule type of ours has: a newer Kibana's, or a script's.
import { jsonEqual, own } from '../rule/json.ts';
import { isKnownKey } from '../rule/layout.ts';
import type { StoredRule, Versions } from '../rule/rule.ts';
import type { Values } from './scenario.ts';

export interface UnknownKey extends Values {
  readonly name: string;
  /** Whose value an upgrade writes; undefined when both sides may have changed it. */
  readonly follows: 'current' | 'target' | undefined;
}

export function unknownKeys(
  { base, current, target }: Versions<StoredRule>,
  isCustomized: boolean,
): UnknownKey[] {
  const names = [...Object.keys(current), ...Object.keys(target)].filter((key) => !isKnownKey(key));
  return [...new Set(names)].map((name) => {
    const values = {
      hasBase: base !== undefined,
      base: base && own(base, name),
      current: own(current, name),
      target: own(target, name),
    };
    return { name, ...values, follows: sideToFollow(values, isCustomized) };
  });
}

/** A missing base counts as one that lacks the key, so a key that only one side has stays. */
function sideToFollow(values: Values, isCustomized: boolean): UnknownKey['follows'] {
  const { hasBase, base, current, target } = values;
  if (jsonEqual(base, target) || jsonEqual(current, target)) return 'current';
  if (jsonEqual(base, current) || (!hasBase && !isCustomized)) return 'target';
  return undefined;
}
