import * as z from 'zod';
import { installFilter, search } from '../../manage/selection.ts';
import { natural, positive, string, strings } from '../../rule/schemas.ts';
import { install, reviewInstallation } from '../../service/install.ts';
import { RuleList } from '../../service/rule-list.ts';
import { route } from '../route.ts';
import { failures, order, orEmpty, rules, summary } from '../shapes.ts';
import { PREBUILT } from '../../manage/kibana-paths.ts';
import { aggregations, reviewKeys, reviewPage } from './common.ts';

const sort = z.object({
  field: z.enum(['name', 'risk_score', 'severity']),
  order: order.default('asc'),
});

export const installationRoutes = [
  route({
    method: 'POST',
    path: `${PREBUILT}/installation/_review`,
    summary: "List the vendor's rules that are not installed",
    access: 'viewer',
    body: orEmpty(
      z.object({
        ...reviewKeys(1),
        sort: z
          .array(sort)
          .max(10)
          .default([{ field: 'name', order: 'asc' }]),
        filter: installFilter.optional(),
        search: search.optional(),
        aggregations: aggregations(['tags', 'severity']),
      }),
    ),
    response: reviewPage.extend({
      stats: z.object({ num_rules_to_install: natural, tags: strings }),
      rules,
    }),
    handle: ({ call, body }) => reviewInstallation(call, body),
  }),
  route({
    method: 'POST',
    path: `${PREBUILT}/installation/_perform`,
    summary: "Install the vendor's rules",
    access: 'editor',
    body: z.discriminatedUnion('mode', [
      z.object({ mode: z.literal('ALL_RULES') }),
      z.object({
        mode: z.literal('SPECIFIC_RULES'),
        rules: z.array(z.object({ rule_id: string, version: positive })).min(1),
      }),
    ]),
    response: z.object({
      summary,
      results: z.object({
        created: rules,
        skipped: z.array(z.object({ rule_id: string, reason: z.literal('ALREADY_INSTALLED') })),
      }),
      errors: failures,
    }),
    async handle({ call, body }) {
      const tally = await install(call, body.mode === 'SPECIFIC_RULES' ? body.rules : undefined);
      const results = { created: new RuleList(call, tally.done), skipped: tally.skipped };
      return { summary: tally.summary, results, errors: tally.errors };
    },
  }),
];
