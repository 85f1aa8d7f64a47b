import { beforeEach, describe, expect, test } from 'vitest';
import {
  ACTION,
  BAD_BODY,
  bulk,
  bulkError,
  bulkResults,
  create,
  find,
  handlerError,
  idsOf,
  install,
  linesOf,
  LINK,
  load,
  NO_ID,
  read,
  summary,
  TIME,
  USER_KEYS,
  UUID,
  withBase,
  without,
} from '../support/api.js';
import { rule } from '../support/rules.js';
import { ok } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const names = (...field_names) => ({ field_names });
const timeline = (text) => ({ timeline_id: text, timeline_title: text });
const VIEW = { index: undefined, data_view_id: 'view' };
const DURATION = { duration: { value: 5, unit: 'm' } };
const GROUPING = { group_by: ['host.id'], ...DURATION };
const NEW_ACTION = without(ACTION, 'action_type_id');
const OVERWRITE = true;

/** The type and value of an edit, the keys that the rule has, and those that change. */
const EDITS = [
  ['add_tags', ['b', 'A', 'c', 'c'], { tags: ['a', 'b', 'a'] }, { tags: ['a', 'b', 'A', 'c'] }],
  ['delete_tags', ['a', 'B'], { tags: ['a', 'b'] }, { tags: ['b'] }],
  ['set_tags', [], { tags: ['a'] }, { tags: [] }],
  ['add_index_patterns', ['x', 'logs-*'], {}, { index: ['logs-*', 'x'] }],
  ['add_index_patterns', ['x'], { index: undefined }, { index: ['x'] }],
  ['delete_index_patterns', ['x'], { index: ['x', 'y'] }, { index: ['y'] }],
  ['set_index_patterns', ['x'], {}, { index: ['x'] }],
  ['add_index_patterns', ['x'], VIEW, { index: ['x'], data_view_id: undefined }, OVERWRITE],
  ['set_index_patterns', ['x'], VIEW, { index: ['x'], data_view_id: undefined }, OVERWRITE],
  ['add_investigation_fields', names('a'), {}, { investigation_fields: names('a') }],
  ...[
    ['add_investigation_fields', names('b', 'c'), names('a', 'b', 'c')],
    ['delete_investigation_fields', names('b'), names('a')],
    ['delete_investigation_fields', names('a', 'b'), undefined],
    ['set_investigation_fields', names('c'), names('c')],
  ].map(([type, value, investigation_fields]) => [
    type,
    value,
    { investigation_fields: names('a', 'b') },
    { investigation_fields },
  ]),
  ['set_timeline', timeline('t'), {}, timeline('t')],
  ['set_timeline', timeline(''), timeline('t'), timeline(undefined)],
  [
    'set_schedule',
    { interval: '1h', lookback: '2m' },
    { to: 'now-1m', meta: { team: 'blue' } },
    { interval: '1h', from: 'now-3720s', to: 'now', meta: { team: 'blue', from: '2m' } },
  ],
  [
    'add_rule_actions',
    { actions: [NEW_ACTION] },
    { actions: [ACTION] },
    { actions: [ACTION, ACTION] },
  ],
  ['set_rule_actions', { actions: [] }, { actions: [ACTION] }, { actions: [] }],
  [
    'set_rule_actions',
    { actions: [ACTION], throttle: '1h' },
    {},
    { actions: [ACTION], throttle: '1h' },
  ],
  ['set_alert_suppression', GROUPING, {}, { alert_suppression: GROUPING }],
  [
    'set_alert_suppression_for_threshold',
    DURATION,
    { type: 'threshold' },
    { alert_suppression: DURATION },
  ],
  [
    'delete_alert_suppression',
    undefined,
    { alert_suppression: GROUPING },
    { alert_suppression: undefined },
  ],
];

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, { '1.0.0': [rule({ rule_id: 'p', version: 3 })] });
  const edit = (...edits) => bulk(api, { action: 'edit', edit: edits });
  const resultsOf = async (request) => (await ok(request)).attributes.results;
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  test.each([
    ['enable', true],
    ['disable', false],
  ])('%s changes only that', async (action, enabled) => {
    const old = await install(api, 'p', { name: 'Mine', enabled: !enabled }, 3);
    const updated = [{ ...old, enabled, updated_at: TIME }];
    expect(await ok(bulk(api, { action, ids: [old.id] }))).toEqual({
      success: true,
      rules_count: 1,
      attributes: { results: bulkResults({ updated }), summary: summary({ succeeded: 1 }) },
    });
    expect([await read(api, 'p')]).toEqual(updated);
    expect((await resultsOf(bulk(api, { action }))).updated).toEqual(updated);
  });

  test.each([
    [{}, ['r1', 'r2']],
    [{ query: '' }, ['r1', 'r2']],
    [{ query: 'alert.attributes.tags: x', edit: null, duplicate: null }, ['r2']],
    [{ query: 'alert.attributes.params.note: Look', edit: 'unused' }, ['r2']],
    [{ query: 'alert.attributes.tags: y' }, []],
  ])('delete with %j takes %j', async (keys, ids) => {
    await load(api, [rule(), rule({ rule_id: 'r2', tags: ['x'], note: 'Look' })]);
    const { deleted } = await resultsOf(bulk(api, { action: 'delete', ...keys }));
    expect(idsOf(deleted)).toEqual(ids);
    expect((await find(api)).total).toBe(2 - ids.length);
  });

  test('an id that is sent twice counts once', async () => {
    const { id } = await create(api);
    expect((await ok(bulk(api, { action: 'delete', ids: [id, id] }))).rules_count).toBe(1);
  });

  test('duplicate makes a disabled custom copy with no exceptions', async () => {
    const old = await install(api, 'p', USER_KEYS, 3);
    const { created } = await resultsOf(bulk(api, { action: 'duplicate' }));
    expect(created).toEqual([
      {
        ...old,
        id: UUID,
        rule_id: UUID,
        name: 'Netcat [Duplicate]',
        enabled: false,
        exceptions_list: [],
        revision: 0,
        immutable: false,
        rule_source: { type: 'internal' },
        created_at: TIME,
        updated_at: TIME,
      },
    ]);
    expect((await find(api)).data).toEqual([old, ...created]);
  });

  test.each([
    [false, ['live']],
    [true, ['live', 'expired']],
  ])('duplicate shares lists, and copies the own one; expired too: %s', async (expired, kept) => {
    const own = { ...LINK, id: 'l-2', list_id: 'own', type: 'rule_default' };
    const item = (name, keys) => ({ list_id: 'own', item_id: name, name, entries: [], ...keys });
    const items = [item('live'), item('expired', { expire_time: '2001-01-01T00:00:00Z' })];
    await load(api, [rule({ exceptions_list: [LINK, own] }), LINK, own, ...items]);
    const duplicate = { include_exceptions: true, include_expired_exceptions: expired };
    const [copy] = (await resultsOf(bulk(api, { action: 'duplicate', duplicate }))).created;
    expect(copy.exceptions_list).toEqual([LINK, { ...own, id: UUID, list_id: UUID }]);
    const { list_id } = copy.exceptions_list[1];
    const copied = (await api.export()).filter((line) => line.item_id && line.list_id === list_id);
    expect(copied.map(({ name }) => name)).toEqual(kept);
  });

  test('export is a file with details', async () => {
    const made = await create(api);
    await create(api, { rule_id: 'r2' });
    const answer = await bulk(api, { action: 'export', ids: [made.id] });
    expect(answer.headers.get('content-disposition')).toBe(
      'attachment; filename="rules_export.ndjson"',
    );
    expect(linesOf(answer)).toEqual([made, expect.objectContaining({ exported_rules_count: 1 })]);
  });

  describe('edit', () => {
    test.each(EDITS)('%s %j on %j', async (type, value, keys, changes, overwrite_data_views) => {
      const old = await create(api, keys);
      const { updated } = await resultsOf(edit({ type, value, overwrite_data_views }));
      expect(updated).toEqual([Object.assign(old, changes, { revision: 1, updated_at: TIME })]);
      expect([await read(api)]).toEqual(updated);
    });

    test.each([
      ['add_tags', ['a'], { tags: ['a'] }],
      ['delete_tags', ['A'], { tags: ['a'] }],
      ['add_index_patterns', ['x'], VIEW],
      ['delete_index_patterns', ['x'], VIEW],
      ['set_index_patterns', ['x'], VIEW],
      ['delete_index_patterns', ['x'], { index: undefined }],
      ['delete_investigation_fields', names('a'), {}],
      ['set_timeline', timeline(''), {}],
      ['delete_alert_suppression', undefined, {}],
    ])('%s %j skips %j', async (type, value, keys) => {
      const old = await create(api, keys);
      expect((await ok(edit({ type, value }))).attributes).toEqual({
        results: bulkResults({
          skipped: [{ id: old.id, name: 'Netcat', skip_reason: 'RULE_NOT_MODIFIED' }],
        }),
        summary: summary({ skipped: 1 }),
      });
      expect(await read(api)).toEqual(old);
    });

    test.each([
      ['add_index_patterns', ['x'], 'machine_learning'],
      ['set_index_patterns', ['x'], 'esql'],
      ['delete_index_patterns', ['logs-*'], 'query'],
      ['set_index_patterns', [], 'query'],
      ['set_timeline', { timeline_id: 't', timeline_title: '' }, 'query'],
      ['set_alert_suppression', GROUPING, 'threshold'],
      ['set_alert_suppression_for_threshold', DURATION, 'query'],
    ])('%s %j fails a %s rule whole', async (type, value, ruleType) => {
      const old = await create(api, { type: ruleType });
      const rules = [{ id: old.id, name: 'Netcat' }];
      const error = { message: expect.any(String), status_code: 400, rules };
      expect(await edit({ type: 'add_tags', value: ['a'] }, { type, value })).toEqual(
        bulkError('Bulk edit failed', [error], { failed: 1 }),
      );
      expect(await read(api)).toEqual(old);
    });

    test('only the result must have an index pattern', async () => {
      await create(api);
      const { updated } = await resultsOf(
        edit(
          { type: 'delete_index_patterns', value: ['logs-*'] },
          { type: 'add_index_patterns', value: ['x'] },
        ),
      );
      expect(updated).toMatchObject([{ index: ['x'], revision: 1 }]);
    });

    test('applies in order, keeps the version, and computes the mark', async () => {
      await install(api, 'p', undefined, 3);
      const edits = [
        { type: 'set_tags', value: ['a', 'b'] },
        { type: 'delete_tags', value: ['a'] },
      ];
      expect((await resultsOf(edit(...edits))).updated).toMatchObject([
        { tags: ['b'], version: 3, revision: 1, rule_source: withBase('tags') },
      ]);
    });

    test('an action takes the type of its connector, and never customizes', async () => {
      await install(api, 'p', undefined, 3);
      await load(api, [{ id: 'chat', type: 'action', attributes: { actionTypeId: '.slack' } }]);
      const request = edit({ type: 'add_rule_actions', value: { actions: [NEW_ACTION] } });
      expect((await resultsOf(request)).updated).toMatchObject([
        { actions: [ACTION], rule_source: withBase() },
      ]);
    });
  });

  test('failures are grouped by message, and the other rules are written', async () => {
    const { id } = await create(api);
    const answer = await bulk(api, { action: 'disable', ids: [NO_ID, id, 'r1'] });
    const rules = [{ id: NO_ID }, { id: 'r1' }];
    expect(answer).toEqual(
      bulkError(
        'Bulk edit partially failed',
        [{ message: 'Rule not found', status_code: 500, rules }],
        { succeeded: 1, failed: 2 },
        { updated: [{ ...(await read(api)), enabled: false }] },
      ),
    );
  });

  test.each(['enable', 'disable', 'delete', 'duplicate', 'edit'])(
    'a dry run of %s only counts',
    async (action) => {
      const old = await create(api);
      const body = { action, edit: [{ type: 'add_tags', value: ['a'] }] };
      expect((await ok(bulk(api, body, '?dry_run=true'))).attributes).toEqual({
        results: bulkResults(),
        summary: summary({ succeeded: 1 }),
      });
      expect((await find(api)).data).toEqual([old]);
    },
  );

  test.each([
    ['More than 100 ids sent for bulk edit action.', { ids: Array(101).fill(NO_ID) }],
    [
      'Both query and ids are sent. Define either ids or query in request payload.',
      { ids: [NO_ID], query: '' },
    ],
    ["Export action doesn't support dry_run mode", { action: 'export' }],
    [/KQL/, { query: '(' }],
    [/executes/, { action: 'run' }],
    [/executes/, { action: 'fill_gaps' }],
  ])('refuses with %s', async (message, keys) => {
    expect(await bulk(api, { action: 'delete', ...keys }, '?dry_run=true')).toEqual(
      handlerError(400, message),
    );
  });

  test.each([
    {},
    { action: 'burn' },
    { action: 'delete', ids: [] },
    { action: 'edit' },
    { action: 'edit', edit: [] },
    { action: 'edit', edit: [{ type: 'set_name', value: 'x' }] },
    { action: 'edit', edit: [{ type: 'add_tags', value: 'x' }] },
    { action: 'edit', edit: [{ type: 'set_schedule', value: { interval: '1d', lookback: '1m' } }] },
    { action: 'edit', edit: [{ type: 'set_schedule', value: { interval: '1m', lookback: '0s' } }] },
  ])('the body %j is 400', async (body) => {
    expect(await bulk(api, body)).toEqual(BAD_BODY);
  });
});
