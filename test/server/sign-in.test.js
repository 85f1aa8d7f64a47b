import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { rule } from '../support/rules.js';
import { ADMIN_PASSWORD, basic, ok, OWN, RULES, until } from '../support/serve.js';
import {
  cookieOf,
  DATABASES,
  hashSlowly,
  newStore,
  newUser,
  sharedServer,
  startServer,
  HAS_POSTGRES,
} from '../support/server.js';
import { databaseFile, dump, query, stall, waitingWriters } from './behind.js';

const NO_PASSWORD = { env: { RULEGRAFT_ADMIN_PASSWORD: undefined } };
const PAST = "'2000-01-01T00:00:00.000Z'";

function signIn(api, { username, password }, headers) {
  return api.as({}).post(`${OWN}/login`, { username, password }, headers);
}

async function sessionOf(api, user) {
  return api.as(cookieOf(await signIn(api, user)));
}

async function statusOf(api) {
  return (await api.get(`${OWN}/me`)).status;
}

function linkOf({ output }) {
  return /\/login\?token=\S+/.exec(output.stdout)?.[0];
}

hashSlowly();

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, {}, ['--trust-proxy', '127.0.0.1']);
  const ADMIN = { username: 'admin', password: ADMIN_PASSWORD };

  test('the cookie is HttpOnly and SameSite, and Secure behind TLS', async () => {
    const attributes = async (headers) =>
      (await signIn(shared.server.api, ADMIN, headers)).headers.get('set-cookie').split('; ');

    expect(await attributes()).toEqual(expect.arrayContaining(['HttpOnly', 'SameSite=Lax']));
    expect(await attributes()).not.toContain('Secure');
    expect(await attributes({ 'x-forwarded-proto': 'https' })).toContain('Secure');
  });

  test('a session writes only with the xsrf header, and ends on signing out', async () => {
    const browser = await sessionOf(shared.server.api, ADMIN);

    expect((await browser.post(RULES, rule(), { 'kbn-xsrf': undefined })).status).toBe(400);
    expect((await browser.post(RULES, rule())).body.created_by).toBe('admin');
    expect((await browser.post(`${OWN}/logout`)).headers.get('set-cookie')).toContain('Max-Age=0');
    expect(await statusOf(browser)).toBe(401);
  });

  test('a session ends when its time is up', async () => {
    const browser = await sessionOf(shared.server.api, ADMIN);
    await query(shared.store, `update tickets set expires = ${PAST}`);

    expect(await statusOf(browser)).toBe(401);
  });

  test('a wrong password and an unknown user get the same answer, and no cookie', async () => {
    const wrong = await signIn(shared.server.api, { username: 'admin', password: 'wrong' });
    const unknown = await signIn(shared.server.api, { username: 'nobody', password: 'wrong' });

    expect([wrong.status, wrong.headers.get('set-cookie')]).toEqual([401, null]);
    expect(unknown.body).toEqual(wrong.body);
  });

  test('a new password ends the old one, and every session but the one that set it', async () => {
    const { api } = shared.server;
    const user = await newUser(api, {});
    const [here, there] = [await sessionOf(api, user), await sessionOf(api, user)];
    const change = (current_password) =>
      here.put(`${OWN}/me/password`, { password: 'a new password', current_password });

    expect((await change(undefined)).status).toBe(403);
    expect(await statusOf(user)).toBe(200);
    await ok(change(user.password));
    const renewed = api.as(basic(user.username, 'a new password'));
    expect(await Promise.all([here, renewed, there, user].map(statusOf))).toEqual([
      200, 200, 401, 401,
    ]);
    await ok(api.put(`${OWN}/users/${user.username}`, { password: 'set by the admin' }));
    expect(await statusOf(here)).toBe(401);
  });

  test('ten wrong passwords, even sent at once, lock out that address for that user, for a while', async () => {
    const { api } = shared.server;
    const user = await newUser(api, {});
    const [from, elsewhere] = ['192.0.2.1', '192.0.2.2'].map((ip) => ({ 'x-forwarded-for': ip }));
    const guess = (_, n) => signIn(api, { ...user, password: `guess ${n}` }, from);
    await ok(user.get(`${OWN}/me`));

    const guesses = Array.from({ length: 30 }, guess);
    // By the third answer, all are waiting. The right one must not get past them.
    let answered = 0;
    for (const request of guesses) void request.then(() => answered++);
    await until(() => answered >= 3);
    const right = await user.get(`${OWN}/me`, from);

    const statuses = (await Promise.all(guesses)).map(({ status }) => status);
    expect(statuses.sort((a, b) => a - b)).toEqual([
      ...Array(10).fill(401),
      ...Array(20).fill(429),
    ]);
    expect(right.body).toMatchObject({ statusCode: 429, error: 'Too Many Requests' });
    expect(Number(right.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await user.get(`${OWN}/me`, elsewhere)).status).toBe(200);
    expect((await api.get(`${OWN}/me`, from)).status).toBe(200);
    await query(shared.store, `update sign_in_failures set expires = ${PAST}`);
    expect((await user.get(`${OWN}/me`, from)).status).toBe(200);
  });

  test('an address that tries many users is locked out for all', async () => {
    const { api } = shared.server;
    const from = { 'x-forwarded-for': '192.0.2.3' };
    await query(shared.store, 'delete from sign_in_failures');
    await signIn(api, { username: 'first', password: 'wrong' }, from);
    await query(shared.store, 'update sign_in_failures set count = 99');

    expect((await signIn(api, { username: 'next', password: 'wrong' }, from)).status).toBe(401);
    expect((await signIn(api, ADMIN, from)).status).toBe(429);
  });

  test('with no password set, a link signs in once, until there is a password', async () => {
    const store = await newStore(kind);
    const server = await startServer(store, [], NO_PASSWORD);
    const [link, stranger] = [linkOf(server), server.api.as({})];

    expect(await statusOf(stranger.as(basic('admin', '')))).toBe(401);
    expect(await statusOf(stranger.as({ cookie: `rulegraft_session=${link.split('=')[1]}` }))).toBe(
      401,
    );
    expect((await stranger.send('HEAD', link)).headers.get('set-cookie')).toBeNull();
    const answers = await Promise.all([1, 2, 3].map(() => stranger.get(link)));
    expect(answers.map(({ status }) => status).sort((a, b) => a - b)).toEqual([303, 401, 401]);

    const browser = stranger.as(cookieOf(answers.find(({ status }) => status === 303)));
    await ok(browser.put(`${OWN}/me/password`, { password: ADMIN_PASSWORD }));
    const next = await startServer(store, [], NO_PASSWORD);
    expect(linkOf(next)).toBeUndefined();
    expect(await statusOf(next.api)).toBe(200);
  });

  test('no secret reaches the log or the database in clear', async () => {
    const store = await newStore(kind);
    const server = await startServer(store, [], NO_PASSWORD);
    const [link, stranger] = [linkOf(server), server.api.as({})];
    const session = cookieOf(await stranger.get(link));
    await ok(stranger.as(session).put(`${OWN}/me/password`, { password: ADMIN_PASSWORD }));
    const user = await newUser(server.api, {});
    const { encoded } = await ok(user.post(`${OWN}/api_keys`, { name: 'ci' }));
    await ok(stranger.get(`${OWN}/me`, { authorization: `ApiKey ${encoded}` }));
    await signIn(stranger, {
      username: 'typed-in-the-wrong-field',
      password: 'a-mistyped-password',
    });
    await stranger.post(`${OWN}/login`, '{"password": "in-broken-json');
    await stranger.get(`/%zz${link}`);
    await stranger.get(`/unknown${link}`, session);
    await server.stop('SIGKILL');

    const stored = store.url
      ? JSON.stringify(await dump(store))
      : readdirSync(store.folder)
          .map((name) => readFileSync(join(store.folder, name), 'latin1'))
          .join('');
    const printed = server.output.stderr + server.output.stdout.replace(link, '');
    expect(stored).toContain(user.username);
    expect(printed).toContain(`${OWN}/api_keys`);
    const secrets = [
      ADMIN_PASSWORD,
      basic('admin', ADMIN_PASSWORD).authorization.slice(6),
      user.password,
      link.split('=')[1],
      session.cookie.split('=')[1],
      encoded,
      atob(encoded).split(':')[1],
      'typed-in-the-wrong-field',
      'a-mistyped-password',
      'in-broken-json',
      ...(store.url ? [`:${new URL(store.url).password}@`] : []),
    ];
    expect(secrets.filter((secret) => printed.includes(secret))).toEqual([]);
    expect(secrets.filter((secret) => stored.includes(secret))).toEqual([]);
  });
});

