// Which vendor version a rule came from, when its own number cannot be trusted. A wrong guess would
// pass old changes of the vendor's off as tuning, so in doubt there is no base.
import { groupBy } from '../../group-by.ts';
import { sameKey } from '../../rule/diffable.ts';
import { DRIFTING_KEYS } from '../../rule/fields.ts';
import { unique } from '../../rule/json.ts';
import type { StoredRule } from '../../rule/rule.ts';
import { listed } from '../../wording.ts';
import { refilled } from './duplication.ts';
import {
  countOf,
  differences,
  sizeOf,
  traitsReader,
  type Difference,
  type Traits,
} from './traits.ts';

export interface BaseFinding {
  readonly base: StoredRule | undefined;
  readonly evidence: string;
}

interface Measured {
  readonly rule: StoredRule;
  readonly traits: Traits;
  /** From the user's rule to this version. */
  readonly differences: readonly Difference[];
  readonly distance: number;
}

/** Tuning mostly adds. A rule that lacks more words than this may be older than the version. */
export const FEW_WORDS = 6;

/** Anyone who tunes a query adds these. */
const COMMON = /^(?:and|or|not|where|in~?|like~?|[^\p{L}\p{N}]+)$/iu;

/** Oldest first. */
export function measure(rule: StoredRule, versions: readonly StoredRule[]): Measured[] {
  const traitsOf = traitsReader();
  const own = traitsOf(rule);
  return versions
    .map((version) => {
      const filled = refilled(rule, version);
      const traits = traitsOf(version);
      const found = differences(own, traits).filter(({ key }) => filled[key] === rule[key]);
      return { rule: version, traits, differences: found, distance: sizeOf(found) };
    })
    .sort((a, b) => a.rule.version - b.rule.version);
}

/** `versions` are all known versions of one vendor rule, at least one. */
export function findBase(rule: StoredRule, versions: readonly StoredRule[]): BaseFinding {
  const all = measure(rule, versions);
  const least = Math.min(...all.map(({ distance }) => distance));
  const tied = all.filter(({ distance }) => distance === least);
  // A small change of the user's may be one that the vendor made later too.
  const named = all.find(
    ({ rule: { version }, distance }) =>
      version === rule.version &&
      (distance === least ||
        (version > 1 &&
          tied.every((later) => version < later.rule.version) &&
          distance <= least + FEW_WORDS)),
  );
  const best = named ?? closestInDrift(rule, tied);
  const nearest = best.rule;
  const subject = `version ${nearest.version}`;
  const clash = named ? undefined : clashWithNumber(rule, best, all);
  if (best.distance === 0) {
    const evidence = `Its content is that of ${subject}.`;
    return clash
      ? { base: undefined, evidence: `${evidence} ${clash}` }
      : { base: nearest, evidence };
  }
  const keys = listed(unique(best.differences.map(({ key }) => key)).sort());
  const head = `It is nearest to ${subject}, and differs from it in ${keys}.`;
  const place = placeOf(best, all);
  // Tools reset the number to 1, so that one shows nothing.
  const isNamed = named !== undefined && rule.version > 1;
  const doubt = isNamed ? doubtAboutNumber(best, place) : (clash ?? doubtAboutContent(best, place));
  if (doubt) return { base: undefined, evidence: `${head} ${doubt}` };
  const reason = isNamed ? 'It has that number too.' : 'No version before or after it fits.';
  return { base: nearest, evidence: `${head} ${reason}` };
}

/** Whether the rule's own number tells another story that could be true. */
function clashWithNumber(
  rule: StoredRule,
  best: Measured,
  all: readonly Measured[],
): string | undefined {
  if (rule.version <= 1) return undefined;
  const own = all.find((entry) => entry.rule.version === rule.version);
  if (own) {
    const mayBeUndone = own.distance <= best.distance + FEW_WORDS;
    return mayBeUndone
      ? `But it has the number ${rule.version}, and you may have undone that version's change.`
      : undefined;
  }
  const isAlike = DRIFTING_KEYS.every((key) => sameKey(refilled(rule, best.rule), best.rule, key));
  const isBeyond = all.every((entry) => entry.rule.version < rule.version);
  // A number above all is none of the vendor's, if later versions are known and do not fit.
  if (best.distance === 0 ? isAlike || isBeyond : isBeyond && best !== all.at(-1)) return undefined;
  return `Its own number, ${rule.version}, is in none of the packages.`;
}

