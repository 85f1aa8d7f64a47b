// Whether a custom rule is a copy of one of its candidates, and how sure that is.
import { listOf } from '../../rule/json.ts';
import type { StoredRule } from '../../rule/rule.ts';
import { listed, quote } from '../../wording.ts';
import { withoutSuffix } from './duplication.ts';
import { findBase } from './find-base.ts';
import type { Origin } from './link.ts';
import { wordsOf } from './traits.ts';

export interface Match {
  readonly origin: Origin;
  /** The origin's name, in the version that is most like the rule. */
  readonly name: string;
  /** A match that is not sure is only suggested. */
  readonly isSure: boolean;
  readonly evidence: readonly string[];
}

function pairs(text: string): Set<string> {
  const words = wordsOf(text);
  return new Set(words.length < 2 ? words : words.slice(1).map((word, i) => `${words[i]} ${word}`));
}

function logicOf({
  query,
  machine_learning_job_id: jobs,
  threat_query,
  threat_mapping,
}: StoredRule): string {
  return [query, ...listOf(jobs), threat_query, JSON.stringify(threat_mapping)].join(' ');
}

function textOf(value: unknown): string {
  return [value].flat().join('\n');
}

/**
 * The parts that people write anew for each rule, each with how it is cut up. ATT&CK data and tags
 * are common property.
 */
const PARTS = {
  name: [(rule) => withoutSuffix(rule.name), (text) => new Set(wordsOf(text))],
  description: [(rule) => textOf(rule.description), pairs],
  query: [logicOf, pairs],
  'investigation guide': [(rule) => textOf(rule.note), pairs],
  'list of references': [(rule) => textOf(rule.references), (text) => new Set(text.match(/.+/g))],
  'list of false positives': [(rule) => textOf(rule.false_positives), pairs],
} satisfies Record<string, [(rule: StoredRule) => string, (text: string) => Set<string>]>;

type Part = keyof typeof PARTS;
const PART_NAMES = Object.keys(PARTS) as Part[];

/** How much of the vendor's part the rule holds, and how alike the two are, each from 0 to 1. */
type Likeness = Record<Part, { readonly held: number; readonly alike: number }>;

interface Candidate {
  readonly versions: readonly StoredRule[];
  readonly vendor: StoredRule;
  readonly likeness: Likeness;
  readonly score: number;
}

/** Most versions of a rule share most parts, so each text is compared once. */
function comparerOf(rule: StoredRule, part: Part): (vendor: StoredRule) => Likeness[Part] {
  const [read, cut] = PARTS[part];
  const mine = cut(read(rule));
  const whole = mine.size > 0 ? 1 : 0;
  const known = new Map([[read(rule), { held: whole, alike: whole }]]);
  function compare(text: string): Likeness[Part] {
    const theirs = cut(text);
    const shared = [...theirs].filter((item) => mine.has(item)).length;
    return {
      held: shared / (theirs.size || 1),
      alike: (2 * shared) / (mine.size + theirs.size || 1),
    };
  }
  return (vendor) => {
    const text = read(vendor);
    const found = known.get(text) ?? compare(text);
    known.set(text, found);
    return found;
  };
}

function raterOf(
  rule: StoredRule,
): (vendor: StoredRule, versions: readonly StoredRule[]) => Candidate {
  const comparers = PART_NAMES.map((part) => [part, comparerOf(rule, part)] as const);
  return (vendor, versions) => {
    const likeness = Object.fromEntries(
      comparers.map(([part, compare]) => [part, compare(vendor)]),
    ) as Likeness;
    const { name, description, query } = likeness;
    const rest = PART_NAMES.slice(3).reduce((sum, part) => sum + likeness[part].alike, 0);
    const score = name.held + 2 * description.alike + 2 * query.alike + rest / 3;
    return { versions, vendor, likeness, score };
  };
}

/** The runner-up must score this much less. */
const MARGIN = 0.15;

/** `candidates` holds all known versions of each vendor rule that is worth a look. */
export function findOrigin(
  rule: StoredRule,
  candidates: readonly (readonly StoredRule[])[],
): Match | undefined {
  const rate = raterOf(rule);
  const [best, second] = candidates
    .flatMap((versions) =>
      versions
        .map((vendor) => rate(vendor, versions))
        .sort((a, b) => b.score - a.score)
        .slice(0, 1),
    )
    .sort((a, b) => b.score - a.score);
  if (!best || !isWorthSuggesting(rule, best)) return undefined;

  const { base, evidence } = findBase(rule, best.versions);
  const rival = second && second.score > best.score - MARGIN ? second : undefined;
  const doubt = rival
    ? `It is about as much like ${quote(rival.vendor.name)}.`
    : doubtAbout(rule, best);
  return {
    origin: { rule_id: best.vendor.rule_id ?? '', ...(base && { version: base.version }) },
    name: best.vendor.name,
    isSure: doubt === undefined,
    evidence: [...likenessOf(best), evidence, ...(doubt ? [doubt] : [])],
  };
}

function creditsVendor(rule: StoredRule, vendor: StoredRule): boolean {
  const authors = listOf(vendor.author);
  const sharesAuthor = listOf(rule.author).some((author) => authors.includes(author));
  return sharesAuthor || (Boolean(rule.license) && rule.license === vendor.license);
}

function isWorthSuggesting(rule: StoredRule, { likeness, vendor }: Candidate): boolean {
  const { name, description, query } = likeness;
  const signs = [name.held >= 0.8, description.held >= 0.6, query.held >= 0.6];
  const count = signs.filter(Boolean).length;
  return count >= 2 || description.alike >= 0.9 || (count === 1 && creditsVendor(rule, vendor));
}

/** Vendor rules have siblings that differ in a few words, and the true origin may be absent. */
function doubtAbout(
  rule: StoredRule,
  { likeness, vendor, versions }: Candidate,
): string | undefined {
  const { name, description, query } = likeness;
  const hasName = name.held === 1;
  const hasDescription = description.held === 1;
  const hasQuery = query.held === 1;
  if (!creditsVendor(rule, vendor) && !(hasDescription && hasQuery)) {
    return "It has neither the vendor's author nor the licence, which a duplicate would keep.";
  }
  const stem = withoutSuffix(rule.name);
  if (stem !== rule.name && !hasQuery && !versions.some((version) => stem.endsWith(version.name))) {
    return `It is named as a duplicate of ${quote(stem)}, which may be a related rule that is in none of the packages.`;
  }
  if (hasDescription && (hasName ? query.alike >= 0.25 : query.held >= 0.6)) return undefined;
  if (hasName && name.alike === 1 && (hasQuery || description.held >= 0.6)) return undefined;
  return 'It may be a rule of its own, or a copy of a related rule that is in none of the packages.';
}

function likenessOf({ likeness }: Candidate): string[] {
  const shares = PART_NAMES.flatMap((part) => {
    const { held, alike } = likeness[part];
    if (held < 0.3) return [];
    if (alike === 1) return `the same ${part}`;
    return held === 1 ? `all of the ${part}` : `${Math.floor(held * 100)}% of the ${part}`;
  });
  return [`It has ${listed(shares)}.`];
}
