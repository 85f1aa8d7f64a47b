// Upgrades the rules of one input, and reports on it.
import { InputError } from '../input-error.ts';
import { compareRule } from '../merge/compare.ts';
import { worstConflict } from '../merge/diff.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { counted, quote, quoteSome } from '../wording.ts';
import { createCatalog, type Catalog, type RulePackage } from './catalog.ts';
import { decide, type Decision } from './decide.ts';
import { selectRules, type RuleInput } from './input.ts';
import { checkOptions, type UpgradeOptions } from './options.ts';
import type { Resolution } from './picks.ts';
import type { Report, ReportError, RetiredRule, RuleReport } from './report.ts';
import { parseResolutions } from './request.ts';
import { standingOf } from './survey.ts';
import type { Upgraded } from './upgrade-rule.ts';

export interface UpgradeResult {
  readonly report: Report;
  /** The upgraded rules, by `rule_id`. */
  readonly upgraded: ReadonlyMap<string, Rule>;
}

/** What has been found so far. */
interface Findings {
  readonly rules: RuleReport[];
  readonly retired: RetiredRule[];
  readonly errors: ReportError[];
  readonly warnings: string[];
  readonly upgraded: Map<string, Rule>;
  readonly names: Record<'ahead' | 'namesake', string[]>;
}

interface Run {
  readonly catalog: Catalog;
  readonly options: UpgradeOptions;
  readonly resolutions: ReadonlyMap<string, Resolution>;
  readonly found: Findings;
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
  const found: Findings = {
    rules: [],
    retired: [],
    errors: [...input.errors, ...strayResolutions(resolutions, input)],
    warnings: [...input.warnings],
    upgraded: new Map(),
    names: { ahead: [], namesake: [] },
  };
  const run = {
    catalog,
    options,
    found,
    resolutions: new Map(resolutions.map((r) => [r.rule_id, r])),
  };

  const { selected, warnings } = selectRules(input, options);
  for (const [done, { rule, line }] of selected.entries()) {
    options.onProgress?.(done, selected.length);
    visit(rule, line, run);
  }
  for (const warning of [...warnings, ...sources.flatMap((source) => source.warnings)]) {
    found.warnings.push(warning);
  }
  return { report: reportOf(input, found), upgraded: found.upgraded };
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

function visit(rule: Rule, line: number, run: Run): void {
  const { found } = run;
  const { rule_id = '', name } = rule;
  const standing = standingOf(rule, run.catalog);
  switch (standing.kind) {
    case 'update':
      return update(standing.current, standing.target, line, run);
    case 'retired':
      found.retired.push({ rule_id, name, ...(standing.reason && { reason: standing.reason }) });
      return;
    case 'unversioned':
    case 'damaged':
      found.errors.push({ line, message: `The rule ${quote(name)} ${OBSTACLES[standing.kind]}` });
      return;
    case 'ahead':
    case 'namesake':
      found.names[standing.kind].push(name);
      return;
    case 'settled':
      return;
  }
}

function update(current: StoredRule, latest: StoredRule, line: number, run: Run): void {
  const { catalog, options, found } = run;
  const { rule_id = '', name } = current;
  const { target, resolution, obstacle } = aim(current, latest, run);
  const comparison = compareRule({ base: catalog.base(current), current, target }, options);
  const decision = obstacle ?? decide(comparison, options, resolution);

  if (decision.kind === 'upgraded') found.upgraded.set(rule_id, decision.rule);
  if (decision.kind === 'failed') found.errors.push({ line, message: decision.reason });
  found.rules.push({
    rule_id,
    name,
    from_version: current.version,
    to_version: target.version,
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
  current: StoredRule,
  latest: StoredRule,
  { catalog, resolutions, found }: Run,
): { target: StoredRule; resolution?: Resolution | undefined; obstacle?: Decision } {
  const resolution = resolutions.get(current.rule_id ?? '');
  if (resolution?.version === undefined || resolution.version === latest.version) {
    return { target: latest, resolution };
  }
  const subject = `The resolution for ${quote(current.name)} is for version ${resolution.version}`;
  if (resolution.version <= current.version) {
    found.warnings.push(`${subject}, which the rule has reached, so it was not used.`);
    return { target: latest };
  }
  const target = catalog.target(resolution.rule_id, resolution.version);
  if (!target) {
    const reason = `${subject}, which is in none of the packages. Review it against version ${latest.version}.`;
    return { target: latest, obstacle: { kind: 'skipped', reason, undecided: [] } };
  }
  found.warnings.push(`${subject}, not the newest, ${latest.version}. Run again on the output.`);
  return { target, resolution };
}

function reportOf(input: RuleInput, found: Findings): Report {
  const { rules, retired, errors, warnings, names } = found;
  if (names.ahead.length > 0) {
    warnings.push(
      `The newest package is older than ${counted(names.ahead.length, 'rule')} of yours: ${quoteSome(names.ahead)}. Add a newer package.`,
    );
  }
  if (names.namesake.length > 0) {
    warnings.push(
      `Left alone ${counted(names.namesake.length, 'custom rule')} with a vendor's rule_id: ${quoteSome(names.namesake)}. To upgrade such a rule, remove its "rule_source" and "immutable".`,
    );
  }
  const summary = {
    rules: input.rules.length,
    updates: rules.length,
    upgraded: found.upgraded.size,
    skipped: rules.filter(({ result }) => result === 'skipped').length,
    failed: errors.length,
  };
  errors.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  return { summary, rules, suggestions: [], retired, errors, warnings };
}
