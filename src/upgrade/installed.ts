// Compares an installed rule, prebuilt or a linked copy, with a vendor version.
import { compareRule, type DiffOptions } from '../merge/compare.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import type { Catalog } from './catalog.ts';
import { compareCopy, type Update } from './copies/compare-copy.ts';
import { originOf } from './copies/link.ts';

/** The vendor rule and version that a rule counts as. A copy with no known base counts as 0. */
export function lineageOf(
  rule: Rule,
  origin = originOf(rule),
): { rule_id: string; version: number } {
  const { rule_id = '', version = 0 } = origin ?? rule;
  return { rule_id, version };
}

export function compareInstalled(
  current: StoredRule,
  target: StoredRule,
  catalog: Catalog,
  options: DiffOptions,
): Update {
  const origin = originOf(current);
  if (origin) return compareCopy({ copy: current, origin, target }, catalog, options);
  return compareRule({ base: catalog.base(current), current, target }, options);
}

/** Undefined if the rule has no update. */
export function updateOf(rule: Rule, catalog: Catalog): StoredRule | undefined {
  const { rule_id, version } = lineageOf(rule);
  const latest = catalog.latest(rule_id);
  return latest.kind === 'target' && latest.rule.version > version ? latest.rule : undefined;
}
