import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Libsql from 'libsql';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLI, ROOT, scratch } from '../support/files.js';
import { newDatabase, startPostgres } from '../support/postgres.js';
import { findPostgres } from '../support/programs.js';
import { rule } from '../support/rules.js';
import {
  ADMIN_PASSWORD,
  basic,
  cleanEnv,
  ok,
  OWN,
  PREBUILT,
  RULES,
  until,
} from '../support/serve.js';
import {
  allRules,
  countRules,
  DATABASES,
  manyRules,
  newStore,
  packageZip,
  startServer,
  HAS_POSTGRES,
} from '../support/server.js';
import { countRows, databaseFile, query, stall, WAITING } from './behind.js';

const COUNT = 120;
const OLD = manyRules(COUNT, { name: 'Old', query: 'a:old' });
const NEW = manyRules(COUNT, { name: 'New', query: 'a:new', version: 2 });
const MIDDLE = `new.rule_key like '%${OLD[COUNT - 10].rule_id}'`;
const UNAVAILABLE = { statusCode: 503, error: 'Service Unavailable', message: expect.any(String) };

function upgradeAll(api) {
  return api.post(`${PREBUILT}/upgrade/_perform`, { mode: 'ALL_RULES' });
}

async function withUpdates(store) {
  const server = await startServer(store);
  await ok(server.api.upload(packageZip('1.0.0', OLD)));
  await ok(server.api.import(OLD.map((flat) => ({ ...flat, risk_score: 99 }))));
  await ok(server.api.upload(packageZip('2.0.0', NEW)));
  return server;
}

/** How many rules are in each state. Any state but these two is a torn write. */
const [WHOLLY_OLD, WHOLLY_NEW] = ['1 0 Old a:old 99', '2 1 New a:new 99'];
async function states(api) {
  const counts = {};
  for (const one of await allRules(api)) {
    const state = [one.version, one.revision, one.name, one.query, one.risk_score].join(' ');
    counts[state] = (counts[state] ?? 0) + 1;
  }
  return counts;
}

async function expectHalfDoneAndFinishable(api) {
  const found = await states(api);
  const done = found[WHOLLY_NEW];
  expect(found).toEqual({ [WHOLLY_OLD]: COUNT - done, [WHOLLY_NEW]: done });
  expect((await ok(api.get(`${OWN}/history`))).total).toBe(COUNT + done);
  expect((await ok(api.get(`${OWN}/operations`))).data[0].rules_count).toBe(done);

  expect((await ok(upgradeAll(api))).summary.succeeded).toBe(COUNT - done);
  expect(await states(api)).toEqual({ [WHOLLY_NEW]: COUNT });
}

/** Creates rules until the server is gone, and resolves with those that it acknowledged. */
async function keepWriting(api) {
  const acknowledged = [];
  for (;;) {
    const answer = await api.post(RULES, rule({ rule_id: undefined })).catch(() => undefined);
    if (!answer) return acknowledged;
    acknowledged.push(answer.body);
  }
}

