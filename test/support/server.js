// Stores and servers for tests. Every JSON answer is checked against its route's schema.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, inject, onTestFinished } from 'vitest';
import * as z from 'zod';
import { ROUTES } from '../../src/server/routes/all.ts';
import { errorBody } from '../../src/server/shapes.ts';
import { packageFiles, zip } from './files.js';
import { dropDatabase, newDatabase } from './postgres.js';
import { rule } from './rules.js';
import { basic, ok, OWN, RULES, serve } from './serve.js';

export const HAS_POSTGRES = Boolean(inject('postgresUrl'));
export const DATABASES = HAS_POSTGRES ? ['sqlite', 'postgres'] : ['sqlite'];

const PATTERNS = ROUTES.map((route) => [
  new RegExp(`^${route.path.replace(/:\w+/g, '[^/]+')}/?$`),
  route,
]);

function check(method, address, { status, body }) {
  if (body === undefined) return;
  const path = address.replace(/^\/s\/[^/]+|\?.*/gs, '');
  const [, route] =
    PATTERNS.find(([pattern, known]) => known.method === method && pattern.test(path)) ?? [];
  const { error } = (status === 200 ? route.response : errorBody).safeParse(body);
  if (error) throw new Error(`${method} ${path} broke its schema: ${z.prettifyError(error)}`);
}

export function packageZip(version, rules) {
  return zip(packageFiles(version, rules));
}

/** Rules whose ids, r00000 and on, sort as they count. */
export function manyRules(count, keys) {
  return Array.from({ length: count }, (_, index) =>
    rule({ rule_id: `r${String(index).padStart(5, '0')}`, ...keys }),
  );
}

export async function allRules(api) {
  return (await api.get(`${RULES}/_find?per_page=50000`)).body.data;
}

export async function countRules(api) {
  return (await api.get(`${RULES}/_find?per_page=0`)).body.total;
}

/** A client that signs in as a new user. */
export async function newUser(admin, roles) {
  const [username, password] = [`user-${randomUUID()}`, `word-${randomUUID()}`];
  await ok(admin.put(`${OWN}/users/${username}`, { password, roles }));
  return Object.assign(admin.as(basic(username, password)), { username, password });
}

/** The header that sends back the cookie which an answer has set. */
export function cookieOf({ headers }) {
  return { cookie: headers.get('set-cookie').split(';')[0] };
}

/** An empty store. `args` name it on the command line. `onEnd` registers what removes it. */
export async function newStore(kind, onEnd = onTestFinished) {
  if (kind === 'sqlite') {
    const folder = mkdtempSync(join(tmpdir(), 'rulegraft-data-'));
    onEnd(() => rmSync(folder, { recursive: true, force: true }));
    return { folder, args: ['--data', folder] };
  }
  const url = await newDatabase(inject('postgresUrl'));
  onEnd(() => dropDatabase(inject('postgresUrl'), url));
  return { url, args: ['--database-url', url] };
}

const QUICK_SCRYPT = ['--require', join(import.meta.dirname, 'quick-scrypt.cjs')];
const hashing = { isQuick: true };

/** For a file about passwords: its servers hash them at the real cost. */
export function hashSlowly() {
  beforeAll(() => void (hashing.isQuick = false));
  afterAll(() => void (hashing.isQuick = true));
}

/** A server that is killed when the test ends. */
export async function startServer(store, args = [], { onEnd = onTestFinished, ...options } = {}) {
  const nodeArgs = hashing.isQuick ? QUICK_SCRYPT : [];
  const server = await serve([...store.args, ...args], { check, nodeArgs, ...options });
  onEnd(() => server.stop('SIGKILL'));
  return server;
}

/**
 * One server for all tests of a `describe`, with these packages: `{ '1.0.0': [rule, …] }`.
 * Each test takes a new space from it, and so starts with no rules.
 */
export function sharedServer(kind, packages = {}, args = []) {
  const endings = [];
  const onEnd = (ending) => endings.unshift(ending);
  const shared = {
    async newSpace() {
      const id = randomUUID();
      await shared.server.api.post('/api/spaces/space', { id, name: id });
      return Object.assign(shared.server.api.in(id), { space: id });
    },
  };
  beforeAll(async () => {
    shared.store = await newStore(kind, onEnd);
    shared.server = await startServer(shared.store, args, { onEnd });
    for (const [version, rules] of Object.entries(packages)) {
      const { status, text } = await shared.server.api.upload(packageZip(version, rules));
      if (status !== 200) throw new Error(text);
    }
  });
  afterAll(async () => {
    for (const ending of endings) await ending();
  });
  return shared;
}
