// Upgrades the rules of one input, and reports on it.
import { checkArgument, InputError } from '../input-error.ts';
import { compareRule } from '../merge/compare.ts';
import { worstConflict } from '../merge/diff.ts';
import { isList, jsonEqual, objectOf } from '../rule/json.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { quote } from '../wording.ts';
import { revisionOf } from './assemble.ts';
import { createCatalog, type Catalog, type RulePackage } from './catalog.ts';
import { compareCopy, type Update } from './copies/compare-copy.ts';
import { checkLinks, CopySearch } from './copies/copy-search.ts';
import type { Match } from './copies/find-origin.ts';
import { linkOf, withLink } from './copies/link.ts';
import { decide, type Decision } from './decide.ts';
import { attackWarnings } from './file-base.ts';
import { Findings } from './findings.ts';
import { selectRules, type InputRule, type RuleInput } from './input.ts';
import { checkOptions, type UpgradeOptions } from './options.ts';
import type { Resolution } from './picks.ts';
import type { Report, ReportError, RuleReport } from './report.ts';
import { parseResolutions } from './request.ts';
import { resolvedQueryWarnings } from './resolved-queries.ts';
import { standingOfCopy, standingOfEntry, type Standing } from './survey.ts';
import type { Upgraded } from './upgrade-rule.ts';

export interface UpgradeResult {
  readonly report: Report;
  /** The rules that were upgraded, or given a link, by `rule_id`. */
  readonly upgraded: ReadonlyMap<string, Rule>;
}

interface Run {
  readonly catalog: Catalog;
  readonly options: UpgradeOptions;
  readonly resolutions: ReadonlyMap<string, Resolution>;
  readonly found: Findings;
  readonly search: CopySearch;
}

/** What `upgradeRules` would do. */
export function reviewRules(
  input: RuleInput,
  packages: readonly RulePackage[],
  options: UpgradeOptions = {},
): Report {
  return upgradeRules(input, packages, options).report;
}

/** Upgrades every rule that needs no decision. It changes none of its arguments. */
export function upgradeRules(
  input: RuleInput,
  packages: readonly RulePackage[],
  options: UpgradeOptions = {},
): UpgradeResult {
  checkArguments(input, packages);
  checkOptions(options);
  const resolutions = parseResolutions(options.resolutions ?? []);
  const sources = input.vendorRules ? [...packages, input.vendorRules] : packages;
  if (sources.length === 0) {
    throw new InputError({
      code: 'invalid',
      reason: 'There is no package to upgrade to.',
      remedy:
        "Give a release of the vendor's rules: --package security_detection_engine-VERSION.zip",
    });
  }
  const catalog = createCatalog(sources);
  checkLinks(
    input.rules.map(({ rule }) => rule),
    catalog,
    options,
  );
  const { selected, warnings } = selectRules(input, options);
  const found = new Findings(input);
  found.errors.push(...strayResolutions(resolutions, input));
  const search = new CopySearch(
    selected.map(({ rule }) => rule),
    catalog,
    options,
  );
  const byId = new Map(resolutions.map((resolution) => [resolution.rule_id, resolution]));
  const run = { catalog, options, found, search, resolutions: byId };

  for (const [done, entry] of selected.entries()) {
    options.onProgress?.(done, selected.length);
    visit(entry, standingOfEntry(entry, catalog), run);
  }
  found.warnings.push(...attackWarnings(selected, sources));
  const matches = search.finish(sources);
  for (const entry of selected) {
    const match = matches.get(entry.rule);
    if (match) visitCopy(entry, match, run);
    recordLink(entry.rule, match, run);
  }
  for (const warning of [...warnings, ...sources.flatMap((source) => source.warnings)]) {
    found.warnings.push(warning);
  }
  return { report: found.report(), upgraded: found.changed };
}

function checkArguments(input: unknown, packages: unknown): void {
  checkArgument('file', input, isList(objectOf(input).errors), 'what readRules gives');
  const areOpen = isList(packages) && packages.every((source) => 'latest' in objectOf(source));
  checkArgument('packages', packages, areOpen, 'a list of what openPackage gives');
}

function strayResolutions(resolutions: readonly Resolution[], input: RuleInput): ReportError[] {
  const ids = new Set(input.rules.map(({ rule }) => rule.rule_id));
  return resolutions
    .filter(({ rule_id }) => !ids.has(rule_id))
    .map(({ rule_id }) => ({
      message: `There is a resolution for ${quote(rule_id)}, but no rule with that rule_id was read. Correct the id, or delete the resolution.`,
    }));
}

const OBSTACLES = {
  unversioned:
    'is prebuilt but has no version, so its base cannot be found. Add the vendor version that it came from.',
  damaged: 'has a damaged file in the newest package. Download the package again.',
} as const;

