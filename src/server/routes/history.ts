import * as z from 'zod';
import { boolean, natural, positive, string, strings } from '../../rule/schemas.ts';
import { readEntry, restoreEntry, undo } from '../../service/history.ts';
import { RuleList } from '../../service/rule-list.ts';
import { entriesOf, operationsOf } from '../../store/history.ts';
import { badRequest, ifMatch } from '../request.ts';
import { route, type Context } from '../route.ts';
import { orEmpty, queryPaging, rule, ruleName, rules, summary, timestamp } from '../shapes.ts';
import { dryRun, isDryRun, OWN } from './common.ts';

const paging = z.object(queryPaging(1000));

const operation = z.object({
  id: string,
  at: timestamp,
  username: string,
  api_key_name: string.optional(),
  action: string,
  reason: string.optional(),
  undoes: string.optional(),
});

const entry = operation.extend({
  entry: positive,
  previous_entry: positive.optional(),
  operation_id: string,
  change: z.enum(['created', 'updated', 'deleted']),
  rule_id: string,
  name: string,
  revision: natural,
  version: positive,
  changed_keys: strings,
  overwritten: strings.optional(),
});

function pageOf(item: z.ZodType): z.ZodType {
  return z.object({ page: positive, per_page: natural, total: natural, data: z.array(item) });
}

function entryNumber({ params }: Context<'viewer', unknown, unknown>['request']): number {
  if (/^[1-9]\d{0,8}$/.test(params.entry ?? '')) return Number(params.entry);
  throw badRequest('An entry of the history is named by its number');
}

export const historyRoutes = [
  route({
    method: 'GET',
    path: `${OWN}/history`,
    summary: 'List writes, the newest first: of the space, of a rule, or of an operation',
    access: 'viewer',
    query: paging.extend({ ...ruleName.shape, operation_id: string.optional() }),
    response: pageOf(entry),
    handle: async ({ service, call, query: { page, per_page, ...filter } }) => ({
      page,
      per_page,
      ...(await entriesOf(service.database.reader, call.space.id, filter, { page, per_page })),
    }),
  }),
  route({
    method: 'GET',
    path: `${OWN}/history/:entry`,
    summary: 'Read one write, with the rule before and after it',
    access: 'viewer',
    response: entry.extend({ before: rule.optional(), after: rule.optional() }),
    handle: ({ call, request }) => readEntry(call, entryNumber(request)),
  }),
  route({
    method: 'POST',
    path: `${OWN}/history/:entry/_restore`,
    summary: 'Make the rule what that write made it, or bring back the rule that it deleted',
    access: 'editor',
    takesIfMatch: true,
    response: rule,
    handle: ({ call, request }) => restoreEntry(call, entryNumber(request), ifMatch(request)),
  }),
  route({
    method: 'GET',
    path: `${OWN}/operations`,
    summary: 'List the requests that wrote rules, the newest first',
    access: 'viewer',
    query: paging,
    response: pageOf(operation.extend({ rules_count: natural })),
    handle: async ({ service, call, query }) => ({
      ...query,
      ...(await operationsOf(service.database.reader, call.space.id, query)),
    }),
  }),
  route({
    method: 'POST',
    path: `${OWN}/operations/:id/_undo`,
    summary: 'Take back an operation, such as a bulk upgrade, but for rules that were edited since',
    access: 'editor',
    query: dryRun,
    body: orEmpty(z.object({ dry_run: boolean.optional() })),
    response: z.object({
      summary,
      results: z.object({
        undone: rules,
        skipped: z.array(
          z.object({
            id: string,
            rule_id: string,
            name: string,
            reason: z.enum(['EDITED_SINCE', 'DELETED_SINCE', 'ALREADY_UNDONE']),
          }),
        ),
      }),
    }),
    async handle({ call, request, query, body }) {
      const tally = await undo(call, request.params.id ?? '', isDryRun(query, body));
      return {
        summary: tally.summary,
        results: { undone: new RuleList(call, tally.done), skipped: tally.skipped },
      };
    },
  }),
];
