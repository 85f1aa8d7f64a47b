// Mangled bodies and odd values do no harm, and spaces keep to themselves.
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import {
  ACTION,
  bulk,
  create,
  find,
  handlerError,
  history,
  install,
  linesOf,
  LINK,
  load,
  NO_ID,
  patch,
  queryOf,
  read,
  revert,
  review,
  upgradeAll,
  USER_KEYS,
} from '../support/api.js';
import { seeded } from '../support/arbitraries.js';
import { packageFiles, zip } from '../support/files.js';
import { asset, attack, OF_TYPE, rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const RUNS = 25;
const ODD = [
  ['NUL', 'a\0b'],
  ['a lone surrogate', 'a\ud800b'],
  ['__proto__', '__proto__'],
  ['signs of SQL', `'"%_\\; --`],
  ['a very long text', 'x'.repeat(20_000)],
];
const PROTO = JSON.parse(
  '{"__proto__":{"enabled":true,"toString":1},"constructor":{"prototype":1}}',
);
const VALUES = [
  undefined,
  null,
  true,
  0,
  -1,
  1.5,
  1e300,
  '',
  ' ',
  '\0',
  '\ud800',
  'constructor',
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
  PROTO,
];

const RICH = {
  ...USER_KEYS,
  tags: ['a'],
  threat: [attack('TA02', ['T1059'])],
  required_fields: [{ name: 'a', type: 'long' }],
  filters: [{ meta: { negate: true }, query: {} }],
  investigation_fields: { field_names: ['a'] },
};
const PACKAGES = {
  '1.0.0': [rule(), rule({ rule_id: 'r2' })],
  '2.0.0': [rule({ version: 2, tags: ['b'], query: 'a:1' })],
};
const resolved = (resolved_value) => ({ pick_version: 'RESOLVED', resolved_value });
const NEW_RULES = Object.keys(OF_TYPE).map((type) => rule({ rule_id: undefined, type, ...RICH }));
const FILTER = {
  name: 'net',
  tags: ['a'],
  term: 'alert.attributes.params.filters: *',
  conflict: ['SOLVABLE'],
};
const REVIEW = {
  page: 1,
  per_page: 5,
  sort: [{ field: 'name', order: 'asc' }],
  search: { term: 'net' },
  aggregations: { counts: ['tags'] },
};

/** Valid bodies of each route. */
const ROUTES = [
  ['POST', RULES, NEW_RULES],
  ['PUT', RULES, [rule(RICH)]],
  ['PATCH', RULES, [rule(RICH)]],
  ['POST', `${RULES}/_export`, [{ objects: [{ rule_id: 'r1' }] }]],
  [
    'POST',
    `${RULES}/_bulk_action`,
    [
      {
        action: 'duplicate',
        query: 'alert.attributes.params.ruleId: r1',
        duplicate: { include_exceptions: true },
      },
      { action: 'export', ids: [NO_ID] },
      ...[
        { type: 'add_index_patterns', value: ['x'], overwrite_data_views: true },
        { type: 'set_schedule', value: { interval: '1m', lookback: '1m' } },
        { type: 'set_rule_actions', value: { actions: [ACTION], throttle: '1h' } },
        { type: 'set_alert_suppression', value: { group_by: ['a'] } },
      ].map((edit) => ({ action: 'edit', edit: [edit] })),
    ],
  ],
  [
    'POST',
    `${PREBUILT}/installation/_review`,
    [{ ...REVIEW, filter: { fields: { name: { include: { values: ['a'] } } } } }],
  ],
  [
    'POST',
    `${PREBUILT}/installation/_perform`,
    [{ mode: 'SPECIFIC_RULES', rules: [{ rule_id: 'r2', version: 1 }] }],
  ],
  ['POST', `${PREBUILT}/upgrade/_review`, [{ ...REVIEW, filter: FILTER }]],
  [
    'POST',
    `${PREBUILT}/upgrade/_perform`,
    [
      { mode: 'ALL_RULES', dry_run: true, on_conflict: 'SKIP', filter: FILTER },
      ...[
        {
          kql_query: resolved({
            type: 'inline_query',
            query: 'a:2',
            language: 'kuery',
            filters: RICH.filters,
          }),
        },
        {
          threat: resolved(RICH.threat),
          data_source: resolved({ type: 'index_patterns', index_patterns: ['x'] }),
        },
        {
          rule_schedule: resolved({ interval: '1m', from: 'now-2m', to: 'now' }),
          alert_suppression: resolved({ group_by: ['a'] }),
        },
      ].map((fields) => ({
        mode: 'SPECIFIC_RULES',
        dry_run: true,
        rules: [{ rule_id: 'r1', revision: 1, version: 2, pick_version: 'TARGET', fields }],
      })),
    ],
  ],
  ['POST', `${PREBUILT}/revert`, [{ id: NO_ID, revision: 1, version: 1 }]],
  ['POST', `${PREBUILT}/deprecation/_review`, [{ ids: [NO_ID] }]],
];

function pathsOf(value) {
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [[], ...entries.flatMap(([key, member]) => pathsOf(member).map((path) => [key, ...path]))];
}

function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  return Object.assign(copy, { [key]: replaced(value[key], rest, replacement) });
}

