import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Http } from '../src/net/http.ts';
import { fetchBases } from '../src/registry/find-bases.ts';
import { Registry } from '../src/registry/registry.ts';
import { ndjson, problemOf, scratch } from './support/files.js';
import { installed, rule } from './support/rules.js';
import { ok, OWN, run } from './support/serve.js';
import { newStore, packageZip, startServer } from './support/server.js';
import { listen, registry, started } from './support/stand-in.js';

/** Release 9.1.N has the versions N and N - 1 of two rules. */
const NUMBERS = Array.from({ length: 16 }, (_, index) => index + 2);
const rulesOf = (number) =>
  ['a', 'b'].flatMap((rule_id) =>
    [number - 1, number].map((version) => rule({ rule_id, version, risk_score: version })),
  );
const ZIPS = Object.fromEntries(
  NUMBERS.map((number) => [`9.1.${number}`, packageZip(`9.1.${number}`, rulesOf(number))]),
);
const assets = (version) =>
  rulesOf(Number(version.split('.')[2])).map((flat) => `${flat.rule_id}_${flat.version}`);
const TUNED = installed({ rule_id: 'a', version: 4, risk_score: 4, severity: 'high' }, true);

function clientOf(url, settings) {
  const cache = scratch();
  const client = new Registry({ url, cache, ...settings });
  onTestFinished(() => client.close());
  return {
    client,
    cached: () =>
      readdirSync(cache, { recursive: true }).filter((name) => /\.(?:zip|tmp)$/.test(name)),
  };
}

test('the command downloads the latest release and one for the base, and then uses its cache', async () => {
  const peer = await started(
    registry({ ...ZIPS, '9.2.1': packageZip('9.2.1', rulesOf(99)) }, { assets }),
  );
  const cwd = scratch({ 'rules.ndjson': ndjson([TUNED]), 'local.zip': ZIPS['9.1.17'] });
  const review = (...args) =>
    run(
      ['review', 'rules.ndjson', '--json', '--cache', 'cache', '--package', ...args],
      { RULEGRAFT_REGISTRY: peer.url },
      cwd,
    );

  expect((await review('local.zip')).status).toBe(1);
  expect(await review('latest')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--kibana-version'),
  });
  expect([peer.requests, existsSync(join(cwd, 'cache'))]).toEqual([[], false]);
  for (const _ of ['first', 'second']) {
    const { stdout } = await review('latest', '--kibana-version', '9.1');
    expect(JSON.parse(stdout).rules).toMatchObject([
      { to_version: 17, has_base_version: true, result: 'upgraded' },
    ]);
    expect(peer.downloads()).toEqual(['9.1.17', expect.stringMatching(/^9\.1\.[45]$/)]);
  }
});

describe('missing bases', () => {
  const fetched = async (options, ...versions) => {
    const peer = await started(registry(ZIPS, options));
    const missing = versions.map((version, index) => ({
      rule_id: 'ab'[index],
      version,
      isTuned: true,
    }));
    const found = await fetchBases(clientOf(peer.url).client, missing, ['9.1.17']);
    return { versions: found.map(({ version }) => version), downloads: peer.downloads() };
  };

  test('come from the one release that has both', async () => {
    expect(await fetched({ assets }, 4, 5)).toEqual({ versions: ['9.1.5'], downloads: ['9.1.5'] });
  });

  test('are found by halving, where the registry lists no files', async () => {
    const { versions, downloads } = await fetched({}, 13);
    expect(versions).toEqual([expect.stringMatching(/^9\.1\.1[34]$/)]);
    expect(downloads.length).toBeLessThanOrEqual(4);
  });

  test('that no release lists cost no download', async () => {
    expect(await fetched({ assets }, 50)).toEqual({ versions: [], downloads: [] });
  });
});

describe('a download', () => {
  const zip = ZIPS['9.1.2'];
  const cut = (response) => {
    response
      .writeHead(200, { 'content-length': zip.length })
      .write(zip.subarray(0, 99), () => response.destroy());
    return [];
  };

  test.each([
    ['is cut each time', cut, 'The connection was cut'],
    ['ends early without saying so', () => [200, zip.subarray(0, -30)], 'damaged'],
    ['is another release', () => [200, ZIPS['9.1.3']], 'It holds version 9.1.3'],
    ['is a sign-in page', () => [200, '<html>'], 'damaged'],
  ])('that %s stays out of the cache', async (_, answer, reason) => {
    const peer = await started(
      registry(ZIPS, {
        intercept: ({ path }, response) => path.endsWith('.zip') && answer(response),
      }),
    );
    const { client, cached } = clientOf(peer.url);
    expect((await problemOf(client.open('9.1.2'))).reason).toContain(reason);
    expect(cached()).toEqual([]);
  });

  test('is used with a warning if the cache cannot be written', async () => {
    const peer = await started(registry(ZIPS));
    const { client } = clientOf(peer.url, { cache: join(scratch({ file: '' }), 'file') });
    expect(await client.open('9.1.2')).toMatchObject({
      version: '9.1.2',
      warnings: [expect.stringContaining('--cache')],
    });
  });

  test("may be redirected to another host, without the mirror's password", async () => {
    const other = await started(listen(() => [200, zip]));
    const peer = await started(
      registry(ZIPS, {
        intercept: ({ path }) => path.endsWith('.zip') && [302, '', { location: other.url }],
      }),
    );
    const { client, cached } = clientOf(peer.url.replace('//', '//me:p%40ss@'));
    await client.open('9.1.2');
    expect([peer, other].map(({ requests }) => requests.at(-1).headers.authorization)).toEqual([
      `Basic ${btoa('me:p@ss')}`,
      undefined,
    ]);
    expect(cached()).toHaveLength(1);
  });
});

