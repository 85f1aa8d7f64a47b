// A copy is merged like any rule, against vendor versions that wear its rule_id and name.
import { compareRule, type Comparison, type DiffOptions } from '../../merge/compare.ts';
import { proposeVersion } from '../../merge/identity.ts';
import { compact } from '../../rule/json.ts';
import type { StoredRule } from '../../rule/rule.ts';
import type { Catalog } from '../catalog.ts';
import { refilled } from './duplication.ts';
import { withLink, type Origin } from './link.ts';

/** The comparison of a prebuilt rule, or that of a copy. */
export interface Update extends Comparison {
  readonly origin?: Origin;
  readonly originName?: string;
  /** Whether the user may have edited the author and licence, which Kibana forbids in a prebuilt rule. */
  readonly ownsCredits?: boolean;
  /** Why it has no base, if the reason is not that the packages lack it. */
  readonly doubt?: string | undefined;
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
  const base = found && dressed(found);
  const comparison = compareRule(
    { base, current, target: dressed(target) },
    { strategy, isCustomized: true },
  );
  // The name that the vendor's rule lost may have marked it as deprecated.
  const fields = { ...comparison.diff.fields };
  if (fields.version)
    fields.version = { ...fields.version, warnings: proposeVersion(target).warnings ?? [] };
  if (fields.type && copy.type !== target.type)
    fields.type = { ...fields.type, warnings: [NEW_TYPE] };
  return {
    ...comparison,
    diff: { ...comparison.diff, fields },
    origin,
    originName: target.name,
    ownsCredits: true,
  };
}

const NEW_TYPE =
  "Kibana cannot change a custom rule's type. Import this one under a new rule_id, and delete the old rule.";

/** Makes what an upgrade built a custom rule again, which records its new base. */
export function keptCustom(rule: StoredRule, { current, target, origin }: Update): StoredRule {
  if (!origin) return rule;
  const { immutable, rule_source } = current;
  const custom = compact({ ...rule, immutable, rule_source }) as StoredRule;
  return withLink(custom, { rule_id: origin.rule_id, version: target.version });
}
