import { extname } from 'node:path';
import * as z from 'zod';
import { toUtf8 } from '../../formats/text.ts';
import { Refusal } from '../../manage/refusal.ts';
import { boolean, natural, string, strings } from '../../rule/schemas.ts';
import { exportRules } from '../../service/export.ts';
import { importRules } from '../../service/import.ts';
import { download } from '../answer.ts';
import { withFilePart } from '../body.ts';
import { route } from '../route.ts';
import { flag } from '../shapes.ts';
import { RULES } from '../../manage/kibana-paths.ts';

function checkExtension(name: string): void {
  const extension = extname(name).toLowerCase();
  if (extension !== '.ndjson') throw new Refusal(400, `Invalid file extension ${extension}`);
}

const errors = z.array(
  z.looseObject({ error: z.object({ status_code: natural, message: string }) }),
);

export const fileRoutes = [
  route({
    method: 'POST',
    path: `${RULES}/_export`,
    summary: 'Export rules, with their exception lists and connectors',
    access: 'viewer',
    query: z.object({
      exclude_export_details: flag,
      file_name: string.max(255).default('export.ndjson'),
    }),
    body: z.object({ objects: z.array(z.object({ rule_id: string })) }).nullable(),
    downloads: 'application/ndjson',
    async handle({ call, query, body, reply }) {
      const values = body?.objects.map(({ rule_id }) => rule_id);
      const lines = await exportRules(
        call,
        values && { identifier: 'rule_id', values },
        !query.exclude_export_details,
      );
      return download(reply, query.file_name, lines);
    },
  }),
  route({
    method: 'POST',
    path: `${RULES}/_import`,
    summary: 'Import rules, with their exception lists and connectors',
    access: 'editor',
    query: z.object({
      overwrite: flag,
      overwrite_exceptions: flag,
      overwrite_action_connectors: flag,
      as_new_list: flag,
    }),
    uploads: ['multipart/form-data'],
    response: z.object({
      success: boolean,
      success_count: natural,
      rules_count: natural,
      errors,
      exceptions_success: boolean,
      exceptions_success_count: natural,
      exceptions_errors: errors,
      action_connectors_success: boolean,
      action_connectors_success_count: natural,
      action_connectors_errors: errors,
      action_connectors_warnings: z.tuple([]),
      warnings: strings.optional(),
    }),
    handle: ({ call, query, request }) =>
      withFilePart(request, checkExtension, (bytes) =>
        importRules(call, toUtf8(bytes, 'file'), query),
      ),
  }),
];
