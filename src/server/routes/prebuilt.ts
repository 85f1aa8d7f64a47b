// The state of the prebuilt rules, going back to the base, and the legacy pair of routes.
import * as z from 'zod';
import { natural, positive, string, strings } from '../../rule/schemas.ts';
import { revert } from '../../service/bulk.ts';
import { install } from '../../service/install.ts';
import { readBaseVersion } from '../../service/rules.ts';
import { legacyStatus, prebuiltStatus, reviewDeprecated } from '../../service/standing.ts';
import { upgradeUnasked } from '../../service/upgrade.ts';
import { route } from '../route.ts';
import { counts, flag, orEmpty, rule } from '../shapes.ts';
import { PREBUILT, RULES } from '../../manage/kibana-paths.ts';
import { answerBulk, bulkAnswer } from './common.ts';
import { ruleDiff } from './upgrade.ts';

const STATS = ['installed', 'to_install', 'to_upgrade', 'total_in_package', 'deprecated'];
const LEGACY = ['installed', 'not_installed', 'not_updated'];

export const prebuiltRoutes = [
  route({
    method: 'GET',
    path: `${PREBUILT}/status`,
    summary: 'Count the installed, installable and upgradable rules',
    access: 'viewer',
    query: z.object({ copies: flag }),
    response: z.object({
      stats: counts(...STATS.map((name) => `num_prebuilt_rules_${name}`)),
      aggregated_fields: z.object({ upgradeable_rules: z.object({ tags: strings }) }),
    }),
    handle: ({ call, query }) => prebuiltStatus(call, query.copies),
  }),
  route({
    method: 'GET',
    path: `${PREBUILT}/base_version`,
    summary: 'Compare a rule with its base',
    access: 'viewer',
    query: z.object({ id: string }),
    response: z.object({ base_version: rule, current_version: rule, diff: ruleDiff }),
    handle: ({ call, query }) => readBaseVersion(call, query.id),
  }),
  route({
    method: 'POST',
    path: `${PREBUILT}/revert`,
    summary: 'Take a rule back to its base',
    access: 'editor',
    body: z.object({ id: string, revision: natural, version: positive }),
    response: bulkAnswer,
    handle: async ({ call, body, reply }) =>
      answerBulk(reply, await revert(call, body), 'Rule reversion'),
  }),
  route({
    method: 'POST',
    path: `${PREBUILT}/deprecation/_review`,
    summary: 'List the installed rules that the vendor has retired',
    access: 'viewer',
    body: orEmpty(z.object({ ids: strings.optional() })),
    response: z.object({
      rules: z.array(
        z.object({
          id: string,
          rule_id: string,
          name: string,
          deprecated_reason: string.optional(),
        }),
      ),
    }),
    handle: ({ call, body }) => reviewDeprecated(call, body.ids),
  }),
  route({
    method: 'GET',
    path: `${RULES}/prepackaged/_status`,
    summary: 'Count the prebuilt rules, for older clients',
    access: 'viewer',
    response: counts(
      'rules_custom_installed',
      ...LEGACY.flatMap((name) => [`rules_${name}`, `timelines_${name}`]),
    ),
    handle: ({ call }) => legacyStatus(call),
  }),
  route({
    method: 'PUT',
    path: `${RULES}/prepackaged`,
    summary: 'Install every new rule, and upgrade every rule that loses no tuning',
    access: 'editor',
    response: counts(
      'rules_installed',
      'rules_updated',
      'timelines_installed',
      'timelines_updated',
    ),
    handle: async ({ call }) => ({
      rules_installed: (await install(call)).done.length,
      rules_updated: (await upgradeUnasked(call)).done.length,
      timelines_installed: 0,
      timelines_updated: 0,
    }),
  }),
];
