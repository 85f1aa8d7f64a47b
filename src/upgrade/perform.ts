// Kibana's `upgrade/_perform`, without the storing.
import type { Conflict, Strategy } from '../merge/diff.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import type { StoredRule } from '../rule/rule.ts';
import { revisionOf, type Stamp } from './assemble.ts';
import type { Catalog } from './catalog.ts';
import { originOf } from './copies/link.ts';
import { matchesFilter } from './filter.ts';
import { compareInstalled, lineageOf, updateOf } from './installed.ts';
import type { Resolution } from './picks.ts';
import type { RuleRequest, UpgradeRequest } from './request.ts';
import { upgradeRule } from './upgrade-rule.ts';

export interface UpgradeContext {
  readonly installed: readonly StoredRule[];
  readonly catalog: Catalog;
  readonly strategy?: Strategy;
  readonly stamp?: Stamp;
}

export type Skip = { readonly rule_id: string } & (
  | { readonly reason: 'RULE_UP_TO_DATE' }
  | { readonly reason: 'CONFLICT'; readonly conflict: Conflict }
);

export interface Failure {
  readonly message: string;
  readonly status_code: number;
  readonly rules: { readonly rule_id: string; readonly name?: string }[];
}

export interface Overwritten {
  readonly rule_id: string;
  readonly name: string;
  readonly fields: readonly string[];
}

export interface UpgradeResponse {
  readonly summary: Readonly<Record<'total' | 'succeeded' | 'skipped' | 'failed', number>>;
  readonly results: { readonly updated: StoredRule[]; readonly skipped: Skip[] };
  /** One for each distinct message. */
  readonly errors: Failure[];
  /** The updated rules that do not hold all of the user's tuning, if there are any. */
  readonly overwritten?: Overwritten[];
}

type Outcome =
  { updated: StoredRule; overwritten: readonly string[] } | { skipped: Skip } | { failed: Failure };

/** Rules are independent: one that fails stops no other. The caller stores `results.updated`. */
export function performUpgrade(request: UpgradeRequest, context: UpgradeContext): UpgradeResponse {
  const eligible = context.installed.filter(
    (rule) => saysPrebuilt(rule) || (request.copies && originOf(rule)),
  );
  const byId = new Map(eligible.map((rule) => [rule.rule_id, rule]));
  const outcomes =
    request.mode === 'SPECIFIC_RULES'
      ? request.rules.map((rule) => upgradeNamed(rule, byId.get(rule.rule_id), request, context))
      : eligible
          .filter((current) => matchesFilter(current, request.filter ?? {}))
          .flatMap((current) => upgradeToLatest(current, request, context) ?? []);
  return responseOf(outcomes);
}

export function revisionMismatch(current: StoredRule, sent: number): string | undefined {
  if (sent === revisionOf(current)) return undefined;
  return `Revision mismatch for rule_id ${current.rule_id}: expected ${revisionOf(current)}, got ${sent}`;
}

function upgradeNamed(
  asked: RuleRequest,
  current: StoredRule | undefined,
  request: UpgradeRequest,
  context: UpgradeContext,
): Outcome {
  const { rule_id, version } = asked;
  if (!current) {
    const message = `Rule with rule_id "${rule_id}" and version "${version}" not found`;
    return { failed: { message, status_code: 404, rules: [{ rule_id }] } };
  }
  const lineage = lineageOf(current);
  const target =
    version > lineage.version ? context.catalog.target(lineage.rule_id, version) : undefined;
  if (!target) return { skipped: { rule_id, reason: 'RULE_UP_TO_DATE' } };
  const message = revisionMismatch(current, asked.revision);
  if (message) {
    return { failed: { message, status_code: 409, rules: [{ rule_id, name: current.name }] } };
  }
  return upgradeTo({ current, target }, asked, request, context);
}

function upgradeToLatest(
  current: StoredRule,
  request: UpgradeRequest,
  context: UpgradeContext,
): Outcome | undefined {
  const target = updateOf(current, context.catalog);
  return (
    target && upgradeTo({ current, target }, { rule_id: current.rule_id ?? '' }, request, context)
  );
}

function upgradeTo(
  { current, target }: { current: StoredRule; target: StoredRule },
  { rule_id, pick_version, fields }: Resolution,
  request: UpgradeRequest,
  { catalog, strategy, stamp }: UpgradeContext,
): Outcome {
  const comparison = compareInstalled(current, target, catalog, { strategy });
  const choice = {
    pick: pick_version ?? request.pick_version ?? 'MERGED',
    fields,
    onConflict: request.on_conflict,
    isBulk: request.mode === 'ALL_RULES',
  };
  const result = upgradeRule(comparison, choice, stamp);
  switch (result.kind) {
    case 'upgraded':
      return { updated: result.rule, overwritten: result.overwritten };
    case 'skipped':
      return { skipped: { rule_id, reason: 'CONFLICT', conflict: result.conflict } };
    case 'refused': {
      const { message, status } = result;
      return { failed: { message, status_code: status, rules: [{ rule_id, name: current.name }] } };
    }
  }
}

function responseOf(outcomes: readonly Outcome[]): UpgradeResponse {
  const updated: StoredRule[] = [];
  const skipped: Skip[] = [];
  const errors = new Map<string, Failure>();
  for (const outcome of outcomes) {
    if ('updated' in outcome) updated.push(outcome.updated);
    else if ('skipped' in outcome) skipped.push(outcome.skipped);
    else {
      const known = errors.get(outcome.failed.message);
      if (known) known.rules.push(...outcome.failed.rules);
      else errors.set(outcome.failed.message, outcome.failed);
    }
  }
  const summary = {
    total: outcomes.length,
    succeeded: updated.length,
    skipped: skipped.length,
    failed: outcomes.length - updated.length - skipped.length,
  };
  const overwritten = outcomes.flatMap((outcome) => {
    if (!('updated' in outcome) || outcome.overwritten.length === 0) return [];
    const { rule_id = '', name } = outcome.updated;
    return { rule_id, name, fields: outcome.overwritten };
  });
  return {
    summary,
    results: { updated, skipped },
    errors: [...errors.values()],
    ...(overwritten.length > 0 && { overwritten }),
  };
}
