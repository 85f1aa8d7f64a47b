// Every vendor version seen, by rule_id and version.
import compareVersions from 'semver/functions/compare.js';
import { changedKeys } from '../rule/customized.ts';
import { jsonEqual, unique } from '../rule/json.ts';
import type { StoredRule } from '../rule/rule.ts';

/** One vendor version of a rule. */
export type Asset =
  /** `unsaid` repeats the rule's own mark, which JSON cannot hold. */
  | { readonly kind: 'rule'; readonly rule: StoredRule; readonly unsaid?: readonly string[] }
  /** What a package holds in place of a rule that the vendor retired. */
  | { readonly kind: 'stub'; readonly version: number; readonly reason?: string | undefined };

/** One release of the vendor's rules, or some loose vendor rules. */
export interface RulePackage {
  /**
   * The release number, if this is a whole package. Loose assets have none, so a rule that they
   * lack is not thereby retired.
   */
  readonly version: string | undefined;
  /** Reading may be lazy, so this grows as assets are asked for. */
  readonly warnings: readonly string[];
  /** @internal Reads every asset. */
  assets(): Iterable<readonly [ruleId: string, asset: Asset]>;
  /** @internal */
  ruleIds(): string[];
  /** @internal The numbers of a rule's versions, rising. It reads none, so one may prove damaged. */
  versions(ruleId: string): number[];
  /** @internal Whether it has any version of a rule. */
  has(ruleId: string): boolean;
  /** @internal The highest version of a rule. */
  latest(ruleId: string): Asset | undefined;
  /** @internal Whether a file that is named for this rule had to be skipped. */
  isDamaged(ruleId: string): boolean;
  /** @internal */
  find(ruleId: string, version: number): Asset | undefined;
}

export type Latest =
  | { readonly kind: 'target'; readonly rule: StoredRule }
  | { readonly kind: 'retired'; readonly reason?: string | undefined }
  /** The newest package has a file for the rule, which cannot be read. */
  | { readonly kind: 'damaged' }
  /** There is no whole package to tell. */
  | { readonly kind: 'unknown' };

export interface Catalog {
  /** Whether any version of the rule was ever seen. */
  knows(ruleId: string): boolean;
  latest(ruleId: string): Latest;
  /** A particular version, spelled as `latest` has it, or else as in the newest package with it. */
  target(ruleId: string, version: number): StoredRule | undefined;
  /** Every version of a rule, oldest first. Packages that differ on one each give theirs. */
  versions(ruleId: string): StoredRule[];
  /** The vendor version that an installed rule came from. */
  base(current: StoredRule): StoredRule | undefined;
}

export function versionOf(asset: Asset): number {
  return asset.kind === 'rule' ? asset.rule.version : asset.version;
}

/** What the catalog asks of a package. */
export type Source = Omit<RulePackage, 'warnings' | 'assets' | 'ruleIds'>;

/** The package with the highest version gives the targets, along with any loose assets. */
export function rank<T extends Pick<Source, 'version'>>(
  sources: readonly T[],
): Record<'packages' | 'loose' | 'targetSources', T[]> {
  const loose = sources.filter(({ version }) => version === undefined);
  const packages = sources
    .filter(({ version }) => version !== undefined)
    .sort((a, b) => compareVersions(a.version ?? '', b.version ?? ''));
  const newest = packages.filter(({ version }) => version === packages.at(-1)?.version);
  return { packages, loose, targetSources: [...newest, ...loose] };
}

/** All sources give bases. */
export function createCatalog(sources: readonly Source[]): Catalog {
  const { packages, loose, targetSources } = rank(sources);
  const oldestFirst = [...packages, ...loose];

  function* rulesIn(list: Source[], ruleId: string, version: number): Generator<StoredRule> {
    for (const source of list) {
      const asset = source.find(ruleId, version);
      if (asset?.kind === 'rule') yield asset.rule;
    }
  }

  return {
    knows: (ruleId) => sources.some((source) => source.has(ruleId)),
    latest(ruleId) {
      const [asset] = targetSources
        .flatMap((source) => source.latest(ruleId) ?? [])
        .sort((a, b) => versionOf(b) - versionOf(a));
      if (asset?.kind === 'rule') return { kind: 'target', rule: asset.rule };
      if (asset) return { kind: 'retired', reason: asset.reason };
      if (targetSources.some((source) => source.isDamaged(ruleId))) return { kind: 'damaged' };
      return { kind: packages.length > 0 ? 'retired' : 'unknown' };
    },
    target(ruleId, version) {
      const [rule] = rulesIn([...targetSources, ...packages.toReversed()], ruleId, version);
      return rule;
    },
    versions: (ruleId) =>
      unique(sources.flatMap((source) => source.versions(ruleId)))
        .sort((a, b) => a - b)
        .flatMap((version) =>
          [...rulesIn(oldestFirst, ruleId, version)].filter(
            (rule, index, all) => all.findIndex((other) => jsonEqual(other, rule)) === index,
          ),
        ),
    base: (current) =>
      closest(current, rulesIn(oldestFirst, current.rule_id ?? '', current.version)),
  };
}

/** One version number can mean different content in different packages. The first wins a tie. */
function closest(current: StoredRule, candidates: Iterable<StoredRule>): StoredRule | undefined {
  let best: { rule: StoredRule; keys: string[] } | undefined;
  for (const rule of candidates) {
    if (best && jsonEqual(best.rule, rule)) continue;
    const keys = changedKeys(rule, current);
    if (keys.length === 0) return rule;
    const gain = best
      ? best.keys.length - keys.length ||
        distance(best.rule, current, best.keys) - distance(rule, current, keys)
      : 1;
    if (gain > 0) best = { rule, keys };
  }
  return best?.rule;
}

/** The words that only one of two rules has in these keys. */
function distance(a: StoredRule, b: StoredRule, keys: readonly string[]): number {
  const balance = new Map<string, number>();
  for (const [rule, step] of [
    [a, 1],
    [b, -1],
  ] as const) {
    for (const word of JSON.stringify(keys.map((key) => rule[key])).split(/[\s",:[\]{}]+/)) {
      balance.set(word, (balance.get(word) ?? 0) + step);
    }
  }
  return [...balance.values()].reduce((sum, count) => sum + Math.abs(count), 0);
}
