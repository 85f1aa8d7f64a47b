// Fetches the older releases that hold missing bases, as few as it can. A rule's versions rise from
// release to release, so one look at a release tells on which side of it a base lies.
import compareVersions from 'semver/functions/compare.js';
import type { RulePackage } from '../upgrade/catalog.ts';
import type { MissingBase } from '../upgrade/missing-bases.ts';
import type { Contents, Registry } from './registry.ts';

/** A listing is small, and a download is tens of megabytes. */
const SEARCH_LIMITS = { listings: 40, downloads: 10 };

/** The places in the list of releases where a base may still be. */
interface Hunt extends MissingBase {
  low: number;
  high: number;
}

export type Source = Pick<Registry, 'releases' | 'isCached' | 'listing' | 'open'>;

/** `known` are the versions of the packages at hand. Nothing newer than they is fetched. */
export async function fetchBases(
  registry: Source,
  missing: readonly MissingBase[],
  known: readonly string[],
): Promise<RulePackage[]> {
  const newest = known.toSorted(compareVersions).at(-1);
  if (missing.length === 0 || newest === undefined) return [];
  const releases = (await registry.releases()).filter(
    (version) => compareVersions(version, newest) < 0 && !known.includes(version),
  );
  const hunts = missing.map((base) => ({ ...base, low: 0, high: releases.length - 1 }));
  const seen = new Map<string, Contents>();
  const opened = new Map<string, RulePackage>();
  let downloads = 0;

  async function open(version: string): Promise<RulePackage> {
    if (!registry.isCached(version)) downloads++;
    const source = opened.get(version) ?? (await registry.open(version));
    opened.set(version, source);
    return source;
  }

  async function look(version: string): Promise<void> {
    let contents = registry.isCached(version) ? undefined : await registry.listing(version);
    if (!contents) {
      const source = await open(version);
      contents = (ruleId) => source.versions(ruleId);
    }
    seen.set(version, contents);
    for (const hunt of hunts) narrow(hunt, releases.indexOf(version), contents);
  }

  const isFound = (hunt: Hunt): boolean =>
    [...seen.values()].some((contents) => holds(contents, hunt));
  const unfound = (): Hunt[] => hunts.filter((hunt) => !isFound(hunt));
  for (const version of releases.filter((each) => registry.isCached(each)).reverse()) {
    if (unfound().length > 0) await look(version);
  }
  const free = new Set(seen.keys());
  // While looking costs no download, a release that holds more of the bases is worth looking for.
  const wanted = (): Hunt[] =>
    downloads > 0 || bestCover(hunts, seen, free).length + unfound().length <= 1
      ? unfound()
      : hunts;
  for (
    let looks = 0;
    looks < SEARCH_LIMITS.listings && downloads < SEARCH_LIMITS.downloads;
    looks++
  ) {
    const isNew = (index: number): boolean => !seen.has(releases[index] ?? '');
    const next = mostPromising(unfound(), isNew) ?? mostPromising(wanted(), isNew);
    if (next === undefined) break;
    await look(releases[next] ?? '');
  }

  const fetched: RulePackage[] = [];
  for (const version of bestCover(hunts, seen, new Set(opened.keys()))) {
    if (opened.has(version) || downloads < SEARCH_LIMITS.downloads)
      fetched.push(await open(version));
  }
  return fetched;
}

function holds(contents: Contents, { rule_id, version }: MissingBase): boolean {
  return contents(rule_id).includes(version);
}

/** A release that lacks the rule is older than the rule, since the newest has it. */
function narrow(hunt: Hunt, index: number, contents: Contents): void {
  if (holds(contents, hunt)) return;
  if (Math.max(0, ...contents(hunt.rule_id)) < hunt.version)
    hunt.low = Math.max(hunt.low, index + 1);
  else hunt.high = Math.min(hunt.high, index - 1);
}

/** The middle of the stretch in which the most bases may be. */
function mostPromising(
  hunts: readonly Hunt[],
  isNew: (index: number) => boolean,
): number | undefined {
  const weights = new Map<number, number>();
  for (const hunt of hunts) {
    for (let index = hunt.low; index <= hunt.high; index++) {
      if (isNew(index)) weights.set(index, (weights.get(index) ?? 0) + weightOf(hunt));
    }
  }
  const most = Math.max(...weights.values());
  const best = [...weights.keys()]
    .filter((index) => weights.get(index) === most)
    .sort((a, b) => a - b);
  return best[Math.floor(best.length / 2)];
}

/** Only a tuned rule waits for its base. */
function weightOf({ isTuned }: MissingBase): number {
  return isTuned ? 1000 : 1;
}

/** The releases that together hold all that was found: those at hand, then the fullest first. */
function bestCover(
  hunts: readonly Hunt[],
  seen: ReadonlyMap<string, Contents>,
  atHand: ReadonlySet<string>,
): string[] {
  const chosen: string[] = [];
  let left = hunts;
  for (;;) {
    const [best] = [...seen]
      .map(([version, contents]) => {
        const held = left.filter((hunt) => holds(contents, hunt));
        return { version, contents, gain: held.reduce((sum, hunt) => sum + weightOf(hunt), 0) };
      })
      .filter(({ gain }) => gain > 0)
      .sort(
        (a, b) => Number(atHand.has(b.version)) - Number(atHand.has(a.version)) || b.gain - a.gain,
      );
    if (!best) return chosen;
    chosen.push(best.version);
    left = left.filter((hunt) => !holds(best.contents, hunt));
  }
}
