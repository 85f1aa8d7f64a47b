// Looks for the copies among the rules of one input.
import { InputError } from '../../input-error.ts';
import type { Rule, StoredRule } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { quote } from '../../wording.ts';
import type { Catalog, RulePackage } from '../catalog.ts';
import type { UpgradeOptions } from '../options.ts';
import type { Match } from './find-origin.ts';
import { matchOfContent, matchOfLink, mayBeCopy } from './judge-copy.ts';
import { linkOf, type Link } from './link.ts';
import { Shortlist } from './shortlist.ts';

export class CopySearch {
  readonly #catalog: Catalog;
  readonly #isThorough: boolean;
  readonly #custom = new Map<Rule, Link | undefined>();
  readonly #shortlist: Shortlist;

  constructor(rules: readonly Rule[], catalog: Catalog, { copies, links = {} }: UpgradeOptions) {
    this.#catalog = catalog;
    this.#isThorough = copies === true;
    const given = new Map(Object.entries(links));
    for (const rule of rules.filter((each) => mayBeCopy(each, catalog))) {
      const ruleId = rule.rule_id ?? '';
      const link = given.has(ruleId) ? given.get(ruleId) : linkOf(rule);
      this.#custom.set(rule, link);
    }
    const unlinked = [...this.#custom].filter(([, link]) => link === undefined);
    this.#shortlist = new Shortlist(unlinked.map(([rule]) => rule));
  }

  /** A vendor rule that was read anyway need not be read again. */
  notice(vendor: StoredRule | undefined): void {
    if (vendor) this.#shortlist.show(vendor);
  }

  /** A mere count of the copies looks only at the last version in each package. */
  finish(packages: readonly RulePackage[]): Map<Rule, Match> {
    for (const source of packages) {
      for (const ruleId of source.ruleIds()) {
        for (const version of source.versions(ruleId).slice(this.#isThorough ? 0 : -1)) {
          const asset = this.#shortlist.wants(ruleId, version) && source.find(ruleId, version);
          if (asset && asset.kind === 'rule') this.#shortlist.show(asset.rule);
        }
      }
    }
    const candidates = this.#shortlist.results();
    const matches = new Map<Rule, Match>();
    for (const [rule, link] of this.#custom) {
      const stored = storedForm(rule);
      const match =
        link === undefined
          ? matchOfContent(stored, candidates.get(rule) ?? [], this.#catalog)
          : link && matchOfLink(stored, link, this.#catalog);
      if (match) matches.set(rule, match);
    }
    return matches;
  }
}

export function checkLinks(
  rules: readonly Rule[],
  catalog: Catalog,
  { copies, links = {} }: UpgradeOptions,
): void {
  for (const [ruleId, link] of Object.entries(links)) {
    const problem = copies
      ? linkProblem(
          rules.find((rule) => rule.rule_id === ruleId),
          link,
          catalog,
        )
      : 'Links are used only when copies are upgraded. Add --copies.';
    if (problem === undefined) continue;
    throw new InputError({
      code: 'invalid',
      reason: `Cannot link ${quote(ruleId)}.`,
      remedy: problem,
    });
  }
}

/** Why a rule cannot have this link. */
export function linkProblem(
  rule: Rule | undefined,
  link: Link | undefined,
  catalog: Catalog,
): string | undefined {
  if (!rule) return 'No rule has that rule_id.';
  if (!mayBeCopy(rule, catalog))
    return 'It is a prebuilt rule, and only a custom rule can be a copy.';
  if (!link) return undefined;
  const known = catalog.versions(link.rule_id).map(({ version }) => version);
  if (known.length === 0) return `No package has a rule with the rule_id ${quote(link.rule_id)}.`;
  if (link.version === undefined || (Number.isInteger(link.version) && link.version > 0)) {
    const isAhead = (link.version ?? 0) > Math.max(...known);
    return isAhead
      ? `The packages have that rule only up to version ${Math.max(...known)}.`
      : undefined;
  }
  return 'A version is a whole number above 0.';
}