describe.each(DATABASES)('kill -9 on %s', (kind) => {
  test('in a bulk upgrade tears no rule and loses no write, and repeating finishes it', async () => {
    const store = await newStore(kind);
    const server = await withUpdates(store);
    await ok(server.api.post('/api/spaces/space', { id: 'other', name: 'Other' }));
    const held = await stall(store, 'rules', MIDDLE);
    const writing = keepWriting(server.api.in('other'));
    await until(async () => (await countRules(server.api.in('other'))) > 1);

    const upgrading = upgradeAll(server.api).catch(() => 'cut');
    await until(async () => (await countRows(store, "history where space = 'default'")) > COUNT);
    await held.reached();
    await server.stop('SIGKILL');
    await held.release();

    const { api } = await startServer(store);
    expect(await upgrading).toBe('cut');
    expect(await allRules(api.in('other'))).toEqual(expect.arrayContaining(await writing));
    await expectHalfDoneAndFinishable(api);
  });

  test('in a package upload shows none of the package, and repeating finishes it', async () => {
    const store = await newStore(kind);
    const server = await startServer(store);
    await ok(server.api.upload(packageZip('1.0.0', OLD)));
    await ok(server.api.import(OLD));
    const held = await stall(store, 'assets', MIDDLE);

    const uploading = server.api.upload(packageZip('2.0.0', NEW)).catch(() => 'cut');
    await until(async () => (await countRows(store, 'asset_bodies')) === 2 * COUNT);
    await held.reached();
    await server.stop('SIGKILL');
    await held.release();

    const { api } = await startServer(store);
    expect(await uploading).toBe('cut');
    expect((await ok(api.get(`${OWN}/packages`))).data).toMatchObject([{ version: '1.0.0' }]);
    expect((await ok(api.post(`${PREBUILT}/upgrade/_review`))).total).toBe(0);
    await ok(api.upload(packageZip('2.0.0', NEW)));
    expect((await ok(upgradeAll(api))).summary).toMatchObject({ total: COUNT, succeeded: COUNT });
  });

  test('while an upload gives rules their bases leaves the rest to a repeat', async () => {
    const store = await newStore(kind);
    const server = await startServer(store);
    await ok(server.api.upload(packageZip('2.0.0', NEW)));
    await ok(server.api.import(OLD));
    const held = await stall(store, 'rules', MIDDLE);
    const withBase = async (api) =>
      (await allRules(api)).filter(({ rule_source }) => rule_source.has_base_version).length;

    server.api.upload(packageZip('1.0.0', OLD)).catch(() => {});
    await until(async () => (await countRows(store, 'history')) > COUNT);
    await server.stop('SIGKILL');
    await held.release();

    const { api } = await startServer(store);
    expect(await withBase(api)).toBeLessThan(COUNT);
    await ok(api.upload(packageZip('1.0.0', OLD)));
    expect(await withBase(api)).toBe(COUNT);
  });
});

describe.runIf(findPostgres())('when PostgreSQL stops', () => {
  let postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
    return () => postgres.remove();
  });

  async function ownStore() {
    const url = await newDatabase(postgres.url);
    return { url, args: ['--database-url', url] };
  }

  async function whileStopped(work) {
    await postgres.stop();
    await work().finally(() => postgres.start());
  }

  test('every request gets 503, a write under way too, and the server recovers by itself', async () => {
    const store = await ownStore();
    const server = await withUpdates(store);
    const { api } = server;
    const held = await stall(store, 'rules', MIDDLE);
    const upgrading = upgradeAll(api);
    await held.reached();
    const queued = api.post(RULES, rule());

    await whileStopped(async () => {
      // More requests than the server has connections, so that none can be lost on the way.
      const requests = Array.from({ length: 10 }, () => [
        api.as({}).get(`${OWN}/health`),
        api.get(`${RULES}/_find`),
        api.as({ authorization: 'ApiKey any' }).get('/api/status'),
        api.as({ cookie: 'rulegraft_session=any' }).post(`${RULES}/_export`),
        api.as({}).post(`${OWN}/login`, { username: 'admin', password: ADMIN_PASSWORD }),
        api.as({}).get('/login?token=any'),
      ]);
      for (const { body, headers } of await Promise.all([upgrading, queued, ...requests.flat()])) {
        expect(body).toEqual(UNAVAILABLE);
        expect(headers.has('retry-after')).toBe(true);
      }
    });

    await ok(api.get(`${OWN}/health`));
    await expectHalfDoneAndFinishable(api);
    expect(server.log().filter(({ level }) => level === 'error')).toEqual([]);
    expect(server.output.stderr).not.toContain(new URL(store.url).password);
  });

  test('an answer under way is cut, so that it cannot pass for whole, and the log says why', async () => {
    const server = await startServer(await ownStore());
    await ok(server.api.import(manyRules(300, { note: 'n'.repeat(100_000) })));
    const headers = { ...basic('admin', ADMIN_PASSWORD), 'x-request-id': 'long' };
    const [answer] = await once(
      get(`${server.url}${RULES}/_find?per_page=300`, { headers }),
      'response',
    );

    await whileStopped(async () => {
      await expect(text(answer)).rejects.toThrow('aborted');
      expect(await server.stop()).toBe(0);
    });

    expect(server.log().filter(({ request_id }) => request_id === 'long')).toMatchObject([
      { level: 'warn', msg: 'database unavailable' },
      { msg: 'request cut short' },
    ]);
  });
});

