// How large a rule may be on the server, which holds a batch of whole rules in memory, and the
// listings of a whole space. Its length may be all that Kibana imports at once.
import type { Rule } from '../rule/rule.ts';
import { digits } from '../wording.ts';
import { listingOf } from './listing.ts';

const RULE_LIMITS = { characters: 11_000_000, values: 50_000, listed: 64_000 } as const;

/** A value costs memory however short its text is. */
export function valuesIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  let count = 1;
  for (const member of Object.values(value)) count += valuesIn(member);
  return count;
}

/** Undefined if the rule is within the limits. `most` is a length that its JSON is known not to pass. */
export function excessOf(rule: Rule, most = Infinity): string | undefined {
  const { characters, values, listed } = RULE_LIMITS;
  const length = most <= listed ? most : JSON.stringify(rule).length;
  if (length <= listed) return undefined;
  if (length > characters) return `is longer than the limit of ${digits(characters)} characters`;
  if (valuesIn(rule) > values) return `has more than the limit of ${digits(values)} values`;
  if (JSON.stringify(listingOf(rule)).length <= listed) return undefined;
  return `has more than the limit of ${digits(listed)} characters in its name, tags, index patterns and threats`;
}
