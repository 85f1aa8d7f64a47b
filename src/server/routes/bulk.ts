import * as z from 'zod';
import { bulkEdit } from '../../manage/bulk-edits.ts';
import { Refusal } from '../../manage/refusal.ts';
import { objectOf } from '../../rule/json.ts';
import { boolean, string, strings } from '../../rule/schemas.ts';
import { bulkAction, targetedIds } from '../../service/bulk.ts';
import { exportRules } from '../../service/export.ts';
import { download } from '../answer.ts';
import { route } from '../route.ts';
import { RULES } from '../../manage/kibana-paths.ts';
import { answerBulk, bulkAnswer, dryRun, isDryRun } from './common.ts';

const MAX_EDITS = 100;

const target = z.object({
  ids: strings.min(1).optional(),
  query: string.optional(),
  dry_run: boolean.optional(),
});
const exceptions = z
  .object({ include_exceptions: boolean, include_expired_exceptions: boolean })
  .partial();

const request = z.discriminatedUnion('action', [
  target.extend({ action: z.literal(['enable', 'disable', 'delete']) }),
  target.extend({ action: z.literal('duplicate'), duplicate: exceptions.nullish() }),
  target.extend({ action: z.literal('edit'), edit: z.array(bulkEdit).min(1).max(MAX_EDITS) }),
  target.extend({ action: z.literal('export') }),
  target.extend({ action: z.literal('run') }),
  target.extend({ action: z.literal('fill_gaps') }),
]);

export const bulkRoutes = [
  route({
    method: 'POST',
    path: `${RULES}/_bulk_action`,
    summary: 'Enable, disable, delete, duplicate, edit or export many rules. A viewer may export',
    access: 'editor',
    viewerMay: (body) => objectOf(body).action === 'export',
    query: dryRun,
    body: request,
    response: bulkAnswer,
    downloads: 'application/ndjson',
    async handle({ call, body, query, reply }) {
      const isDry = isDryRun(query, body);
      if (body.action === 'run' || body.action === 'fill_gaps') {
        throw new Refusal(
          400,
          `The action "${body.action}" executes rules, which rulegraft does not do`,
        );
      }
      if (body.action !== 'export')
        return answerBulk(reply, await bulkAction(call, body, isDry), 'Bulk edit');
      if (isDry) throw new Refusal(400, "Export action doesn't support dry_run mode");
      const values = await targetedIds(call, body);
      return download(
        reply,
        'rules_export.ndjson',
        await exportRules(call, { identifier: 'id', values }, true),
      );
    },
  }),
];
