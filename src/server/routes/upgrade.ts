import * as z from 'zod';
import { refuseFaults } from '../../manage/refusal.ts';
import { CHANGES, CONFLICTS } from '../../manage/review.ts';
import { RULE_FACETS, search, updateFilter } from '../../manage/selection.ts';
import { boolean, natural, positive, string, strings } from '../../rule/schemas.ts';
import { reviewUpgrade } from '../../service/review.ts';
import { RuleList } from '../../service/rule-list.ts';
import { upgrade } from '../../service/upgrade.ts';
import { allRules, requestFaults, specificRules } from '../../upgrade/request.ts';
import { route } from '../route.ts';
import { counts, failures, order, orEmpty, rule, rules, summary } from '../shapes.ts';
import { PREBUILT } from '../../manage/kibana-paths.ts';
import { aggregations, dryRun, isDryRun, reviewKeys, reviewPage, sortField } from './common.ts';
import { origin } from './copies.ts';

const selection = { filter: updateFilter.optional(), search: search.optional() };
const sort = z.object({
  field: sortField('conflict', 'change').default('name'),
  order: order.default('asc'),
});
const conflict = z.enum(CONFLICTS);
const value = z.unknown().optional();

const fieldDiff = z.object({
  has_base_version: boolean,
  base_version: value,
  current_version: value,
  target_version: value,
  merged_version: value,
  diff_outcome: string,
  merge_outcome: z.enum(['CURRENT', 'TARGET', 'MERGED']),
  has_update: boolean,
  conflict,
  lossless: boolean,
  explanation: string,
  warnings: strings,
});

export const ruleDiff = counts(
  'num_fields_with_updates',
  'num_fields_with_conflicts',
  'num_fields_with_non_solvable_conflicts',
)
  .extend({ fields: z.record(string, fieldDiff) })
  .meta({ id: 'RuleDiff' });

const update = z.object({
  id: string,
  rule_id: string,
  version: positive,
  revision: natural,
  origin: origin.optional(),
  origin_name: string.optional(),
  has_base_version: boolean,
  conflict,
  change: z.enum(CHANGES),
  lossless: boolean,
  is_customized: boolean,
  current_rule: rule,
  target_rule: rule,
  diff: ruleDiff,
});

const STATS = [
  'to_upgrade_total',
  'with_conflicts',
  'with_non_solvable_conflicts',
  'with_lossless_conflicts',
  'customized_without_base',
];

export const upgradeRoutes = [
  route({
    method: 'POST',
    path: `${PREBUILT}/upgrade/_review`,
    summary: 'List the updates, each with its three-way diff',
    access: 'viewer',
    body: orEmpty(
      z.object({
        ...reviewKeys(0),
        ...selection,
        sort: z.union([sort, z.array(sort).max(10)]).default([]),
        stats: boolean.default(true),
        copies: boolean.optional(),
        aggregations: aggregations([...RULE_FACETS, 'conflict', 'change', 'lossless']),
      }),
    ),
    response: reviewPage.extend({
      stats: counts(...STATS.map((name) => `num_rules_${name}`))
        .extend({ tags: strings })
        .optional(),
      rules: z.array(update),
    }),
    handle: ({ call, body }) => reviewUpgrade(call, { ...body, sort: [body.sort].flat() }),
  }),
  route({
    method: 'POST',
    path: `${PREBUILT}/upgrade/_perform`,
    summary: 'Upgrade rules',
    access: 'editor',
    query: dryRun,
    // A filter key that was ignored would widen the upgrade.
    body: z.discriminatedUnion('mode', [
      allRules.extend({ ...selection, filter: updateFilter.strict().optional() }),
      specificRules,
    ]),
    response: z.object({
      summary,
      results: z.object({
        updated: rules,
        skipped: z.array(
          z.object({
            rule_id: string,
            reason: z.enum(['RULE_UP_TO_DATE', 'CONFLICT']),
            conflict: conflict.optional(),
          }),
        ),
      }),
      errors: failures,
      overwritten: z.array(z.object({ rule_id: string, name: string, fields: strings })).optional(),
      operation_id: string.optional(),
    }),
    async handle({ call, query, body }) {
      refuseFaults(requestFaults(body));
      const dry_run = isDryRun(query, body);
      const {
        summary: counted,
        done,
        skipped,
        errors,
        overwritten,
      } = await upgrade(call, { ...body, dry_run });
      return {
        summary: counted,
        results: { updated: new RuleList(call, done), skipped },
        errors,
        overwritten: overwritten.length > 0 ? overwritten : undefined,
        operation_id: done.length > 0 && !dry_run ? call.operationId : undefined,
      };
    },
  }),
];