describe('a request ends', () => {
  function failure(url) {
    const http = new Http({ url: new URL(url), answerMs: 100 });
    onTestFinished(() => http.close());
    return http.send('/', { maxBytes: 2 ** 20 }).catch((error) => error);
  }
  const endless = (size) => (_, response) => {
    const timer = setInterval(() => response.write('x'.repeat(size)), 10);
    response.on('close', () => clearInterval(timer));
  };

  test.each([
    ['pours without end', endless(2 ** 19), 'larger than the limit'],
    ['trickles without end', endless(1), 'too slowly'],
    [
      'speaks another protocol',
      (_, { socket }) => void socket.end('SSH-2.0\r\n'),
      'does not speak HTTP',
    ],
    [
      'redirects with a password',
      ({ headers }) => [302, '', { location: `http://a:secret@${headers.host}/b` }],
      /^(?!.*secret).*not followed/s,
    ],
  ])('if the server %s', async (_, handle, message) => {
    const { url } = await started(listen(handle));
    expect(await failure(url)).toMatchObject({
      message: expect.stringMatching(message),
      isUnreachable: false,
    });
  });

  test('if a proxy stays silent, with a tunnel or without', async () => {
    const proxy = await started(listen(() => []));
    proxy.server.on('connect', (_, socket) => socket.on('error', () => {}).resume());
    vi.stubEnv('http_proxy', proxy.url).stubEnv('https_proxy', proxy.url).stubEnv('no_proxy', '');
    onTestFinished(() => vi.unstubAllEnvs());
    const errors = await Promise.all([proxy.url, proxy.url.replace('http', 'https')].map(failure));
    const late = { message: expect.stringContaining('took too long'), isPassing: true };
    expect(errors).toMatchObject([late, late]);
  });

  test('as unreachable if nothing listens', async () => {
    const gone = await listen(() => []);
    gone.close();
    expect(await failure(gone.url)).toMatchObject({ isUnreachable: true, isPassing: false });
  });
});

test('a private authority is trusted only if it is given, also through a proxy', async () => {
  const cwd = scratch({ 'rules.ndjson': ndjson([installed({ rule_id: 'a', version: 2 })]) });
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1', '-days', '2'];
  spawnSync(
    'openssl',
    [
      'req',
      '-x509',
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-256',
      '-nodes',
      '-keyout',
      'key',
      '-out',
      'cert',
      ...subject,
    ],
    { cwd },
  );
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  const peer = await started(registry(ZIPS, { tls: { key, cert } }));
  expect((await problemOf(clientOf(peer.url).client.releases())).remedy).toContain('--ca-file');

  const proxy = await started(listen(() => [405, '']));
  const tunnels = [];
  proxy.server.on('connect', ({ url }, socket) => {
    tunnels.push(url);
    const onward = connect(Number(new URL(peer.url).port), '127.0.0.1', () =>
      socket.write('HTTP/1.1 200 OK\r\n\r\n'),
    );
    for (const [from, to] of [
      [socket, onward],
      [onward, socket],
    ])
      from.on('error', () => {}).pipe(to);
  });
  const args = [
    'review',
    'rules.ndjson',
    '--package',
    '9.1.2',
    '--registry',
    peer.url,
    '--ca-file',
    'cert',
    '--cache',
    'cache',
  ];
  expect(await run(args, { HTTPS_PROXY: proxy.url }, cwd)).toMatchObject({
    status: 0,
    stderr: 'Using release 9.1.2.\n',
  });
  expect(tunnels).toContain(new URL(peer.url).host);
});

test('the server downloads only when asked: by Fleet, and by its own routes', async () => {
  const peer = await started(registry(ZIPS, { assets }));
  const { api } = await startServer(await newStore('sqlite'), [
    '--registry',
    peer.url,
    '--cache',
    scratch(),
    '--kibana-version',
    '9.1.0',
  ]);
  const fleet = '/api/fleet/epm/packages/security_detection_engine';
  await api.import([TUNED]);
  await api.get(fleet);
  expect(peer.requests).toEqual([]);

  expect(await ok(api.post(`${OWN}/packages/_check`))).toEqual({
    kibana_version: '9.1.0',
    version: '9.1.17',
    is_loaded: false,
  });
  expect((await ok(api.post(fleet))).items).toHaveLength(4);
  const statuses = [
    [`${fleet}/9.1.9`],
    [`${fleet}/9.1.9`, { force: true }],
    [`${fleet}/9.9.9`],
    [`${fleet}/..%2Fx`],
  ];
  const found = [];
  for (const request of statuses) found.push((await api.post(...request)).status);
  expect(found).toEqual([400, 200, 404, 404]);
  const { added } = await ok(api.post(`${OWN}/packages/_download`, { bases_for_space: 'default' }));
  expect(added).toEqual([expect.stringMatching(/^9\.1\.[45]$/)]);
  expect(peer.downloads()).toEqual(['9.1.17', '9.1.9', ...added]);
});
