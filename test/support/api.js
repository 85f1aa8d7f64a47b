// Short ways to call the rule API, and Kibana's error bodies as matchers of a whole answer.
import { STATUS_CODES } from 'node:http';
import { expect } from 'vitest';
import { rule } from './rules.js';
import { ok, OWN, PREBUILT, RULES } from './serve.js';

export const UUID = expect.stringMatching(/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/);
export const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
export const NO_ID = '00000000-0000-4000-8000-000000000000';

export const ACTION = { id: 'chat', action_type_id: '.slack', group: 'default', params: { a: 1 } };
export const LINK = { id: 'l-1', list_id: 'allowed', type: 'detection', namespace_type: 'single' };
/** A value for each key that stays the user's. */
export const USER_KEYS = {
  enabled: true,
  actions: [ACTION],
  exceptions_list: [LINK],
  response_actions: [{ action_type_id: '.endpoint', params: { command: 'isolate' } }],
  throttle: '1h',
  meta: { team: 'blue' },
  output_index: '.alerts',
  namespace: 'east',
  alias_target_id: 'alias',
  outcome: 'exactMatch',
  alias_purpose: 'savedObjectImport',
};

function answer(status, body) {
  return expect.objectContaining({ status, body });
}

function textLike(message = /./) {
  return message instanceof RegExp ? expect.stringMatching(message) : message;
}

export function frameworkError(status, message) {
  const error = STATUS_CODES[status];
  return answer(status, { statusCode: status, error, message: textLike(message) });
}

export function handlerError(status, message) {
  return answer(status, { status_code: status, message: textLike(message) });
}

export function checksError(message) {
  return answer(400, { status_code: 400, message: [textLike(message)] });
}

export const BAD_BODY = frameworkError(400, /^\[request body\]: /);
export const BAD_QUERY = frameworkError(400, /^\[request query\]: /);

export function bulkError(message, errors, counts, results = {}) {
  return answer(500, {
    statusCode: 500,
    status_code: 500,
    error: 'Internal Server Error',
    message,
    attributes: { errors, results: bulkResults(results), summary: summary(counts) },
  });
}

export function bulkResults(lists) {
  return { updated: [], created: [], deleted: [], skipped: [], ...lists };
}

export function summary({ succeeded = 0, skipped = 0, failed = 0 } = {}) {
  return { total: succeeded + skipped + failed, succeeded, skipped, failed };
}

/** The `rule_source` of a rule that differs from its base in these keys. */
export function withBase(...keys) {
  return {
    type: 'external',
    is_customized: keys.length > 0,
    customized_fields: keys.map((field_name) => ({ field_name })),
    has_base_version: true,
  };
}

export function withoutBase(is_customized) {
  return { type: 'external', is_customized, customized_fields: [], has_base_version: false };
}

export function without(object, ...keys) {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/** Without what differs between two stores, or two writes, of one rule. */
export function contentOf(flat) {
  return without(flat, 'id', 'revision', 'created_at', 'created_by', 'updated_at', 'updated_by');
}

export function idsOf(rules) {
  return rules.map(({ rule_id }) => rule_id);
}

export function linesOf({ text }) {
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export function queryOf(keys) {
  return `?${new URLSearchParams(keys).toString()}`;
}

export function read(api, rule_id = 'r1') {
  return ok(api.get(RULES + queryOf({ rule_id })));
}

export function create(api, keys) {
  return ok(api.post(RULES, rule(keys)));
}

export function patch(api, keys, headers) {
  return ok(api.patch(RULES, { rule_id: 'r1', ...keys }, headers));
}

export function find(api, query = {}) {
  return ok(api.get(`${RULES}/_find${queryOf(query)}`));
}

export function bulk(api, body, query = '') {
  return api.post(`${RULES}/_bulk_action${query}`, body);
}

/** Imports rules that must all be accepted. */
export async function load(api, objects, query) {
  const { errors } = await ok(api.import(objects, query));
  if (errors.length > 0) throw new Error(JSON.stringify(errors));
}

/** Installs a version of a rule, and patches it with `tuning`. */
export async function install(api, rule_id = 'r1', tuning, version = 1) {
  const body = { mode: 'SPECIFIC_RULES', rules: [{ rule_id, version }] };
  const { results, errors } = await ok(api.post(`${PREBUILT}/installation/_perform`, body));
  if (!results.created[0]) throw new Error(JSON.stringify(errors));
  return tuning ? patch(api, { rule_id, ...tuning }) : results.created[0];
}

export function review(api, body) {
  return ok(api.post(`${PREBUILT}/upgrade/_review`, body));
}

export function upgradeAll(api, keys, headers) {
  return ok(api.post(`${PREBUILT}/upgrade/_perform`, { mode: 'ALL_RULES', ...keys }, headers));
}

export function revert(api, { id, revision, version }) {
  return api.post(`${PREBUILT}/revert`, { id, revision, version });
}

export function history(api, query = {}) {
  return ok(api.get(`${OWN}/history${queryOf(query)}`));
}

export function undo(api, operation, query = '') {
  return ok(api.post(`${OWN}/operations/${operation}/_undo${query}`));
}

export function operationOf({ headers }) {
  return headers.get('rulegraft-operation');
}
