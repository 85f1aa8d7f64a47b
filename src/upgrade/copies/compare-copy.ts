// A copy is merged like any rule, against vendor versions that wear its rule_id and name.
import { compareRule, type Comparison, type DiffOptions } from '../../merge/compare.ts';
import { proposeVersion } from '../../merge/identity.ts';
import { changedKeys } from '../../rule/customized.ts';
import { DRIFTING_KEYS } from '../../rule/fields.ts';
import { compact, jsonEqual } from '../../rule/json.ts';
import type { StoredRule } from '../../rule/rule.ts';
import type { Catalog } from '../catalog.ts';
import { refilled } from './duplication.ts';
import { withLink, type Origin } from './link.ts';

/** The comparison of a prebuilt rule, or that of a copy. */
export interface Update extends Comparison {
  readonly origin?: Origin;
}

export function compareCopy(
  { copy, origin, target }: { copy: StoredRule; origin: Origin; target: StoredRule },
  catalog: Catalog,
  { strategy }: DiffOptions,
): Update {
  const dressed = (vendor: StoredRule): StoredRule => ({
    ...vendor,
    rule_id: copy.rule_id,
    name: copy.name,
  });
  const { rule_id, version = copy.version } = origin;
  const found =
    origin.version === undefined ? undefined : catalog.base({ ...copy, rule_id, version });
  const current = { ...refilled(copy, found ?? target), version };
  const base = found && withoutDrift(dressed(found), current);
  const comparison = compareRule(
    { base, current, target: dressed(target) },
    { strategy, isCustomized: true },
  );
  // The name that the vendor's rule lost may have marked it as deprecated.
  const { fields } = comparison.diff;
  const { warnings = [] } = proposeVersion(target);
  const warned = fields.version ? { ...fields, version: { ...fields.version, warnings } } : fields;
  return { ...comparison, diff: { ...comparison.diff, fields: warned }, origin };
}

/** A copy that differs in nothing else was made from another package's build of that version. */
function withoutDrift(base: StoredRule, current: StoredRule): StoredRule {
  const keys = changedKeys(base, current);
  if (!keys.every((key) => DRIFTING_KEYS.includes(key))) return base;
  return { ...base, ...Object.fromEntries(keys.map((key) => [key, current[key]])) };
}

/** Makes what an upgrade built a custom rule again, which records its new base. */
export function keptCustom(
  rule: StoredRule,
  { base, current, target, origin }: Update,
): StoredRule {
  if (!origin) return rule;
  // Unlike those of a prebuilt rule, these are the user's to edit.
  const credit = (key: string): unknown =>
    (base && jsonEqual(base[key], current[key]) ? target : current)[key];
  const { immutable, rule_source } = current;
  const custom = {
    ...rule,
    immutable,
    rule_source,
    author: credit('author'),
    license: credit('license'),
  };
  return withLink(compact(custom) as StoredRule, {
    rule_id: origin.rule_id,
    version: target.version,
  });
}
