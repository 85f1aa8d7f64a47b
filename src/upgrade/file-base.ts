// The base of a rule whose number is kept by a repository's own tools. They raise it when the file
// is edited, or leave it behind the content, so the content has a say.
import compareVersions from 'semver/functions/compare.js';
import type { StoredRule } from '../rule/rule.ts';
import type { Catalog, RulePackage } from './catalog.ts';
import { FEW_WORDS, findBase, measure } from './copies/find-base.ts';
import type { InputRule } from './input.ts';

export interface FileBase {
  readonly base: StoredRule | undefined;
  /** A version that fits the rule better than the one it names. */
  readonly rival?: number | undefined;
}

/** `isStated` is false if the rule's version is only the default. */
export function fileBase(current: StoredRule, isStated: boolean, catalog: Catalog): FileBase {
  const versions = catalog.versions(current.rule_id ?? '');
  const asBase = (rule: StoredRule | undefined): FileBase => ({
    base: rule && { ...rule, version: current.version },
  });
  if (!isStated) return asBase(findBase(current, versions).base);

  const all = measure(current, versions);
  const stated = all.find(({ rule }) => rule.version === current.version);
  const exact = all.find(({ rule, distance }) => distance === 0 && rule.version > current.version);
  // A small tuning may be just what the vendor did later.
  const isAhead = exact && (!stated || stated.distance > FEW_WORDS);
  if (isAhead || !stated) return asBase(exact?.rule);
  const rival = all.find(
    ({ rule, distance }) =>
      distance + (rule.version > current.version ? FEW_WORDS : 0) < stated.distance,
  );
  return rival ? { base: undefined, rival: rival.rule.version } : { base: catalog.base(current) };
}

/** Elastic's build for 9.5 and later converts a file's ATT&CK data, and numbers the result apart. */
export function attackWarnings(
  rules: readonly InputRule[],
  packages: readonly RulePackage[],
): string[] {
  const converted = packages.find(
    ({ version }) => version && compareVersions(version, '9.5.0-0') >= 0,
  );
  if (!converted || rules.every(({ numbering }) => numbering === undefined)) return [];
  return [
    `Package ${converted.version} has a newer ATT&CK than Elastic's TOML files, so differences in threat and in Tactic tags can pass for your tuning. Check those, or give TOML checkouts as packages.`,
  ];
}