function visit(entry: InputRule, standing: Standing, run: Run): void {
  const { found } = run;
  const { rule_id = '', name } = entry.rule;
  switch (standing.kind) {
    case 'update':
      return update(entry, standing, run);
    case 'retired':
      found.retired.push({ rule_id, name, ...(standing.reason && { reason: standing.reason }) });
      return;
    case 'unversioned':
    case 'damaged':
      return found.fail(entry, `The rule ${quote(name)} ${OBSTACLES[standing.kind]}`);
    case 'ahead':
    case 'namesake':
    case 'orphan':
      found.remarks[standing.kind].push(name);
      return;
    case 'settled':
      return;
  }
}

function visitCopy(entry: InputRule, match: Match, run: Run): void {
  const { found, options, catalog } = run;
  const { rule_id = '', name } = entry.rule;
  const { origin, evidence, isSure } = match;
  const list = isSure ? found.copies : found.suggestions;
  list.push({ rule_id, name, origin, origin_name: match.name, evidence });
  if (isSure && options.copies) visit(entry, standingOfCopy(entry.rule, origin, catalog), run);
}

/** A link that the user gave is written down even if the rule is not upgraded. */
function recordLink(rule: Rule, match: Match | undefined, { options, found }: Run): void {
  const { rule_id = '' } = rule;
  if (!Object.hasOwn(options.links ?? {}, rule_id) || found.changed.has(rule_id)) return;
  const link = match?.origin ?? null;
  if (jsonEqual(link, linkOf(rule))) return;
  found.changed.set(rule_id, { ...withLink(rule, link), revision: revisionOf(rule) + 1 });
}

function compare(
  { file }: InputRule,
  { current, target, origin, found }: Standing & { kind: 'update' },
  { catalog, options, search }: Run,
): Update {
  if (origin) return compareCopy({ copy: current, origin, target }, catalog, options);
  const base = found ? found.base : catalog.base(current);
  search.notice(base);
  search.notice(target);
  // An edit in git does not mark a rule as customized.
  const isCustomized = file !== undefined && !/\.ndjson$/i.test(file) ? true : undefined;
  const comparison = compareRule({ base, current, target }, { ...options, isCustomized });
  return { ...comparison, ownsCredits: file !== undefined, doubt: found?.doubt };
}

function update(entry: InputRule, standing: Standing & { kind: 'update' }, run: Run): void {
  const { options, found } = run;
  const { rule_id = '', name } = standing.current;
  const { target, resolution, obstacle } = aim(standing, run);
  const comparison = compare(entry, { ...standing, target }, run);
  const decision = obstacle ?? decide(comparison, options, resolution);

  if (decision.kind === 'upgraded') {
    found.changed.set(rule_id, decision.rule);
    found.warnings.push(...resolvedQueryWarnings(decision));
  }
  if (decision.kind === 'failed') found.fail(entry, decision.reason);
  found.rules.set(entry, {
    rule_id,
    name,
    from_version: comparison.current.version,
    to_version: target.version,
    ...(standing.origin && { origin: standing.origin }),
    has_base_version: comparison.base !== undefined,
    is_customized: comparison.isCustomized,
    conflict: worstConflict(Object.values(comparison.diff.fields)),
    result: decision.kind,
    ...(decision.kind !== 'upgraded' && { reason: decision.reason }),
    ...(decision.kind === 'skipped' && { undecided: decision.undecided }),
    ...(decision.kind === 'upgraded' && picksOf(decision)),
    overwritten: decision.kind === 'upgraded' ? decision.overwritten : [],
    fields: comparison.diff.fields,
  });
}

function picksOf({ picks }: Upgraded): Pick<RuleReport, 'picks'> {
  return Object.keys(picks).length > 0 ? { picks } : {};
}

/** A resolution that names a version holds for that version only, and leads to it. */
function aim(
  { current, target: latest, origin }: Standing & { kind: 'update' },
  { catalog, resolutions, found }: Run,
): { target: StoredRule; resolution?: Resolution | undefined; obstacle?: Decision } {
  const resolution = resolutions.get(current.rule_id ?? '');
  if (resolution?.version === undefined || resolution.version === latest.version) {
    return { target: latest, resolution };
  }
  const subject = `The resolution for ${quote(current.name)} is for version ${resolution.version}`;
  if (resolution.version <= (origin ? (origin.version ?? 0) : current.version)) {
    found.warnings.push(`${subject}, which the rule has reached, so it was not used.`);
    return { target: latest };
  }
  const target = catalog.target(origin?.rule_id ?? resolution.rule_id, resolution.version);
  if (!target) {
    const reason = `${subject}, which is in none of the packages. Review it against version ${latest.version}.`;
    return { target: latest, obstacle: { kind: 'skipped', reason, undecided: [] } };
  }
  found.warnings.push(`${subject}, not the newest, ${latest.version}. Run again on the output.`);
  return { target, resolution };
}
