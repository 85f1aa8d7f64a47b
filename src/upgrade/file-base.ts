// The base of a rule whose number is kept by a repository's own tools. They raise it when the file
// is edited, or leave it behind the content, so the content has a say.
import compareVersions from 'semver/functions/compare.js';
import type { StoredRule } from '../rule/rule.ts';
import type { Catalog, RulePackage } from './catalog.ts';
import { FEW_WORDS, findBase, measure } from './copies/find-base.ts';
import type { InputRule } from './input.ts';

export interface FileBase {
  /** The version that the rule counts as. */
  readonly version: number;
  readonly base: StoredRule | undefined;
  readonly doubt?: string | undefined;
}

/** `isStated` is false if the rule's version is only the default. */
export function fileBase(current: StoredRule, isStated: boolean, catalog: Catalog): FileBase {
  const versions = catalog.versions(current.rule_id ?? '');
  const asBase = (base: StoredRule | undefined): FileBase => ({
    base,
    version: (base ?? current).version,
  });
  if (versions.length === 0) return asBase(undefined);
  if (!isStated) {
    const { base } = findBase(current, versions);
    return {
      ...asBase(base),
      doubt: base
        ? undefined
        : `It has no version, and its content singles none out. ${HOW_TO_MARK}`,
    };
  }
  const all = measure(current, versions);
  const stated = all.find(({ rule }) => rule.version === current.version);
  const exact = all.find(({ rule, distance }) => distance === 0 && rule.version > current.version);
  // A small tuning may be just what the vendor did later.
  if (exact && (!stated || stated.distance > FEW_WORDS)) return asBase(exact.rule);
  // A number above all may be a raised one, too.
  const measured =
    stated ?? (all.every(({ rule }) => rule.version < current.version) ? all.at(-1) : undefined);
  const [rival] = all
    .filter(
      ({ rule, distance }) =>
        measured && distance + (rule.version > current.version ? FEW_WORDS : 0) < measured.distance,
    )
    .sort((a, b) => a.distance - b.distance);
  if (!rival) return asBase(catalog.base(current));
  const doubt = `It is numbered ${current.version}, but is more like version ${rival.rule.version}. ${HOW_TO_MARK}`;
  return { base: undefined, version: Math.min(current.version, rival.rule.version), doubt };
}

const HOW_TO_MARK =
  'If you know its base, start its file with the line "# rulegraft: base version N".';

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