test.runIf(HAS_POSTGRES)(
  'a connection that breaks in a write is replaced, however often',
  async () => {
    const store = await newStore('postgres');
    const { api } = await startServer(store);
    const held = await stall(store, 'rules', 'true');

    for (let n = 0; n < 12; n++) {
      const writing = api.post(RULES, rule());
      await held.reached();
      await query(store, `select pg_terminate_backend(pid, 10000) from ${WAITING}`);
      expect((await writing).body).toEqual(UNAVAILABLE);
    }
    await held.release();

    expect((await api.post(RULES, rule())).status).toBe(200);
  },
);

test.runIf(HAS_POSTGRES)(
  'a full or read-only PostgreSQL is named as such, and keeps all',
  async () => {
    const store = await newStore('postgres');
    const server = await withUpdates(store);
    await query(
      store,
      `create table fault as select '' as code;
    create function fail() returns trigger language plpgsql
      as $$ begin raise using errcode = (select code from fault); end $$;
    create trigger fail before insert on rules for each row when (${MIDDLE}) execute function fail()`,
    );

    for (const [code, cause] of [
      ['53100', /disk is full/],
      ['25006', /may not write/],
      ['42501', /may not write/],
      ['XX001', /not available/],
    ]) {
      await query(store, `update fault set code = '${code}'`);
      expect((await upgradeAll(server.api)).body, `${code}`).toEqual({
        ...UNAVAILABLE,
        message: expect.stringMatching(cause),
      });
    }
    await query(store, 'drop trigger fail on rules');

    await expectHalfDoneAndFinishable(server.api);
  },
);

/** Root may write anywhere, unless it gives that up. */
const BOUND = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : ['env'];

test.runIf(spawnSync(BOUND[0], [...BOUND.slice(1), 'true']).status === 0).each([
  ['folder', '.'],
  ['file', 'rulegraft.db'],
])('a read-only %s of SQLite’s is refused, and left as it is', (_, name) => {
  const bytes = readFileSync(join(ROOT, 'test/fixtures/format-1.db'));
  const folder = scratch({ 'rulegraft.db': bytes });
  chmodSync(join(folder, name), 0o500);
  const args = [...BOUND.slice(1), process.execPath, CLI, 'serve', '--port', '0', '--data', folder];
  const { status, stderr } = spawnSync(BOUND[0], args, {
    env: cleanEnv(),
    encoding: 'utf8',
    timeout: 50_000,
  });
  chmodSync(join(folder, name), 0o700);

  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^rulegraft: .*rulegraft\.db: .*\n.*folder/),
  ]);
  expect(readdirSync(folder)).toEqual(['rulegraft.db']);
  expect(readFileSync(databaseFile({ folder })).equals(bytes)).toBe(true);
});

test('while another program locks SQLite, reads go on and a write waits', async () => {
  const store = await newStore('sqlite');
  const { api } = await startServer(store);
  const other = new Libsql(databaseFile(store));
  other.exec('begin immediate');

  const writing = api.post(RULES, rule());
  for (let n = 0; n < 3; n++) expect(await countRules(api)).toBe(0);
  other.exec('rollback');
  other.close();

  expect((await writing).status).toBe(200);
});

test.skipIf(spawnSync('prlimit').error)(
  'while SQLite’s files cannot grow, writes get 503 and reads go on',
  async () => {
    const { api, child } = await startServer(await newStore('sqlite'));
    const limit = (bytes) => spawnSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
    const rules = manyRules(COUNT, { note: 'n'.repeat(15_000) });

    limit(1_000_000);
    expect((await api.import(rules)).body).toEqual(UNAVAILABLE);
    expect((await api.upload(packageZip('1.0.0', rules))).body).toEqual(UNAVAILABLE);
    const stored = await countRules(api);
    limit('unlimited');

    expect((await ok(api.import(rules))).success_count).toBe(COUNT - stored);
    expect(await countRules(api)).toBe(COUNT);
  },
);
