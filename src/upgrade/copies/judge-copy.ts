// What is known of a custom rule's origin: the link that it has, or else what its content shows.
import { saysPrebuilt } from '../../rule/customized.ts';
import type { Rule, StoredRule } from '../../rule/rule.ts';
import type { Catalog } from '../catalog.ts';
import { findBase } from './find-base.ts';
import { findOrigin, type Match } from './find-origin.ts';
import type { Origin } from './link.ts';

export function mayBeCopy(rule: Rule, catalog: Pick<Catalog, 'knows'>): boolean {
  const { rule_id } = rule;
  return typeof rule_id === 'string' && saysPrebuilt(rule) !== true && !catalog.knows(rule_id);
}

/** A link is believed. If it names no version, the content may show one. */
export function matchOfLink(rule: StoredRule, link: Origin, catalog: Catalog): Match {
  const versions = catalog.versions(link.rule_id);
  const name = versions.at(-1)?.name ?? link.rule_id;
  if (link.version !== undefined || versions.length === 0) {
    return { origin: link, name, isSure: true, evidence: [] };
  }
  const { base, evidence } = findBase(rule, versions);
  const origin = { ...link, ...(base && { version: base.version }) };
  return { origin, name, isSure: true, evidence: [evidence] };
}

/** `candidates` are `rule_id`s from a `Shortlist`. */
export function matchOfContent(
  rule: StoredRule,
  candidates: readonly string[],
  catalog: Catalog,
): Match | undefined {
  if (candidates.length === 0) return undefined;
  return findOrigin(
    rule,
    candidates.map((ruleId) => catalog.versions(ruleId)),
  );
}