/** Versions often differ in nothing but what is no evidence. The last of those that fit best wins. */
function closestInDrift(rule: StoredRule, tied: readonly Measured[]): Measured {
  const fit = ({ rule: version }: Measured): number =>
    DRIFTING_KEYS.filter((key) => sameKey(rule, version, key)).length;
  return tied.reduce((best, next) => (fit(next) >= fit(best) ? next : best));
}

/** Where a version stands among the known ones. */
interface Place {
  /** The numbers of the versions that have its content. */
  readonly same: readonly number[];
  readonly others: readonly Measured[];
  readonly before: Measured | undefined;
  /** Whether the version just before it is unknown. */
  readonly hasGapBefore: boolean;
}

function placeOf(best: Measured, all: readonly Measured[]): Place {
  const others = all.filter(({ traits }) => differences(traits, best.traits).length > 0);
  const same = all.filter((entry) => !others.includes(entry)).map(({ rule }) => rule.version);
  const first = Math.min(...same);
  const before = others.findLast(({ rule }) => rule.version < first);
  return { same, others, before, hasGapBefore: first > 1 && before?.rule.version !== first - 1 };
}

const OLDER = 'It may come from an older version, which is in none of the packages.';

/** Kibana used to raise the number with each edit, so it may point too late, but never too early. */
function doubtAboutNumber(best: Measured, { before, hasGapBefore }: Place): string | undefined {
  if (!hasGapBefore) return undefined;
  if (before) return leansTo(before, best) ? between(before, best) : undefined;
  return lacksMuch(best) ? OLDER : undefined;
}

function doubtAboutContent(best: Measured, place: Place): string | undefined {
  const { same, others, before, hasGapBefore } = place;
  const lacksAny = best.differences.some(
    ({ word, counts: [own] }) => own === 0 && !COMMON.test(word),
  );
  if (hasGapBefore && (!before || lacksAny)) return OLDER;
  const rival = others.find((other) => other.distance === best.distance || leansTo(other, best));
  if (rival) return between(rival, best);
  const known = [...same, ...others.map((other) => other.rule.version)];
  if (best.rule.version === Math.max(...known) && best.distance > 10 * FEW_WORDS) {
    return 'It may come from a later version, which is in none of the packages.';
  }
  const isFar = lacksMuch(best) && unique(best.differences.map(({ key }) => key)).length > 2;
  return isFar ? 'It lacks too much of that version to be sure.' : undefined;
}

function lacksMuch({ differences: found }: Measured): boolean {
  return found.filter(({ counts: [own] }) => own === 0).length > FEW_WORDS;
}

function between(other: Measured, best: Measured): string {
  return `But in part it is like version ${other.rule.version} rather than ${best.rule.version}.`;
}

/** Whether some of what would count as tuning is just how another version has it. */
function leansTo({ traits }: Measured, best: Measured): boolean {
  const isShared = (difference: Difference): boolean => {
    const [own, nearest] = difference.counts;
    return Math.sign(countOf(traits, difference) - nearest) === Math.sign(own - nearest);
  };
  const telling = best.differences.filter(({ word }) => !COMMON.test(word));
  return [...groupBy(telling, ({ key }) => key).values()].some((words) => {
    const shared = words.filter(isShared);
    // A few words can be shared by chance, unless they are most of the change.
    const whole = shared.filter(({ counts }) => counts.includes(0));
    return shared.length > words.length / 2 || whole.length > FEW_WORDS / 2;
  });
}