/** One of these bodies, with one value anywhere in it replaced or removed. */
function mangled(bodies) {
  const places = bodies.flatMap((body) => pathsOf(body).map((path) => [body, path]));
  return fc
    .tuple(fc.constantFrom(...places), fc.constantFrom(...VALUES))
    .map(([[body, path], value]) => replaced(body, path, value));
}

/** Kibana reports the rules that failed in a bulk action with status 500, which is no crash. */
function isCrash({ status, body }) {
  return status >= 500 && body.attributes === undefined;
}

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  const options = { ...seeded(RUNS), endOnFailure: true };
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  /** Whatever was stored, every route can still show. */
  async function crashes() {
    const answers = [
      await api.get(`${RULES}/_find?per_page=1000&filter=not alert.attributes.params.meta.a: b`),
      await api.post(`${RULES}/_export`),
      await api.post(`${PREBUILT}/upgrade/_review`),
      await bulk(api, { action: 'duplicate', duplicate: { include_exceptions: true } }),
    ];
    return answers.filter(({ status }) => status !== 200);
  }

  test.each(ROUTES)('%s %s survives mangled bodies', async (method, path, bodies) => {
    await install(api, 'r1', RICH);
    const property = fc.asyncProperty(mangled(bodies), async (body) => {
      expect(await api.send(method, path, JSON.stringify(body))).not.toSatisfy(isCrash);
    });
    await fc.assert(property, options);
    expect(await crashes()).toEqual([]);
  });

  test('an import survives mangled lines', async () => {
    const item = { ...LINK, item_id: 'i', entries: [], expire_time: '2001-01-01' };
    const connector = { id: ACTION.id, attributes: { actionTypeId: '.slack' } };
    const unknown = rule({ type: 'sigma', ...RICH, index: ['a'] });
    const lines = [rule(RICH), unknown, ...NEW_RULES, LINK, item, connector];
    const file = fc
      .sample(mangled(lines.map((line) => (line.name ? { ...line, rule_id: 'r1' } : line))), {
        ...options,
        numRuns: 10 * RUNS,
      })
      .map((line, i) => (line?.rule_id === 'r1' && i > 0 ? { ...line, rule_id: `m${i}` } : line));
    const { success_count, errors } = await ok(api.import(file, '?overwrite=true'));
    expect(Math.min(success_count, errors.length)).toBeGreaterThan(RUNS);
    expect(await crashes()).toEqual([]);
  });

  test.each(ODD)('%s, as every text of a rule, is kept', async (_, text) => {
    const link = { ...LINK, list_id: text };
    const keys = { rule_id: text, name: text, tags: [text], query: text, exceptions_list: [link] };
    await load(api, [rule(keys), link, { list_id: text, item_id: text }]);
    await create(api, { rule_id: `${text.toWellFormed()}.` });
    const { id } = await patch(api, { rule_id: text, note: text });
    expect(await api.post(RULES, rule(keys))).toEqual(handlerError(409));
    expect(await ok(api.get(`${RULES}?id=${id}`))).toMatchObject({ ...keys, note: text });
    expect(await ok(api.get('/api/detection_engine/tags'))).toEqual([text]);
    expect((await history(api, { id })).total).toBe(2);
    const exported = await api.post(`${RULES}/_export`, { objects: [{ rule_id: text }] });
    expect(linesOf(exported)).toMatchObject([keys, link, { item_id: text }, {}]);
    expect(await crashes()).toEqual([]);
  });

  test.each(ODD)('%s, as an id in an address, names nothing', async (_, text) => {
    const answers = [
      await api.get(RULES + queryOf({ id: text })),
      await api.delete(RULES + queryOf({ rule_id: text })),
      await api.post(
        `${OWN}/operations/${encodeURIComponent(text.toWellFormed().slice(0, 900))}/_undo`,
      ),
    ];
    expect(answers.map(({ status }) => status)).toEqual([404, 404, 404]);
    expect((await history(api, { id: text, rule_id: text, operation_id: text })).total).toBe(0);
  });

  test('odd texts in a package are kept through an upgrade', async () => {
    const assets = (version) =>
      ODD.map(([, text], i) => [
        `p/kibana/security_rule/${i}_${version}.json`,
        JSON.stringify(asset(rule({ rule_id: `v${text}`, version, name: text, ...PROTO }))),
      ]);
    const files = Object.fromEntries([...assets(1), ...assets(2)]);
    await ok(api.upload(zip({ ...packageFiles('2.0.0', [], 'p/'), ...files })));
    for (const [, text] of ODD) await install(api, `v${text}`, { tags: [text] });
    expect((await review(api)).total).toBe(ODD.length);
    expect((await upgradeAll(api)).results.updated).toMatchObject(
      ODD.map(([, name]) => ({ name, tags: [name], version: 2, enabled: false })),
    );
  });

  test('__proto__ as a key is data, and sets nothing', async () => {
    await load(api, [{ ...rule({ meta: PROTO }), ...PROTO }]);
    await patch(api, { name: 'Mine', ...PROTO });
    await upgradeAll(api, { on_conflict: 'UPGRADE_LOSSLESS', pick_version: 'CURRENT' });
    const [found] = await api.export();
    expect(found).toMatchObject({ enabled: false, version: 2 });
    expect(JSON.stringify(found.meta)).toBe(JSON.stringify(PROTO));
    expect(await crashes()).toEqual([]);
  });

  test('nothing of a space is seen or changed from another', async () => {
    await load(api, [LINK, { id: ACTION.id, attributes: {} }]);
    const mine = await install(api, 'r1', RICH);
    const { id } = mine;
    const [{ operation_id }] = (await history(api)).data;
    await review(api);

    const other = await shared.newSpace();
    const answers = [
      await other.get(`${RULES}?id=${id}`),
      await other.patch(RULES, { rule_id: 'r1', name: 'Theirs' }),
      await other.delete(`${RULES}?id=${id}`),
      await other.get(`${OWN}/history/1`),
      await other.post(`${OWN}/history/1/_restore`),
      await other.post(`${OWN}/operations/${operation_id}/_undo`),
      await other.get(`${PREBUILT}/base_version?id=${id}`),
      await revert(other, mine),
      await bulk(other, { action: 'delete', ids: [id] }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([
      404, 404, 404, 404, 404, 404, 500, 500, 500,
    ]);
    const totals = [
      await find(other),
      await history(other, { id }),
      await ok(other.get(`${OWN}/operations`)),
      await review(other),
      (await upgradeAll(other)).summary,
    ];
    expect(totals.map(({ total }) => total)).toEqual([0, 0, 0, 0, 0]);
    expect(await ok(other.get('/api/detection_engine/tags'))).toEqual([]);

    await install(other, 'r1', { ...USER_KEYS, name: 'Theirs' });
    expect(await other.export()).toMatchObject([{ name: 'Theirs' }, { exported_count: 1 }]);
    expect((await review(other)).rules).toMatchObject([{ current_rule: { name: 'Theirs' } }]);
    expect(await read(api)).toEqual(mine);
  });
});
