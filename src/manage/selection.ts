// The filters of the two reviews. `upgrade/_perform` takes those of the upgrade review.
import * as z from 'zod';
import { saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { listOf } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { matchesFilter } from '../upgrade/filter.ts';
import { FILTER_LIMITS, kqlFilter, type KqlFilter } from './kql-filter.ts';
import type { Listing } from './listing.ts';
import { CHANGES, CONFLICTS, type Verdict } from './review.ts';

const term = z.string().max(1000);
const tags = z.array(z.string()).max(FILTER_LIMITS.values);
const kqlKeys = { term: z.string().optional(), mode: z.literal('KQL').optional() };

export const search = z.object({ term, mode: z.literal('legacy').optional() });

function oneOrMore<T extends string>(values: readonly T[]): z.ZodOptional<z.ZodType<T | T[]>> {
  const one = z.enum(values);
  return z.union([one, z.array(one)]).optional();
}

export const updateFilter = z.object({
  name: term.optional(),
  tags: tags.optional(),
  customization_status: z.enum(['CUSTOMIZED', 'NOT_CUSTOMIZED']).optional(),
  rule_ids: z.array(z.string()).optional(),
  ...kqlKeys,
  enabled: z.boolean().optional(),
  conflict: oneOrMore(CONFLICTS),
  change: oneOrMore(CHANGES),
  lossless: z.boolean().optional(),
  has_base_version: z.boolean().optional(),
});

export interface UpdateQuery {
  readonly copies?: boolean | undefined;
  readonly filter?: z.infer<typeof updateFilter> | undefined;
  readonly search?: z.infer<typeof search> | undefined;
}

export interface UpdateSelection extends KqlFilter {
  /** Whether linked copies count as updates. */
  readonly copies?: boolean | undefined;
  /** Undefined when verdicts make no difference, so that none need be worked out. */
  readonly byVerdict?: ((verdict: Verdict, rule: Rule) => boolean) | undefined;
}

/** People take the target for all that is not customized, so tuning with no mark counts too. */
export function countsAsCustomized(verdict: Verdict, rule: Rule): boolean {
  return verdict.is_customized || (saysPrebuilt(rule) === true && saysCustomized(rule));
}

export function updateSelection(query: UpdateQuery): UpdateSelection {
  return { ...testsOf(query), copies: query.copies };
}

function testsOf({ filter = {}, search: words }: UpdateQuery): UpdateSelection {
  if (filter.rule_ids) {
    const ids = new Set<unknown>(filter.rule_ids);
    return { test: (rule) => ids.has(rule.rule_id), isListed: true };
  }
  const { test, isListed } = kqlFilter(filter.term ?? '');
  const { enabled, lossless, has_base_version: hasBase, customization_status: status } = filter;
  const byRule = (rule: Rule): boolean =>
    (enabled === undefined || rule.enabled === enabled) &&
    matchesFilter(rule, { name: filter.name, tags: filter.tags }) &&
    matchesFilter(rule, { name: words?.term }) &&
    test(rule);

  const [conflicts, changes] = [[filter.conflict ?? []].flat(), [filter.change ?? []].flat()];
  if (conflicts.length + changes.length === 0 && (lossless ?? hasBase ?? status) === undefined)
    return { test: byRule, isListed };
  const byVerdict = (verdict: Verdict, rule: Rule): boolean =>
    (!status || countsAsCustomized(verdict, rule) === (status === 'CUSTOMIZED')) &&
    (conflicts.length === 0 || conflicts.includes(verdict.conflict)) &&
    (changes.length === 0 || changes.includes(verdict.change)) &&
    (lossless === undefined || verdict.lossless === lossless) &&
    (hasBase === undefined || verdict.has_base_version === hasBase);
  return { test: byRule, isListed, byVerdict };
}

const included = z.object({ include: z.object({ values: tags }).optional() }).optional();

export const installFilter = z.object({
  fields: z.object({ name: included, tags: included }).optional(),
  ...kqlKeys,
});

export interface InstallQuery {
  readonly filter?: z.infer<typeof installFilter> | undefined;
  readonly search?: z.infer<typeof search> | undefined;
}

export function installSelection({
  filter = {},
  search: words,
}: InstallQuery): (rule: Listing) => boolean {
  const { test } = kqlFilter(filter.term ?? '', 'security-rule');
  const names = (filter.fields?.name?.include?.values ?? []).map((name) => name.toLowerCase());
  const rest = { name: words?.term, tags: filter.fields?.tags?.include?.values };
  return (rule) =>
    (names.length === 0 || names.some((name) => rule.name.toLowerCase().includes(name))) &&
    matchesFilter(rule, rest) &&
    test(rule);
}

export const RULE_FACETS = ['tags', 'severity', 'type', 'enabled', 'isCustomized'] as const;

export function facetOf(rule: Listing, facet: string): unknown {
  return facet === 'tags' ? listOf(rule.tags) : rule[facet];
}
