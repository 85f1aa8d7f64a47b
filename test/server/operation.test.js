import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ndjson, ROOT, scratch } from '../support/files.js';
import { freePort, sql } from '../support/postgres.js';
import { rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, rawRequest, RULES, run, until } from '../support/serve.js';
import {
  allRules,
  countRules,
  DATABASES,
  manyRules,
  newStore,
  packageZip,
  sharedServer,
  startServer,
  HAS_POSTGRES,
} from '../support/server.js';
import { countRows } from './behind.js';

function troubleIn(server) {
  return server.log().filter(({ level }) => level !== 'info');
}

describe('a running server', () => {
  const shared = sharedServer('sqlite');
  const lineOf = (id) => until(() => shared.server.log().find((line) => line.request_id === id));

  test('listens on loopback unless told otherwise', () => {
    expect(shared.server.output.stdout).toMatch(/^listening on http:\/\/127\.0\.0\.1:\d+$/m);
  });

  test.each([
    [`${OWN}/health`, 200],
    [`/s/default${RULES}`, 400],
    ['/unknown', 404],
    ['/%zz', 400],
  ])('logs %s as JSON, under the id that the answer has', async (path, status) => {
    const { headers } = await shared.server.api.get(`${path}?a=b`);

    expect(headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
    expect(await lineOf(headers.get('x-request-id'))).toMatchObject({
      level: 'info',
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      method: 'GET',
      path,
      status,
    });
  });

  test('keeps the id that a proxy gave, unless it is odd', async () => {
    const idFor = async (id) =>
      (await shared.server.api.get(`${OWN}/me`, { 'x-request-id': id })).headers.get(
        'x-request-id',
      );

    expect(await idFor('proxy-1')).toBe('proxy-1');
    expect(await idFor('"} {')).toMatch(/^[\da-f-]{36}$/);
  });

  test('logs a request whose client left', async () => {
    const headers = { 'content-length': 9, expect: '100-continue', 'x-request-id': 'left' };
    const request = rawRequest(shared.server.url, `POST ${RULES}`, headers);
    await request.taken();
    request.socket.destroy();

    expect(await lineOf('left')).toMatchObject({ path: RULES, msg: 'request cut short' });
  });

  test('serves an OpenAPI document that is well formed', async () => {
    const { text, body } = await shared.server.api.get(`${OWN}/openapi.json`);
    const references = [...text.matchAll(/"\$ref":"(.*?)"/g)].map(([, reference]) => reference);
    const resolve = (reference) =>
      reference.split('/').reduce((at, key) => at?.[key], { '#': body });
    const operations = Object.entries(body.paths).flatMap(([path, item]) =>
      Object.values(item).map((operation) => ({ path, ...operation })),
    );

    expect(body.openapi).toBe('3.1.0');
    expect(references).toContain('#/components/schemas/Rule');
    expect(references.filter((reference) => !resolve(reference))).toEqual([]);
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    for (const { path, summary, parameters, responses } of operations) {
      const inPath = parameters.filter((one) => one.in === 'path').map(({ name }) => `{${name}}`);
      expect(inPath, `${path}`).toEqual(path.match(/{\w+}/g) ?? []);
      expect(summary, `${path}`).toBeTypeOf('string');
      expect(Object.keys(responses[200].content), `${path}`).not.toEqual([]);
    }
  });

  test('keeps its port from a second one, which says so', async () => {
    const { port } = new URL(shared.server.url);
    const { status, stderr } = await run(['serve', '--data', scratch(), '--port', port]);

    expect(status).toBe(2);
    expect(stderr).toMatch(new RegExp(`^rulegraft: .*:${port}.* already in use.*\n.*--port.*\n$`));
  });
});

test('the server goes on when the reader of its log has gone', async () => {
  const server = await startServer(await newStore('sqlite'));
  server.child.stderr.destroy();

  for (let n = 0; n < 3; n++) await ok(server.api.get(`${OWN}/health`));
  expect(await server.stop()).toBe(0);
});

test('a warning of Node’s is a line of the log too', async () => {
  const warn = `data:text/javascript,process.on('SIGUSR2', () => process.emitWarning('Look out'))`;
  const server = await startServer(await newStore('sqlite'), [], { nodeArgs: ['--import', warn] });
  server.child.kill('SIGUSR2');
  await until(() => server.output.stderr.includes('Look out'));
  await server.stop();

  expect(troubleIn(server)).toMatchObject([{ level: 'warn', msg: 'Look out' }]);
});

describe.each(DATABASES)('on %s', (kind) => {
  test('a stop finishes the request under way, takes no new one, and exits with 0', async () => {
    const store = await newStore(kind);
    const server = await startServer(store);
    const body = JSON.stringify(rule());
    const headers = { 'content-length': body.length, expect: '100-continue' };
    const request = rawRequest(server.url, `POST ${RULES}`, headers);
    await request.taken();

    const stopped = server.stop(kind === 'sqlite' ? 'SIGINT' : 'SIGTERM');
    await until(() => server.output.stderr.includes('stopping'));
    const late = await server.api.get(`${OWN}/health`).catch(() => ({ status: 503 }));
    request.socket.write(body);

    expect([(await request.answer()).status, late.status, await stopped]).toEqual([200, 503, 0]);
    expect(await countRows(store, 'rules')).toBe(1);
    expect(troubleIn(server)).toEqual([]);
  });

  test('a stop finishes the work of a client that has left', async () => {
    const store = await newStore(kind);
    const server = await startServer(store);
    await ok(server.api.upload(packageZip('1.0.0', manyRules(1000))));
    const body = '{"mode":"ALL_RULES"}';
    const line = `POST ${PREBUILT}/installation/_perform`;
    const { socket } = rawRequest(server.url, line, { 'content-length': body.length });
    socket.write(body);
    await until(() => countRules(server.api));
    socket.destroy();

    expect(await server.stop()).toBe(0);
    expect(troubleIn(server)).toEqual([]);
    expect(await countRows(store, 'rules')).toBe(1000);
  });

  test('starting again with the same files overwrites nothing, and brings nothing back', async () => {
    const store = await newStore(kind);
    const files = ['rules_export.ndjson', 'packages/1.0.0'].map((name) =>
      join(ROOT, 'sample', name),
    );
    const args = [files[0], '--package', files[1]];
    const first = await startServer(store, args);
    expect(await countRules(first.api)).toBe(22);
    await ok(first.api.patch(RULES, { rule_id: 'idp-mfa-reset', name: 'Edited' }));
    await ok(first.api.delete(`${RULES}?rule_id=linux-sudoers-edit`));
    const lists = (await first.api.export()).filter(({ list_id }) => list_id);
    const edited = lists.map((list) => ({ ...list, name: 'Edited' }));
    await ok(first.api.import(edited, '?overwrite_exceptions=true'));
    const state = (api) =>
      Promise.all([api.export(), ok(api.get(`${OWN}/history`)), ok(api.get(`${OWN}/packages`))]);
    const before = await state(first.api);
    await first.stop();

    const second = await startServer(store, args);
    expect(await state(second.api)).toEqual(before);
    expect(second.output.stdout).toContain('imported 0 rules');
  });
});

test('a stop lets a slow reader have its whole answer, and waits for no silent connection', async () => {
  const server = await startServer(await newStore('sqlite'));
  await ok(server.api.import(manyRules(30, { note: 'n'.repeat(900_000) })));
  const silent = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => silent.destroy());
  const request = rawRequest(server.url, `GET ${RULES}/_find?per_page=30`);
  await once(request.socket, 'data');
  request.socket.pause();

  const stopped = server.stop();
  await until(() => server.output.stderr.includes('stopping'));
  await server.api.get(`${OWN}/health`).catch(() => {});
  request.socket.resume();

  expect((await request.answer()).body.data).toHaveLength(30);
  expect(await stopped).toBe(0);
});

