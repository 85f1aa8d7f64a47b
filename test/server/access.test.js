import { beforeAll, describe, expect, test } from 'vitest';
import { rule } from '../support/rules.js';
import { ADMIN_PASSWORD, basic, ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import { countRules, DATABASES, newUser, sharedServer } from '../support/server.js';

const FLEET = '/api/fleet/epm/packages';

// The least that each route needs. A new route fails the first test until it is listed here.
const OPEN = [
  `GET ${OWN}/health`,
  'GET /login',
  `POST ${OWN}/login`,
  'GET /',
  'GET /app/*',
  'GET /assets/{file}',
];
const ANY_USER = [
  'GET /api/status',
  'GET /api/spaces/space',
  'GET /api/spaces/space/{id}',
  `GET ${FLEET}`,
  `GET ${FLEET}/security_detection_engine`,
  `GET ${FLEET}/security_detection_engine/{version}`,
  `GET ${OWN}/packages`,
  `GET ${OWN}/openapi.json`,
  `GET ${OWN}/me`,
  `PUT ${OWN}/me/password`,
  `POST ${OWN}/logout`,
  `GET ${OWN}/api_keys`,
  `POST ${OWN}/api_keys`,
  `DELETE ${OWN}/api_keys/{id}`,
];
const VIEWER = [
  `GET ${RULES}`,
  `GET ${RULES}/_find`,
  `POST ${RULES}/_export`,
  `GET ${RULES}/prepackaged/_status`,
  'GET /api/detection_engine/tags',
  'POST /api/detection_engine/signals/search',
  `GET ${PREBUILT}/status`,
  `GET ${PREBUILT}/base_version`,
  `POST ${PREBUILT}/installation/_review`,
  `POST ${PREBUILT}/upgrade/_review`,
  `POST ${PREBUILT}/deprecation/_review`,
  `GET ${OWN}/history`,
  `GET ${OWN}/history/{entry}`,
  `GET ${OWN}/operations`,
  `GET ${OWN}/copies`,
  `GET ${OWN}/copies/_origins`,
];
const EDITOR = [
  ...['POST', 'PUT', 'PATCH', 'DELETE'].map((method) => `${method} ${RULES}`),
  `POST ${RULES}/_bulk_action`,
  `POST ${RULES}/_import`,
  `PUT ${RULES}/prepackaged`,
  `POST ${PREBUILT}/_bootstrap`,
  `POST ${PREBUILT}/installation/_perform`,
  `POST ${PREBUILT}/upgrade/_perform`,
  `POST ${PREBUILT}/revert`,
  `POST ${OWN}/history/{entry}/_restore`,
  `POST ${OWN}/operations/{id}/_undo`,
  `POST ${OWN}/copies/_link`,
];
const SPACE_ADMIN = [`GET ${OWN}/members`, `PUT ${OWN}/members/{name}`];
const OVERALL_ADMIN = [
  'POST /api/spaces/space',
  `POST ${FLEET}`,
  `POST ${FLEET}/security_detection_engine`,
  `POST ${FLEET}/security_detection_engine/{version}`,
  `POST ${OWN}/packages/_check`,
  `POST ${OWN}/packages/_download`,
  `GET ${OWN}/users`,
  `PUT ${OWN}/users/{name}`,
  `DELETE ${OWN}/users/{name}`,
];
const LEVELS = [OPEN, ANY_USER, VIEWER, EDITOR, SPACE_ADMIN, OVERALL_ADMIN];

function upTo(level) {
  return LEVELS.slice(0, LEVELS.indexOf(level) + 1)
    .flat()
    .sort();
}

function formOf(flat) {
  const form = new FormData();
  form.set('file', new Blob([JSON.stringify(flat)]), 'rules.ndjson');
  return form;
}

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind);
  let admin, routes;
  beforeAll(async () => {
    admin = shared.server.api;
    const { paths } = await ok(admin.get(`${OWN}/openapi.json`));
    routes = Object.entries(paths)
      .flatMap(([path, item]) => Object.keys(item).map((verb) => `${verb.toUpperCase()} ${path}`))
      .sort();
  });

  function call(api, route, headers) {
    const [method, path] = route.replace(/{\w+}/g, '1').split(' ');
    return api.send(method, path, undefined, headers);
  }

  /** The routes that do not answer with this refusal. */
  async function reached(api, refusal, headers) {
    const [passed, errors] = [[], new Set([refusal.error])];
    for (const route of routes) {
      const { status, body } = await call(api, route, headers);
      if (status !== refusal.statusCode) passed.push(route);
      else errors.add(body.error);
      expect(status, `${route}`).toBeLessThan(500);
    }
    expect([...errors]).toEqual([refusal.error]);
    return passed;
  }
  const UNAUTHORIZED = { statusCode: 401, error: 'Unauthorized' };
  const FORBIDDEN = { statusCode: 403, error: 'Forbidden' };

  describe('every route', () => {
    test('is listed here, and open to an admin of all spaces', async () => {
      expect(await reached(admin, FORBIDDEN)).toEqual(upTo(OVERALL_ADMIN));
    });

    test.each([
      ['no credentials', {}],
      ['an unknown key', { authorization: 'ApiKey bm86a2V5' }],
      ['an unknown session', { cookie: 'rulegraft_session=unknown' }],
    ])('but the health check and signing in refuses %s', async (_, headers) => {
      const stranger = admin.as(headers);

      expect(await reached(stranger, UNAUTHORIZED)).toEqual(upTo(OPEN));
      expect(await reached(stranger.in('nowhere'), UNAUTHORIZED)).toEqual(upTo(OPEN));
      expect((await stranger.get('/')).headers.get('location')).toBe('/login');
      expect((await stranger.get('/api/unknown')).status).toBe(401);
      expect((await stranger.send('HEAD', `${RULES}/_find`)).status).toBe(401);
    });

    test.each([
      ['viewer', VIEWER],
      ['editor', EDITOR],
      ['admin', SPACE_ADMIN],
    ])('holds a space’s %s to that role, and to that space', async (role, level) => {
      const [{ space }, other] = [await shared.newSpace(), await shared.newSpace()];
      const user = await newUser(admin, { [space]: role });

      expect(await reached(user.in(space), FORBIDDEN)).toEqual(upTo(level));
      for (const elsewhere of [user, user.in(other.space), user.in('nowhere'), user.in('*')]) {
        expect(await reached(elsewhere, FORBIDDEN)).toEqual(upTo(ANY_USER));
      }
    });

    test('holds an editor of all spaces to that role', async () => {
      const [{ space }, user] = [await shared.newSpace(), await newUser(admin, { '*': 'editor' })];

      expect(await reached(user.in(space), FORBIDDEN)).toEqual(upTo(EDITOR));
    });

    test('that writes needs the xsrf header', async () => {
      for (const route of routes) {
        const { body } = await call(admin, route, { 'kbn-xsrf': undefined });
        const isRefused = body?.message === 'Request must contain a kbn-xsrf header.';

        expect(isRefused && body.statusCode, `${route}`).toBe(!route.startsWith('GET') && 400);
      }
    });

    test('takes its own elastic-api-version, echoes it, and refuses the other', async () => {
      for (const route of routes) {
        const [own, other] = route.includes('/internal/')
          ? ['1', '2023-10-31']
          : ['2023-10-31', '1'];
        const taken = await call(admin, route, { 'elastic-api-version': own });
        const refused = await call(admin, route, { 'elastic-api-version': other });

        expect(taken.headers.get('elastic-api-version'), `${route}`).toBe(own);
        expect(refused.body, `${route}`).toMatchObject({
          statusCode: 400,
          message: expect.stringContaining('version'),
        });
      }
    });
  });

  test('kbn-version stands in for the xsrf header', async () => {
    const api = await shared.newSpace();
    const headers = { 'kbn-xsrf': undefined, 'kbn-version': '9.5.1' };

    expect((await api.post(RULES, rule(), headers)).status).toBe(200);
  });

  test('a viewer may export in bulk, and do nothing else in bulk', async () => {
    const api = await shared.newSpace();
    await ok(api.post(RULES, rule()));
    const viewer = (await newUser(admin, { [api.space]: 'viewer' })).in(api.space);
    const bulk = (action) => viewer.post(`${RULES}/_bulk_action`, { action, query: '' });

    expect((await bulk('export')).text).toContain('Netcat');
    for (const action of ['delete', 'enable', 'duplicate', ['export']]) {
      expect((await bulk(action)).status).toBe(403);
    }
    expect(await countRules(api)).toBe(1);
  });

  test('no route shows or changes a space from another, even by its ids', async () => {
    const [home, away] = [await shared.newSpace(), await shared.newSpace()];
    const hidden = { name: 'Hidden', tags: ['Hidden'] };
    const created = await home.post(RULES, rule(hidden), { 'rulegraft-reason': 'Hidden' });
    await ok(admin.put(`${OWN}/users/Hidden`, { roles: { [home.space]: 'viewer' } }));
    const [{ id, rule_id }, operation] = [created.body, created.headers.get('rulegraft-operation')];
    const stated = { revision: 0, version: 1 };
    const named = [`?id=${id}`, `?rule_id=${rule_id}`];
    const specific = [{ mode: 'SPECIFIC_RULES', rules: [{ rule_id, ...stated }] }];
    // The queries or bodies by which a route can name a rule. Any other is sent bare.
    const asks = {
      [`GET ${RULES}`]: named,
      [`DELETE ${RULES}`]: named,
      [`PUT ${RULES}`]: [rule({ id, rule_id: undefined }), rule()],
      [`PATCH ${RULES}`]: [{ id }, { rule_id }],
      [`POST ${RULES}`]: [rule({ id, rule_id: 'other' })],
      [`POST ${RULES}/_export`]: [{ objects: [{ rule_id }] }, null],
      [`POST ${RULES}/_import`]: [formOf(rule({ id, rule_id: 'third' }))],
      [`POST ${RULES}/_bulk_action`]: ['export', 'duplicate', 'delete'].flatMap((action) => [
        { action, ids: [id] },
        { action, query: '' },
      ]),
      [`GET ${PREBUILT}/base_version`]: [`?id=${id}`],
      [`POST ${PREBUILT}/revert`]: [{ id, ...stated }],
      [`POST ${PREBUILT}/deprecation/_review`]: [{ ids: [id] }],
      [`POST ${PREBUILT}/installation/_perform`]: specific,
      [`POST ${PREBUILT}/upgrade/_perform`]: specific,
      [`GET ${OWN}/history`]: ['', ...named, `?operation_id=${operation}`],
      [`POST ${OWN}/copies/_link`]: [{ links: [{ id, origin: null }] }],
      [`PUT ${OWN}/members/{name}`]: [{ role: null }],
    };
    const homeState = () =>
      Promise.all(
        [`${RULES}/_find`, `${OWN}/history`, `${OWN}/members`].map((path) => ok(home.get(path))),
      );
    const before = await homeState();

    for (const route of [...VIEWER, ...EDITOR, ...SPACE_ADMIN]) {
      const values = { entry: 1, id: operation, name: 'Hidden' };
      const [method, path] = route.replace(/{(\w+)}/, (_, name) => values[name]).split(' ');
      for (const ask of asks[route] ?? ['']) {
        const [query, body] = typeof ask === 'string' ? [ask] : ['', ask];
        const { status, text } = await away.send(method, path + query, body);

        expect(status, `${route}`).not.toBe(400);
        expect(text.replace('"username":"Hidden","role":null', ''), `${route}`).not.toContain(
          'Hidden',
        );
      }
    }
    expect(await homeState()).toEqual(before);
  });

  test('a user sees only the spaces that it has a role in', async () => {
    const [{ space }, other] = [await shared.newSpace(), await shared.newSpace()];
    const user = await newUser(admin, { [space]: 'viewer' });

    expect(await ok(user.get('/api/spaces/space'))).toMatchObject([{ id: space }]);
    expect((await user.get(`/api/spaces/space/${other.space}`)).status).toBe(404);
  });

  test('a space named like a property of objects gives nobody a role', async () => {
    await ok(admin.post('/api/spaces/space', { id: 'constructor', name: 'Odd' }));
    const user = await newUser(admin, {});

    expect((await user.in('constructor').get(`${RULES}/_find`)).status).toBe(403);
  });

  test.each([
    '',
    'Basic',
    'Basic !!!',
    `Digest ${basic('admin', ADMIN_PASSWORD).authorization.slice(6)}`,
    `Bearer ${basic('admin', ADMIN_PASSWORD).authorization.slice(6)}`,
    basic('admin', '').authorization,
    basic('Admin', ADMIN_PASSWORD).authorization,
    basic('admin\0', ADMIN_PASSWORD).authorization,
  ])('Authorization: %j gets 401', async (authorization) => {
    expect((await admin.as({ authorization }).get(`${OWN}/me`)).body).toMatchObject(UNAUTHORIZED);
  });

  test('a password may hold colons and any letters', async () => {
    await ok(admin.put(`${OWN}/users/ida`, { password: 'a:b: ünï 密码' }));

    expect(await ok(admin.as(basic('ida', 'a:b: ünï 密码')).get(`${OWN}/me`))).toEqual({
      username: 'ida',
      roles: {},
      has_password: true,
    });
  });

  describe('users', () => {
    test('an admin of a space gives and takes roles in it, which hold at once', async () => {
      const { space } = await shared.newSpace();
      const lead = (await newUser(admin, { [space]: 'admin' })).in(space);
      const user = await newUser(admin, { default: 'viewer' });
      const give = (role) => ok(lead.put(`${OWN}/members/${user.username}`, { role }));

      await give('editor');
      expect((await user.in(space).post(RULES, rule())).status).toBe(200);
      expect((await ok(lead.get(`${OWN}/members`))).data).toContainEqual({
        username: user.username,
        role: 'editor',
      });
      await give(null);
      expect((await user.in(space).get(`${RULES}/_find`)).status).toBe(403);
      expect((await ok(user.get(`${OWN}/me`))).roles).toEqual({ default: 'viewer' });
      expect((await lead.put(`${OWN}/members/nobody%00`, { role: 'viewer' })).status).toBe(404);
    });

    test('the last admin of all spaces is neither deleted nor demoted', async () => {
      const demotion = { roles: { '*': 'editor', default: 'admin' } };

      expect((await admin.delete(`${OWN}/users/admin`)).status).toBe(409);
      expect((await admin.put(`${OWN}/users/admin`, demotion)).status).toBe(409);
      expect((await ok(admin.get(`${OWN}/me`))).roles).toEqual({ '*': 'admin' });
    });

    test.each([
      ['eve', { password: 'seven..' }],
      ['eve', { roles: { default: 'owner' } }],
      ['eve', { roles: { 'No Space': 'viewer' } }],
      ['eve', { role: 'viewer' }],
      ['a:b', {}],
      ['%3Cb%3E', {}],
    ])('%s with %j is refused', async (name, body) => {
      expect((await admin.put(`${OWN}/users/${name}`, body)).body.statusCode).toBe(400);
    });

    test('one with no password cannot sign in, and no hash is ever listed', async () => {
      await ok(admin.put(`${OWN}/users/blank`, { roles: { default: 'viewer' } }));
      const { data } = await ok(admin.get(`${OWN}/users`));

      expect((await admin.as(basic('blank', '')).get(`${OWN}/me`)).status).toBe(401);
      expect(data).toContainEqual({
        username: 'admin',
        roles: { '*': 'admin' },
        has_password: true,
      });
    });
  });

  describe('API keys', () => {
    async function newKey(user, wish) {
      const key = await ok(user.post(`${OWN}/api_keys`, { name: 'ci', ...wish }));
      return { ...key, api: user.as({ authorization: `ApiKey ${key.encoded}` }) };
    }

    test('work as ApiKey and as Bearer, are shown once, and end when revoked', async () => {
      const { id, encoded, api } = await newKey(admin);
      const bearer = admin.as({ authorization: `Bearer ${encoded}` });
      const forged = admin.as({ authorization: `ApiKey ${btoa(`${id}:guess`)}` });

      expect(await ok(api.get(`${OWN}/me`))).toMatchObject({
        username: 'admin',
        api_key_name: 'ci',
      });
      expect((await bearer.get(`${RULES}/_find`)).status).toBe(200);
      expect((await forged.get(`${OWN}/me`)).status).toBe(401);
      const { text } = await admin.get(`${OWN}/api_keys`);
      expect([text.includes(id), text.includes(encoded)]).toEqual([true, false]);
      await ok(admin.delete(`${OWN}/api_keys/${id}`));
      expect((await api.get(`${OWN}/me`)).status).toBe(401);
    });

    test('expire, whatever zone the time is given in', async () => {
      const inAnHour = new Date(Date.now() + 3_600_000).toISOString();
      const lasting = await newKey(admin, { expires_at: inAnHour });
      const expired = await newKey(admin, { expires_at: inAnHour.replace('Z', '+05:00') });

      expect((await lasting.api.get(`${OWN}/me`)).status).toBe(200);
      expect((await expired.api.get(`${OWN}/me`)).status).toBe(401);
    });

    test('may do no more than they were limited to', async () => {
      const { api } = await newKey(admin, { roles: { default: 'viewer' } });
      const passed = await reached(api, FORBIDDEN);

      expect(upTo(VIEWER)).toEqual(expect.arrayContaining(passed));
      expect(passed).toEqual(expect.arrayContaining(VIEWER));
    });

    test('may do no more than their owner may now', async () => {
      const { space } = await shared.newSpace();
      const user = await newUser(admin, { [space]: 'editor' });
      const { api } = await newKey(user, { roles: { '*': 'admin' } });

      expect((await api.in(space).post(RULES, rule())).status).toBe(200);
      expect((await api.in(space).get(`${OWN}/members`)).status).toBe(403);
      expect((await api.get(`${RULES}/_find`)).status).toBe(403);
      await ok(admin.put(`${OWN}/users/${user.username}`, { roles: { [space]: 'viewer' } }));
      expect((await api.in(space).delete(`${RULES}?rule_id=r1`)).status).toBe(403);
    });

    test('cannot make anything that would outlive them', async () => {
      const { api } = await newKey(admin);

      for (const [method, path, body] of [
        ['POST', `${OWN}/api_keys`, { name: 'more' }],
        ['PUT', `${OWN}/users/mole`, { password: 'long enough' }],
        ['PUT', `${OWN}/members/admin`, { role: 'admin' }],
        [
          'PUT',
          `${OWN}/me/password`,
          { password: 'long enough', current_password: ADMIN_PASSWORD },
        ],
      ]) {
        expect((await api.send(method, path, body)).status).toBe(403);
      }
    });

    test('are hidden from other users, and end with their owner for good', async () => {
      const [owner, other] = [await newUser(admin, {}), await newUser(admin, { '*': 'editor' })];
      const { id, api } = await newKey(owner);

      expect(await ok(other.get(`${OWN}/api_keys`))).toEqual({ data: [] });
      expect((await other.delete(`${OWN}/api_keys/${id}`)).status).toBe(404);
      expect((await admin.get(`${OWN}/api_keys`)).text).toContain(id);
      await ok(admin.delete(`${OWN}/users/${owner.username}`));
      await ok(admin.put(`${OWN}/users/${owner.username}`, {}));
      expect((await api.get(`${OWN}/me`)).status).toBe(401);
      expect((await owner.get(`${OWN}/me`)).status).toBe(401);
    });
  });
});
