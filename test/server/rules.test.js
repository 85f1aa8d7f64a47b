// One rule at a time, and the conventions that all routes share.
import { beforeEach, describe, expect, test } from 'vitest';
import {
  BAD_BODY,
  BAD_QUERY,
  checksError,
  create,
  find,
  frameworkError,
  handlerError,
  install,
  load,
  NO_ID,
  patch,
  queryOf,
  read,
  TIME,
  USER_KEYS,
  UUID,
  withBase,
  without,
  withoutBase,
} from '../support/api.js';
import { OF_TYPE, rule } from '../support/rules.js';
import { ok, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const DEFAULTS = {
  actions: [],
  author: [],
  enabled: true,
  exceptions_list: [],
  false_positives: [],
  from: 'now-6m',
  interval: '5m',
  language: 'kuery',
  max_signals: 100,
  output_index: '',
  references: [],
  related_integrations: [],
  required_fields: [],
  risk_score_mapping: [],
  setup: '',
  severity_mapping: [],
  tags: [],
  threat: [],
  to: 'now',
};
const BOTH = 'both "id" and "rule_id" cannot exist, choose one or the other';
const NEITHER = 'either "id" or "rule_id" must be set';
const CREDIT = { author: ['Vendor'], license: 'Free' };
const HOST = { name: 'host.id', type: 'keyword' };
const VENDOR = rule({ rule_id: 'p', ...CREDIT, tags: ['a', 'b'] });
const PACKAGES = {
  '1.0.0': [
    VENDOR,
    { ...VENDOR, version: 2, name: 'Second' },
    rule({ rule_id: 'ecs', required_fields: [{ ...HOST, ecs: true }] }),
  ],
};

/** Each route that names a rule, called with these identifiers. */
const NAMING = {
  GET: (api, name) => api.get(RULES + queryOf(name)),
  DELETE: (api, name, headers) => api.delete(RULES + queryOf(name), headers),
  PUT: (api, name, headers) => api.put(RULES, rule({ rule_id: undefined, ...name }), headers),
  PATCH: (api, name, headers) => api.patch(RULES, name, headers),
};

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  describe('conventions', () => {
    test('no prefix and /s/default are one space', async () => {
      const made = await create(shared.server.api);
      expect(await read(shared.server.api.in('default'))).toEqual(made);
    });

    test.each([
      ['an unknown route', 'GET', '/api/detection_engine/nothing'],
      ['an unknown method', 'DELETE', `${RULES}/_find`],
    ])('%s is 404', async (_, method, path) => {
      expect(await api.send(method, path)).toEqual(frameworkError(404, 'Not Found'));
    });

    test('an unknown space is 404', async () => {
      expect(await api.in('nowhere').get(`${RULES}/_find`)).toEqual(frameworkError(404));
    });

    test.each([
      ['/api/detection_engine/tags', '2023-10-31', '1'],
      ['/internal/detection_engine/prebuilt_rules/status', '1', '2023-10-31'],
    ])('%s echoes the API version %s, and refuses %s', async (path, right, wrong) => {
      const { status, headers } = await api.get(path, { 'elastic-api-version': right });
      expect([status, headers.get('elastic-api-version')]).toEqual([200, right]);
      expect(await api.get(path, { 'elastic-api-version': wrong })).toEqual(frameworkError(400));
    });

    test.each([
      ['no body', undefined, undefined],
      ['no body, but a JSON type', undefined, 'application/json'],
      ['null', 'null', 'application/json'],
    ])('%s counts as null', async (_, body, type) => {
      const headers = { 'content-type': type };
      expect((await api.post(`${RULES}/_export`, body, headers)).status).toBe(200);
      expect(await api.post(RULES, body, headers)).toEqual(BAD_BODY);
    });

    test.each(['{', '{"a":1}}', '[]', '"rule"', '7'])('the body %s is 400', async (body) => {
      expect(await api.post(RULES, body, { 'content-type': 'application/json' })).toEqual(BAD_BODY);
    });

    test('a query boolean is true or false, and an unknown query key is ignored', async () => {
      expect(await api.post(`${RULES}/_export?exclude_export_details=1`)).toEqual(BAD_QUERY);
      expect((await api.post(`${RULES}/_export?colour=red`)).status).toBe(200);
    });
  });

  describe('create', () => {
    test('is the body with defaults, revision 0 and an internal source', async () => {
      const made = await create(api, { version: undefined });
      expect(made).toEqual({
        ...DEFAULTS,
        ...rule({ version: 1 }),
        id: UUID,
        revision: 0,
        immutable: false,
        rule_source: { type: 'internal' },
        created_at: TIME,
        created_by: 'admin',
        updated_at: TIME,
        updated_by: 'admin',
      });
      expect(await read(api)).toEqual(made);
      expect(await ok(api.get(`${RULES}?id=${made.id}`))).toEqual(made);
    });

    test.each(Object.keys(OF_TYPE))('takes a %s rule, which can be sent back', async (type) => {
      const made = await create(api, { type, ...USER_KEYS });
      expect(made).toMatchObject(rule({ type, ...USER_KEYS }));
      expect(await ok(api.put(RULES, without(made, 'id')))).toEqual({ ...made, updated_at: TIME });
    });

    test.each([
      ['keeps a given version', { version: 7 }, { version: 7 }],
      ['makes up a rule_id', { rule_id: undefined }, { rule_id: UUID }],
      ['is custom even if the catalog has the rule_id', VENDOR, { immutable: false }],
      ['does not judge the syntax of a query', { query: 'a:(' }, { query: 'a:(' }],
      ['keeps null in an opaque value', { meta: { a: null } }, { meta: { a: null } }],
      ['defaults the query of a query rule', { query: undefined }, { query: '' }],
      [
        'stores the field of a threshold as a list',
        { type: 'threshold', threshold: { field: '', value: 2 } },
        { threshold: { field: [], value: 2 } },
      ],
      [
        'stores a job id as a list',
        { type: 'machine_learning', machine_learning_job_id: 'job' },
        { machine_learning_job_id: ['job'] },
      ],
      [
        'fills in ecs from the catalog, and keeps one that is given',
        { required_fields: [HOST, { ...HOST, type: 'long' }, { ...HOST, ecs: false }] },
        { required_fields: [{ ecs: true }, { ecs: false }, { ecs: false }] },
      ],
    ])('%s', async (_, keys, expected) => {
      expect(await create(api, keys)).toMatchObject(expected);
    });

    test('drops unknown keys, and those of another type', async () => {
      const made = await create(api, {
        colour: 'red',
        anomaly_threshold: 5,
        investigation_fields: { field_names: ['a'], colour: 'red' },
      });
      expect(JSON.stringify(made)).not.toMatch(/colour|anomaly_threshold/);
    });

    test('a taken rule_id is 409', async () => {
      await create(api);
      expect(await api.post(RULES, rule())).toEqual(
        handlerError(409, 'rule_id: "r1" already exists'),
      );
    });

    test.each([
      ['type', { type: 'sigma' }],
      ['name', { name: undefined }],
      ['description', { description: '' }],
      ['severity', { severity: 'grave' }],
      ['risk_score', { risk_score: 101 }],
      ['version', { version: 0 }],
      ['note', { note: null }],
      ['interval', { interval: '5 minutes' }],
      ['from', { from: 'later' }],
      ['language', { type: 'eql', language: 'kuery' }],
      ['saved_id', { type: 'saved_query', saved_id: undefined }],
      ['new_terms_fields', { type: 'new_terms', new_terms_fields: ['a', 'b', 'c', 'd'] }],
    ])('names a bad %s, and stores nothing', async (key, keys) => {
      const message = new RegExp(`^\\[request body\\]: ${key}: `);
      expect(await api.post(RULES, rule(keys))).toEqual(frameworkError(400, message));
      expect((await find(api)).total).toBe(0);
    });

    test.each([
      ['timeline', { timeline_id: 't' }],
      ['concurrent_searches', { type: 'threat_match', concurrent_searches: 2 }],
      [
        'cardinality',
        {
          type: 'threshold',
          threshold: { field: ['a'], value: 1, cardinality: [{ field: 'a', value: 1 }] },
        },
      ],
      [
        'negated',
        {
          type: 'threat_match',
          threat_mapping: [
            { entries: [{ field: 'a', type: 'mapping', value: 'b', negate: true }] },
          ],
        },
      ],
    ])('the cross-field check "%s" answers with a list', async (word, keys) => {
      expect(await api.post(RULES, rule(keys))).toEqual(checksError(new RegExp(word)));
    });
  });

  test.each(['POST', 'PUT', 'PATCH'])('%s ignores what the product sets', async (method) => {
    if (method !== 'POST') await create(api);
    const long = '2001-01-01T00:00:00.000Z';
    const stamps = { created_at: long, updated_at: long, created_by: 'eve', updated_by: 'eve' };
    const body = rule({ immutable: true, rule_source: withBase(), revision: 9, ...stamps });
    const written = await ok(api.send(method, RULES, body));
    expect(written).toMatchObject({ immutable: false, rule_source: { type: 'internal' } });
    expect(written.revision).toBe(0);
    expect(JSON.stringify(written)).not.toMatch(/2001-01|"eve"/);
  });

  describe('edit (PUT)', () => {
    test('what is omitted vanishes or falls to its default, but for enabled and version', async () => {
      const old = await create(api, { ...USER_KEYS, enabled: false, version: 4, note: 'Look' });
      expect(await ok(api.put(RULES, rule({ version: undefined })))).toEqual({
        ...without(old, 'note', ...Object.keys(USER_KEYS)),
        ...DEFAULTS,
        enabled: false,
        version: 4,
        revision: 1,
        updated_at: TIME,
      });
    });

    test('finds the rule by id, and takes a given version and enabled', async () => {
      const { id } = await create(api);
      const keys = { id, version: 3, enabled: false };
      expect(await ok(NAMING.PUT(api, keys))).toMatchObject({ ...keys, rule_id: 'r1' });
    });

    test('keeps stored keys that no request can send', async () => {
      await load(api, [rule({ colour: 'red' })]);
      expect(await ok(api.put(RULES, rule({ colour: 'blue' })))).toMatchObject({ colour: 'red' });
    });

    test('may go from query to saved_query and back', async () => {
      await create(api);
      expect((await ok(api.put(RULES, rule({ type: 'saved_query' })))).type).toBe('saved_query');
      expect(await ok(api.put(RULES, rule()))).not.toHaveProperty('saved_id');
    });
  });

  test('patch replaces each given key whole, and keeps the rest', async () => {
    const old = await create(api, { ...USER_KEYS, version: 4, tags: ['a'] });
    const keys = { meta: { other: 1 }, tags: ['b'] };
    expect(await patch(api, keys)).toEqual({ ...old, ...keys, revision: 1, updated_at: TIME });
    expect((await patch(api, { version: 5 })).version).toBe(5);
  });

  test('patch cannot remove a key', async () => {
    await create(api, { note: 'Look' });
    expect(await api.patch(RULES, { rule_id: 'r1', note: null })).toEqual(BAD_BODY);
  });

  test.each(['id', 'rule_id'])('delete by %s returns the rule', async (key) => {
    const made = await create(api);
    expect(await ok(NAMING.DELETE(api, { [key]: made[key] }))).toEqual(made);
    expect((await NAMING.GET(api, { id: made.id })).status).toBe(404);
    expect((await create(api)).id).not.toBe(made.id);
  });

  describe('refusals', () => {
    test.each(Object.keys(NAMING))('%s needs exactly one of id and rule_id', async (method) => {
      const { id, rule_id } = await create(api);
      expect(await NAMING[method](api, { id, rule_id })).toEqual(checksError(BOTH));
      expect(await NAMING[method](api, {})).toEqual(checksError(NEITHER));
    });

    test.each(Object.keys(NAMING))('%s of no such rule is 404', async (method) => {
      expect(await NAMING[method](api, { id: NO_ID })).toEqual(
        handlerError(404, `id: "${NO_ID}" not found`),
      );
      expect(await NAMING[method](api, { rule_id: 'r9' })).toEqual(
        handlerError(404, 'rule_id: "r9" not found'),
      );
    });

    test.each(['PUT', 'PATCH'])('%s with an invalid body or result is 400', async (method) => {
      const old = await create(api);
      expect(await NAMING[method](api, { id: old.id, risk_score: -1 })).toEqual(BAD_BODY);
      expect(await NAMING[method](api, { id: old.id, timeline_id: 't' })).toEqual(checksError());
      expect(await read(api)).toEqual(old);
    });

    test.each([
      ['PUT', 'author', ['Me']],
      ['PUT', 'author', undefined],
      ['PUT', 'license', 'Mine'],
      ['PUT', 'license', undefined],
      ['PATCH', 'author', ['Me']],
      ['PATCH', 'license', 'Mine'],
    ])('%s cannot set the %s of a prebuilt rule to %j', async (method, key, value) => {
      await install(api, 'p');
      expect(await api.send(method, RULES, { ...VENDOR, [key]: value })).toEqual(
        handlerError(400, `Cannot update "${key}" field for prebuilt rules`),
      );
    });

    test('the author and license of a custom rule may change', async () => {
      await create(api);
      expect(await patch(api, CREDIT)).toMatchObject(CREDIT);
    });

    test.each([
      ['PUT', 'eql'],
      ['PATCH', 'eql'],
      ['PATCH', 'saved_query'],
    ])('%s cannot change the type to %s', async (method, type) => {
      await create(api);
      expect(await api.send(method, RULES, rule({ type }))).toEqual(handlerError(400, /type/));
    });
  });

  test.each(['PUT', 'PATCH', 'DELETE'])('%s honours If-Match', async (method) => {
    const { id } = await create(api);
    const current = await patch(api, { name: 'Newer' });
    const send = (value) => NAMING[method](api, { id }, { 'if-match': value });
    expect(await send('"0"')).toEqual(handlerError(409, /^Revision mismatch/));
    expect(await send('soon')).toEqual(frameworkError(400, /If-Match/));
    expect(await read(api)).toEqual(current);
    expect((await send('"1"')).status).toBe(200);
  });

  describe('version, revision and rule_source', () => {
    test.each([
      ['the same content', { tags: ['a', 'b'] }, 0, []],
      ['enabled', { enabled: true }, 0, []],
      ['tags in another order', { tags: ['b', 'a'] }, 1, []],
      ['a respelled duration', { interval: '300s' }, 1, []],
      ["the user's own keys", USER_KEYS, 1, []],
      ['flat keys', { query: 'a:1', index: ['x'], from: 'now-1h' }, 1, ['from', 'index', 'query']],
    ])('asset found: a write of %s', async (_, keys, revision, changed) => {
      expect(await install(api, 'p', keys)).toMatchObject({
        version: 1,
        revision,
        immutable: true,
        rule_source: withBase(...changed),
      });
    });

    test('asset found: undoing an edit clears the mark', async () => {
      await install(api, 'p', { name: 'Mine' });
      expect(await ok(api.put(RULES, VENDOR))).toMatchObject({
        revision: 2,
        rule_source: withBase(),
      });
    });

    test('asset found: it is that of the version that is written', async () => {
      expect((await install(api, 'p', { version: 2 })).rule_source).toEqual(withBase('name'));
    });

    test('no asset, no installed rule: not customized', async () => {
      await load(api, [{ ...VENDOR, version: 9, name: 'Mine' }]);
      expect((await read(api, 'p')).rule_source).toEqual(withoutBase(false));
    });

    test('no asset, customized: the mark stays, also when the edit is undone', async () => {
      await load(api, [{ ...VENDOR, version: 9 }]);
      await patch(api, { rule_id: 'p', name: 'Mine' });
      const { rule_source } = await patch(api, { rule_id: 'p', name: VENDOR.name });
      expect(rule_source).toEqual(withoutBase(true));
    });

    test.each([
      [{}, false],
      [{ tags: ['b', 'a'], ...USER_KEYS }, false],
      [{ name: 'Mine' }, true],
    ])('no asset, not customized: a write of %j marks it: %s', async (keys, isMarked) => {
      await load(api, [{ ...VENDOR, version: 9 }]);
      const { rule_source } = await patch(api, { rule_id: 'p', ...keys });
      expect(rule_source).toEqual(withoutBase(isMarked));
    });

    test.each([
      [{}, false],
      [{ name: 'Mine' }, true],
    ])('no asset, custom: an import of %j over it marks it: %s', async (keys, isMarked) => {
      await create(api, { ...VENDOR, version: 9 });
      await load(api, [{ ...VENDOR, version: 9, ...keys }], '?overwrite=true');
      expect((await read(api, 'p')).rule_source).toEqual(withoutBase(isMarked));
    });

    test('a custom rule stays internal when it is edited', async () => {
      await create(api, VENDOR);
      expect((await ok(api.put(RULES, VENDOR))).rule_source).toEqual({ type: 'internal' });
    });
  });
});