test('a file with a bad line loads its other rules, and names the line', async () => {
  const folder = scratch({ 'rules.ndjson': `${ndjson([rule()])}{"broken\n` });
  const server = await startServer(await newStore('sqlite'), [join(folder, 'rules.ndjson')]);

  expect(await allRules(server.api)).toMatchObject([{ rule_id: 'r1' }]);
  expect(server.output.stdout).toMatch(/not imported: line 2/i);
});

describe('settings', () => {
  test.runIf(HAS_POSTGRES)('come from the environment', async () => {
    const [store, port] = [await newStore('postgres'), await freePort()];
    const env = {
      RULEGRAFT_DATABASE_URL: store.url,
      RULEGRAFT_HOST: 'localhost',
      RULEGRAFT_PORT: String(port),
      RULEGRAFT_STRATEGY: 'kibana',
      RULEGRAFT_LOG_LEVEL: 'warn',
      XDG_DATA_HOME: scratch(),
    };
    const server = await startServer({ args: [] }, [], { env, port: [] });

    expect(server.url).toBe(`http://localhost:${port}`);
    expect((await ok(server.api.get('/api/status'))).rulegraft.strategy).toBe('kibana');
    expect(await countRows(store, 'users')).toBe(1);
    expect([await server.stop(), server.output.stderr]).toEqual([0, '']);
  });

  test('yield to flags, and count as unset when empty', async () => {
    const env = {
      RULEGRAFT_DATABASE_URL: `postgres://127.0.0.1:${await freePort()}/unused`,
      RULEGRAFT_PORT: 'unused',
      RULEGRAFT_HOST: '',
      RULEGRAFT_STRATEGY: '',
      RULEGRAFT_TRUST_PROXY: '',
    };
    const server = await startServer(await newStore('sqlite'), [], { env });

    expect(server.url).toContain('127.0.0.1');
    expect((await ok(server.api.get('/api/status'))).rulegraft.strategy).toBe('structural');
  });
});

