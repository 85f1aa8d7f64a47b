import { copyFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { contentsOf } from '../fixtures/contents.js';
import { ROOT, scratch } from '../support/files.js';
import { rule } from '../support/rules.js';
import { ok, OWN, RULES, run } from '../support/serve.js';
import {
  allRules,
  cookieOf,
  DATABASES,
  manyRules,
  newStore,
  newUser,
  packageZip,
  startServer,
} from '../support/server.js';
import { databaseFile, dump, query } from './behind.js';

const FIXTURE = join(ROOT, 'test/fixtures/format-1.db');
const DONE = { status: 0, stderr: '' };

function refusal(message) {
  return {
    status: 2,
    stderr: expect.stringMatching(new RegExp(`^rulegraft: .*${message}.*\n.*\n$`)),
  };
}

describe.each(DATABASES)('from %s', (kind) => {
  test('a backup of a running server restores whole, on either kind', async () => {
    const [source, folder] = [await newStore(kind), scratch()];
    const file = join(folder, 'backup.db');
    await run(['restore', FIXTURE, ...source.args]);
    const { api } = await startServer(source);
    // More rows than one page of the copy, with keys that the two databases sort differently.
    const rules = manyRules(250).map((one, n) => ({ ...one, rule_id: `${'aB_-.'[n % 5]}${n}` }));
    await ok(api.upload(packageZip('2.0.0', rules)));
    await ok(api.import(rules));
    const { username, password } = await newUser(api, {});
    const session = cookieOf(await api.post(`${OWN}/login`, { username, password }));
    const contents = await contentsOf(api);

    expect(await run(['backup', file, ...source.args])).toMatchObject(DONE);
    expect([readdirSync(folder), statSync(file).mode & 0o077]).toEqual([['backup.db'], 0]);
    const bytes = readFileSync(file);
    for (const targetKind of DATABASES) {
      const target = await newStore(targetKind);
      expect(await run(['restore', file, ...target.args])).toMatchObject(DONE);
      const restored = await startServer(target, [], {
        env: { RULEGRAFT_ADMIN_PASSWORD: undefined },
      });

      expect(await contentsOf(restored.api)).toEqual(contents);
      expect((await restored.api.post(RULES, rule())).status).toBe(200);
      expect((await restored.api.as(session).get(`${OWN}/me`)).status).toBe(401);
    }
    expect([readdirSync(folder), readFileSync(file).equals(bytes)]).toEqual([['backup.db'], true]);
  });

  test('a backup amid writes holds one moment', async () => {
    const [source, target] = [await newStore(kind), await newStore('sqlite')];
    const { api } = await startServer(source);
    await ok(api.import(manyRules(300)));
    let outcome;
    void run(['backup', databaseFile(target), ...source.args]).then((result) => (outcome = result));
    for (let n = 0; !outcome; n++) await ok(api.post(RULES, rule({ rule_id: `new-${n}` })));

    expect(outcome).toMatchObject(DONE);
    const [counts] = await query(
      target,
      `select entries, (select count(*) from history) as history, (select count(*) from rules) as rules,
        (select sum(entries) from operations) as operations from spaces`,
    );
    expect(Object.values(counts)).toEqual(Array(4).fill(counts.entries));
    expect(counts.entries).toBeGreaterThanOrEqual(300);
  });

  test('a restore fills a store that was only started, and refuses one in use', async () => {
    const store = await newStore(kind);
    await (await startServer(store)).stop();

    expect(await run(['restore', FIXTURE, ...store.args])).toMatchObject(DONE);
    const before = await dump(store);
    expect(await run(['restore', FIXTURE, ...store.args])).toMatchObject(refusal('in use'));
    expect(await dump(store)).toEqual(before);
  });

  test('there is no backup of no database', async () => {
    const [store, folder] = [await newStore(kind), scratch()];

    expect(await run(['backup', join(folder, 'backup.db'), ...store.args])).toMatchObject(
      refusal('(no database|is empty)'),
    );
    expect([...readdirSync(folder), ...readdirSync(store.folder ?? folder)]).toEqual([]);
  });
});

test('a backup replaces no file, and names a place that it cannot write to', async () => {
  const [store, folder] = [await newStore('sqlite'), scratch({ 'backup.db': 'precious' })];
  copyFileSync(FIXTURE, databaseFile(store));
  const backUp = (name) => run(['backup', join(folder, name)], { RULEGRAFT_DATA: store.folder });

  expect(await backUp('backup.db')).toMatchObject(refusal('exists'));
  expect(await backUp('missing/backup.db')).toMatchObject(
    refusal('missing/backup.db: Cannot write'),
  );
  expect(readFileSync(join(folder, 'backup.db'), 'utf8')).toBe('precious');
});

describe('a restore names the file that it refuses, and makes no database', () => {
  const whole = readFileSync(FIXTURE);

  test.each([
    ['missing', undefined, 'no such file'],
    ['empty', '', 'empty'],
    ['no database', '{"rule_id":"r1"}\n'.repeat(100), 'not a database'],
    ['cut short', whole.subarray(0, whole.length / 2), 'malformed|damaged'],
    [
      'damaged',
      Buffer.from(whole).fill(0xff, whole.length / 2, whole.length - 20_000),
      'malformed|damaged',
    ],
  ])('%s', async (_, content, message) => {
    const folder = scratch(content === undefined ? {} : { 'backup.db': content });
    const target = await newStore('sqlite');

    expect(await run(['restore', join(folder, 'backup.db'), ...target.args])).toMatchObject(
      refusal(`backup\\.db: .*(${message})`),
    );
    expect(readdirSync(target.folder)).toEqual([]);
  });

  test('the file of a running server, whose last writes are not in it', async () => {
    const [source, target] = [await newStore('sqlite'), await newStore('sqlite')];
    copyFileSync(FIXTURE, databaseFile(source));
    const server = await startServer(source);
    await ok(server.api.post(RULES, rule()));
    const restore = () => run(['restore', databaseFile(source), ...target.args]);

    expect(await restore()).toMatchObject(refusal('rulegraft\\.db: .*-wal'));
    await server.stop();
    expect(await restore()).toMatchObject(DONE);
    expect((await allRules((await startServer(target)).api)).at(-1).rule_id).toBe('r1');
  });
});