test('a link that is too old signs nobody in', async () => {
  const store = await newStore('sqlite');
  const server = await startServer(store, [], NO_PASSWORD);
  await query(store, `update tickets set expires = ${PAST}`);
  const { status, headers } = await server.api.as({}).get(linkOf(server));

  expect([status, headers.get('set-cookie')]).toEqual([401, null]);
  expect(statSync(databaseFile(store)).mode & 0o077).toBe(0);
});

test('a new RULEGRAFT_ADMIN_PASSWORD replaces the old one, and the same one ends no session', async () => {
  const store = await newStore('sqlite');
  const { api } = await startServer(store);
  const browser = await sessionOf(api, { username: 'admin', password: ADMIN_PASSWORD });

  await startServer(store);
  expect(await statusOf(browser)).toBe(200);
  await startServer(store, [], { env: { RULEGRAFT_ADMIN_PASSWORD: 'another password' } });
  const renewed = api.as(basic('admin', 'another password'));
  expect(await Promise.all([browser, api, renewed].map(statusOf))).toEqual([401, 401, 200]);
});

test.runIf(HAS_POSTGRES)(
  'two instances share sessions, revocations and the count of failed sign-ins',
  async () => {
    const store = await newStore('postgres');
    const [{ api: a }, { api: b }] = await Promise.all([startServer(store), startServer(store)]);
    const user = await newUser(a, {});
    const session = cookieOf(await signIn(a, user));

    expect(await statusOf(b.as(session))).toBe(200);
    await ok(a.as(session).post(`${OWN}/logout`));
    expect(await statusOf(b.as(session))).toBe(401);

    // With no --trust-proxy, a client cannot pass for another.
    for (let n = 0; n < 10; n += 2) {
      const guess = (api) =>
        signIn(api, { ...user, password: 'guess' }, { 'x-forwarded-for': `192.0.2.${n}` });
      await Promise.all([a, b].map(guess));
    }
    expect([(await signIn(a, user)).status, (await signIn(b, user)).status]).toEqual([429, 429]);
  },
);

test.runIf(HAS_POSTGRES)(
  'a sign-in under way leaves no session behind when the password changes',
  async () => {
    const store = await newStore('postgres');
    const { api } = await startServer(store);
    const user = await newUser(api, {});
    const held = await stall(store, 'users', 'true');
    const change = api.put(`${OWN}/users/${user.username}`, { password: 'a new password' });
    await held.reached();

    const signingIn = signIn(api, user);
    await Promise.race([signingIn, waitingWriters(store, 2)]);
    await held.release();
    await ok(change);

    expect((await signingIn).status).toBe(401);
  },
);
