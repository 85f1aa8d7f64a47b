import { hash } from 'node:crypto';
import { copyFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { contentsOf } from '../fixtures/contents.js';
import { ROOT, scratch } from '../support/files.js';
import { rule } from '../support/rules.js';
import { ADMIN, basic, ok, OWN, PREBUILT, RULES, run } from '../support/serve.js';
import {
  countRules,
  DATABASES,
  HAS_POSTGRES,
  newStore,
  packageZip,
  startServer,
} from '../support/server.js';
import { countRows, databaseFile, dump, query } from './behind.js';

const FIXTURE = join(ROOT, 'test/fixtures/format-1');

/** SQLite's bytes, with those of its log, or PostgreSQL's rows. */
async function stateOf(store) {
  if (store.url) return dump(store);
  const read = (path) => (existsSync(path) ? hash('sha256', readFileSync(path)) : 'none');
  return [databaseFile(store), `${databaseFile(store)}-wal`].map(read);
}

/** How each command that opens the store ends, and whether that left a trace. */
async function tryCommands(store) {
  const before = await stateOf(store);
  const commands = [
    ['serve', '--port', '0'],
    ['backup', join(scratch(), 'backup.db')],
    ['restore', `${FIXTURE}.db`],
  ];
  const endings = await Promise.all(commands.map((args) => run([...args, ...store.args])));
  return { endings, isUntouched: isDeepStrictEqual(await stateOf(store), before) };
}

function refused(message) {
  const ending = {
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(`^rulegraft: .*${message}`),
  };
  return { endings: [ending, ending, ending], isUntouched: true };
}

describe.each(DATABASES)('on %s', (kind) => {
  test('instances that start together on an empty database make one store', async () => {
    const store = await newStore(kind);
    const args = [
      join(ROOT, 'sample/rules_export.ndjson'),
      '--package',
      join(ROOT, 'sample/packages/1.0.0'),
    ];
    const servers = await Promise.all([1, 2].map(() => startServer(store, args)));

    for (const { api } of servers) expect(await countRules(api)).toBe(22);
    for (const table of ['store', 'spaces', 'users', 'packages']) {
      expect(await countRows(store, table), `${table}`).toBe(1);
    }
  });

  test('a newer format is refused untouched, also by a server that is running', async () => {
    const store = await newStore(kind);
    const server = await startServer(store);
    await query(store, 'update store set format = format + 1');
    const before = await dump(store);

    for (const answer of [
      await server.api.get(`${OWN}/health`),
      await server.api.post(RULES, rule()),
      await server.api.put(`${OWN}/users/new`, {}),
      await server.api.post('/api/spaces/space', { id: 'new', name: 'New' }),
      await server.api.upload(packageZip('1.0.0', [rule()])),
    ]) {
      expect(answer.status).toBe(503);
    }
    expect(await dump(store)).toEqual(before);
    // On SQLite, this leaves a log that is not folded into the file.
    await server.stop('SIGKILL');
    expect(await tryCommands(store)).toEqual(refused('A newer rulegraft'));
  });

  test.each([
    'create table invoices (total integer); insert into invoices values (1)',
    'create table store (format integer); insert into store values (1)',
  ])('another program’s database is refused untouched: %s', async (statements) => {
    const store = await newStore(kind);
    await query(store, statements);

    expect(await tryCommands(store)).toEqual(refused("not rulegraft's"));
  });

  test('a database of format 1 is whole, and can be worked on', async () => {
    const { user, key, upgrade, contents } = JSON.parse(readFileSync(`${FIXTURE}.json`, 'utf8'));
    const store = await newStore(kind);
    if (store.folder) copyFileSync(`${FIXTURE}.db`, databaseFile(store));
    else await run(['restore', `${FIXTURE}.db`, ...store.args]);
    // The fixture's passwords were hashed at the real cost.
    const { api } = await startServer(store, [], {
      env: { RULEGRAFT_ADMIN_PASSWORD: undefined },
      nodeArgs: [],
    });

    expect(await contentsOf(api)).toMatchObject(contents);
    const analyst = api.as(basic(user.username, user.password)).in('team');
    const script = api.as({ authorization: `ApiKey ${key}` }).in('team');
    expect((await analyst.post(RULES, rule())).status).toBe(200);
    expect([await countRules(script), (await script.post(RULES, rule())).status]).toEqual([2, 403]);

    const undone = await ok(api.post(`${OWN}/operations/${upgrade}/_undo`));
    expect(undone.summary).toMatchObject({ total: 3, succeeded: 3 });
    // Of the two rules with no base, the store remembers which one its file called tuned.
    const { rules } = await ok(api.post(`${PREBUILT}/upgrade/_review`));
    const tuned = rules
      .filter((one) => !one.has_base_version)
      .map((one) => [one.rule_id, one.is_customized]);
    expect(Object.fromEntries(tuned)).toEqual({
      'gcp-bucket-made-public': false,
      'windows-log-wiped': true,
    });
    const again = { mode: 'ALL_RULES', on_conflict: 'UPGRADE_LOSSLESS' };
    expect((await ok(api.post(`${PREBUILT}/upgrade/_perform`, again))).summary.succeeded).toBe(3);
  });
});

test.runIf(HAS_POSTGRES)(
  'PostgreSQL can replicate every table, and no locale orders a key',
  async () => {
    const store = await newStore('postgres');
    const { api } = await startServer(store);
    await query(store, 'create publication everything for all tables');
    const columns =
      "information_schema.columns where table_schema = 'public' and data_type = 'text'";

    await ok(api.upload(packageZip('1.0.0', [rule()])));
    await ok(api.import([rule()]));
    await ok(api.delete(`${RULES}?rule_id=r1`));
    await ok(api.post(`${OWN}/login`, ADMIN));
    expect(await query(store, `select distinct collation_name from ${columns}`)).toEqual([
      { collation_name: 'C' },
    ]);
  },
);

test('a file that is no database is refused untouched', async () => {
  const folder = scratch({ 'rulegraft.db': 'A letter, and no database. '.repeat(100) });

  expect(await tryCommands({ folder, args: ['--data', folder] })).toEqual(
    refused('not a database'),
  );
});

test('with no --data, the database is in the user’s data folder, for that user alone', async () => {
  const home = scratch();
  const env = { HOME: home, XDG_DATA_HOME: join(home, 'data'), LOCALAPPDATA: home };
  const server = await startServer({ args: [] }, [], { env });
  await ok(server.api.post(RULES, rule()));
  const [, file] = /^database: (.*)$/m.exec(server.output.stdout);

  expect(file.startsWith(home) && file).toMatch(/rulegraft.+rulegraft\.db$/);
  for (const path of [file, `${file}-wal`, join(file, '..')])
    expect(statSync(path).mode & 0o077).toBe(0);
  await server.stop();

  // After a stop, that one file holds everything.
  const moved = await newStore('sqlite');
  copyFileSync(file, databaseFile(moved));
  expect(await countRows(moved, 'rules')).toBe(1);
});
