// Some fields are worked out anew for each package, with no new version of the rule.
import { mayBeTuned } from '../rule/customized.ts';
import { isSpelledAlike, storedKeys } from '../rule/diffable.ts';
import { DRIFTING_KEYS } from '../rule/fields.ts';
import type { StoredRule } from '../rule/rule.ts';

/** The base as it was installed. A rule that says that it is not customized still shows that. */
export function asInstalled(base: StoredRule, current: StoredRule): StoredRule {
  if (mayBeTuned(current)) return base;
  const drifted = DRIFTING_KEYS.filter((name) => !isSpelledAlike(base, current, name));
  return drifted.reduce((rule, name) => ({ ...rule, ...storedKeys(current, name) }), base);
}
