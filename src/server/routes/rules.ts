import * as z from 'zod';
import { wholeRule } from '../../manage/request-form.ts';
import { natural, positive, string, strings } from '../../rule/schemas.ts';
import { allTags, findRules } from '../../service/find.ts';
import { MAX_RULES } from '../../service/limits.ts';
import { createRule, deleteRule, editRule, readRule } from '../../service/rules.ts';
import { ifMatch } from '../request.ts';
import { route } from '../route.ts';
import { newRule, order, queryPaging, rule, ruleName, rulePatch, rules } from '../shapes.ts';
import { RULES } from '../../manage/kibana-paths.ts';
import { sortField } from './common.ts';

export const ruleRoutes = [
  route({
    method: 'GET',
    path: RULES,
    summary: 'Read a rule',
    access: 'viewer',
    query: ruleName,
    response: rule,
    handle: ({ call, query }) => readRule(call, query),
  }),
  route({
    method: 'POST',
    path: RULES,
    summary: 'Create a custom rule',
    access: 'editor',
    body: z.looseObject({}),
    fullBody: newRule,
    response: rule,
    handle: ({ call, body }) => createRule(call, body),
  }),
  route({
    method: 'PUT',
    path: RULES,
    summary: 'Replace a rule',
    access: 'editor',
    body: ruleName.loose(),
    fullBody: z.intersection(ruleName, newRule),
    takesIfMatch: true,
    response: rule,
    handle({ call, body, request }) {
      // A bad body is refused before a missing rule is.
      wholeRule(body);
      return editRule(call, 'replace', body, ifMatch(request));
    },
  }),
  route({
    method: 'PATCH',
    path: RULES,
    summary: 'Replace some keys of a rule',
    access: 'editor',
    body: ruleName.loose(),
    fullBody: rulePatch,
    takesIfMatch: true,
    response: rule,
    handle: ({ call, body, request }) => editRule(call, 'patch', body, ifMatch(request)),
  }),
  route({
    method: 'DELETE',
    path: RULES,
    summary: 'Delete a rule',
    access: 'editor',
    query: ruleName,
    takesIfMatch: true,
    response: rule,
    handle: ({ call, query, request }) => deleteRule(call, query, ifMatch(request)),
  }),
  route({
    method: 'GET',
    path: `${RULES}/_find`,
    summary: 'List the rules that match a KQL filter',
    access: 'viewer',
    query: z.object({
      ...queryPaging(MAX_RULES),
      filter: string.optional(),
      sort_field: sortField().optional(),
      sort_order: order.optional(),
    }),
    response: z.object({ page: positive, perPage: natural, total: natural, data: rules }),
    handle: ({ call, query }) => findRules(call, query),
  }),
  route({
    method: 'GET',
    path: '/api/detection_engine/tags',
    summary: 'List the tags in use',
    access: 'viewer',
    response: strings,
    handle: ({ call }) => allTags(call),
  }),
  route({
    method: 'POST',
    path: '/api/detection_engine/signals/search',
    summary: 'Search alerts. Rules are not run here, so there are none',
    access: 'viewer',
    response: z.object({ hits: z.object({ hits: z.tuple([]) }) }),
    handle: () => ({ hits: { hits: [] } }),
  }),
];
