// Whether a rule is prebuilt, and whether the user has tuned it.
import { sameKey } from './diffable.ts';
import { isObject, objectOf, unique } from './json.ts';
import { layoutOf } from './layout.ts';
import type { Rule, StoredRule } from './rule.ts';

export interface PrebuiltSource {
  readonly type: 'external';
  readonly is_customized: boolean;
  readonly customized_fields: readonly { readonly field_name: string }[];
  readonly has_base_version: boolean;
}

/** What the rule says of itself; undefined if it does not say. Kibana 8.16 added `rule_source`. */
export function saysPrebuilt(rule: Rule): boolean | undefined {
  if (isObject(rule.rule_source)) return rule.rule_source.type === 'external';
  return typeof rule.immutable === 'boolean' ? rule.immutable : undefined;
}

/** With no base to compare, we believe the rule. If it does not say, we assume that it is tuned. */
export function saysCustomized(rule: Rule): boolean {
  if (isObject(rule.rule_source)) return rule.rule_source.is_customized !== false;
  return rule.immutable !== true;
}

/** An import with no base leaves a rule unmarked whatever its tuning, and says that it had none. */
export function isUnchecked({ rule_source }: Rule): boolean {
  const { is_customized, has_base_version } = objectOf(rule_source);
  return is_customized === false && has_base_version === false;
}

/** What `structural` believes. */
export function mayBeTuned(rule: Rule): boolean {
  return saysCustomized(rule) || isUnchecked(rule);
}

/** The flat keys in which two rules really differ, sorted. Keys that are never diffed do not count. */
export function changedKeys(a: StoredRule, b: StoredRule): string[] {
  const [left, right] = [layoutOf(a.type).comparedKeys, layoutOf(b.type).comparedKeys];
  const keys = left === right ? left : unique([...left, ...right]);
  return keys.filter((key) => !sameKey(a, b, key)).sort();
}

/**
 * The `rule_source` of a prebuilt rule that is about to be stored. `base` is the vendor's rule of
 * the same version, and `previous` the installed rule that `next` replaces.
 */
export function prebuiltSource(
  next: StoredRule,
  base: StoredRule | undefined,
  previous?: StoredRule,
): PrebuiltSource {
  const keys = base ? changedKeys(base, next) : [];
  // With no base nothing shows that an edit was undone, so a mark stays.
  const editedWithoutBase =
    !base &&
    previous !== undefined &&
    (objectOf(previous.rule_source).is_customized === true ||
      changedKeys(previous, next).length > 0);
  return {
    type: 'external',
    is_customized: keys.length > 0 || editedWithoutBase,
    customized_fields: keys.map((key) => ({ field_name: key })),
    has_base_version: base !== undefined,
  };
}