describe('a start that cannot work says why, and exits with 2', () => {
  async function refusal(...args) {
    const home = scratch();
    const { status, stdout, stderr } = await run(['serve', '--port', '0', ...args], {
      HOME: home,
      XDG_DATA_HOME: home,
    });
    expect(status).toBe(2);
    expect(stdout + stderr).not.toMatch(/listening|has a bug|\n\s+at |hush/);
    return stderr;
  }

  test.each([
    [['--port', '65536'], /port is a number/],
    [['--host', ''], /Give an address/],
    [['--strategy', 'best'], /structural, kibana|kibana, structural/],
    [['--trust-proxy', 'true'], /addresses or networks/],
    [['--prot', '1'], /unknown option/],
    [['--package', 'missing.zip'], /missing\.zip.*no such file/],
    [['--data', join(ROOT, 'package.json', 'data')], /not a folder/],
    [['--data', ''], /--data/],
    [['--database-url', ''], /--database-url/],
  ])('%j', async (args, message) => {
    expect(await refusal(...args)).toMatch(message);
  });

  test.each([
    ['postgres://user:hush@HOST/db', /127\.0\.0\.1:\d+\/db.*ECONNREFUSED.*\n.*PostgreSQL runs/],
    ['postgres://HOST/db?password=hush', /ECONNREFUSED/],
    ['postgres://user:hush@HOST/db?sslrootcert=missing.pem', /missing\.pem/],
    ['postgres://user:hush%e0@HOST/db', /percent-encoded/],
    ['postgres://user:a@HOST/hush@HOST/db', /percent-encoded/],
    ['mysql://user:hush@HOST/db', /not that of a PostgreSQL/],
  ])('%s', async (url, message) => {
    const address = `127.0.0.1:${await freePort()}`;

    expect(await refusal('--database-url', url.replaceAll('HOST', address))).toMatch(message);
  });

  test.runIf(HAS_POSTGRES)('a wrong password, an unknown database, or two stores', async () => {
    const { url } = await newStore('postgres');
    const changed = (parts) => ['--database-url', Object.assign(new URL(url), parts).href];

    expect(await refusal(...changed({ password: 'hush' }))).toMatch(
      /password authentication failed/,
    );
    expect(await refusal(...changed({ pathname: 'unknown' }))).toMatch(/"unknown" does not exist/);
    expect(await refusal(...changed({}), '--data', scratch())).toMatch(/Both/);
  });

  test.runIf(HAS_POSTGRES)('a database that cannot hold every letter', async () => {
    const { url } = await newStore('postgres');
    const name = `${new URL(url).pathname.slice(1)}_l`;
    await sql(url, `create database ${name} template template0 encoding 'LATIN1' locale 'C'`);
    onTestFinished(() => sql(url, `drop database ${name} with (force)`));

    expect(
      await refusal('--database-url', Object.assign(new URL(url), { pathname: name }).href),
    ).toMatch(/LATIN1.*\n.*UTF8/);
  });
});
