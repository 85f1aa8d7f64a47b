import { once } from 'node:events';
import { afterEach, describe, expect, test } from 'vitest';
import { bodiesAtOnce } from '../../src/store/tables.ts';
import { ndjson, packageFiles, zip } from '../support/files.js';
import { rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, rawRequest, RULES, until } from '../support/serve.js';
import {
  countRules,
  DATABASES,
  manyRules,
  newStore,
  packageZip,
  sharedServer,
  startServer,
} from '../support/server.js';
import { query } from './behind.js';

const MIB = 1024 * 1024;
const FLEET = '/api/fleet/epm/packages';
const IMPORT = `${RULES}/_import`;
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=cut' };
const TOO_LARGE = { statusCode: 413, error: 'Payload Too Large' };
const BAD_REQUEST = { statusCode: 400, error: 'Bad Request', message: expect.any(String) };

function part(content, disposition = 'name="file"; filename="rules.ndjson"') {
  return `--cut\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;
}
const FORM = `${part(ndjson([rule()]))}--cut--\r\n`;

function chunk(text) {
  return `${text.length.toString(16)}\r\n${text}\r\n`;
}

function ruleOfSize(bytes) {
  return JSON.stringify(
    rule({ note: 'n'.repeat(bytes - JSON.stringify(rule({ note: '' })).length) }),
  );
}

// These are refused before the database has any part in it.
describe('a request', () => {
  const shared = sharedServer('sqlite');
  const raw = (...args) => rawRequest(shared.server.url, ...args);
  let logged = 0;
  afterEach(async () => {
    await ok(shared.server.api.get(`${OWN}/health`));
    const lines = shared.server.log().slice(logged);
    logged += lines.length;
    const bugs = lines.filter(({ level }) => level === 'error');
    if (bugs.length > 0) throw new Error(JSON.stringify(bugs));
  });

  test('may have 1 MiB of JSON', async () => {
    const api = await shared.newSpace();

    expect((await api.post(RULES, ruleOfSize(MIB + 1))).body).toMatchObject(TOO_LARGE);
    expect((await api.post(RULES, ruleOfSize(MIB))).status).toBe(200);
  });

  test('in chunks may have as much, and is refused before its end', async () => {
    const { space } = await shared.newSpace();
    const [above, below] = [1, 2].map(() =>
      raw(`POST /s/${space}${RULES}`, { 'transfer-encoding': 'chunked' }),
    );
    above.socket.write(chunk(ruleOfSize(MIB + 1)));
    below.socket.write(chunk(ruleOfSize(MIB)) + chunk(''));

    expect((await above.answer()).body).toMatchObject(TOO_LARGE);
    expect((await below.answer()).status).toBe(200);
  });

  test.each([
    [RULES, MIB + 1, '1 MiB'],
    [`${OWN}/login`, MIB + 1, '1 MiB'],
    [FLEET, 100 * MIB + 1, '100 MiB'],
    [IMPORT, 513 * MIB, '512 MiB'],
  ])('to %s that states %d bytes is refused with none sent', async (path, size, limit) => {
    const { body } = await raw(`POST ${path}`, { ...MULTIPART, 'content-length': size }).answer();

    expect(body).toEqual({ ...TOO_LARGE, message: expect.stringContaining(limit) });
  });

  test('that states an import of 512 MiB is read', async () => {
    const request = raw(`POST ${IMPORT}`, { ...MULTIPART, 'content-length': 512 * MIB + 200 });
    request.socket.write(part('{}'.repeat(100), 'name="file"; filename="rules.txt"'));

    expect((await request.answer()).body).toEqual({
      status_code: 400,
      message: 'Invalid file extension .txt',
    });
  });

  test('may have a package of 100 MiB', async () => {
    const padded = (size) =>
      zip(
        { ...packageFiles('1.0.0', [rule({ rule_id: 'vendor' })]), padding: Buffer.alloc(size) },
        { level: 0 },
      );
    const bytes = padded(100 * MIB - padded(0).length);

    expect(bytes.length).toBe(100 * MIB);
    expect((await ok(shared.server.api.upload(bytes))).items).toHaveLength(1);
  });

  test('gets 429 while the uploads under way have all the room, and not once they end', async () => {
    const api = await shared.newSpace();
    const head = { ...MULTIPART, 'content-length': 512 * MIB };
    const large = [1, 2, 3].map(() => raw(`POST ${IMPORT}`, head));
    const probe = () => api.upload(Buffer.from('PK'));
    for (const { socket } of large) socket.write(part('{}'.repeat(100)));
    const answers = large.map(({ answer }) => answer());

    expect((await Promise.any(answers)).status).toBe(429);
    expect((await probe()).status).toBe(429);
    const { body, headers } = await api.import([rule()]);
    expect([body.message, headers.has('retry-after')]).toEqual([
      expect.stringContaining('1,024 MiB'),
      true,
    ]);
    expect((await api.post(RULES, rule({ rule_id: 'small' }))).status).toBe(200);
    for (const { socket } of large) socket.destroy();
    await until(async () => (await probe()).status !== 429);
    expect((await ok(api.import([rule()]))).success_count).toBe(1);
  });

  test.each([
    ['11,000,000 characters', (share) => ({ note: 'n'.repeat(share * 11_000_000) })],
    ['50,000 values', (share) => ({ meta: { list: Array(share * 50_000).fill(1) } })],
    ['64,000 characters', (share) => ({ tags: ['t'.repeat(share * 64_000)] })],
  ])('may bring a rule of %s, and a larger one fails alone', async (limit, keysOf) => {
    const api = await shared.newSpace();
    const [below, above] = [rule(keysOf(0.99)), rule({ rule_id: 'r2', ...keysOf(1) })];
    const message = expect.stringContaining(limit);

    expect(await ok(api.import([above, below]))).toMatchObject({
      success_count: 1,
      errors: [{ error: { status_code: 413, message } }],
    });
    expect((await shared.server.api.upload(packageZip('9.0.0', [above]))).body).toEqual({
      ...TOO_LARGE,
      message,
    });
  });

  test('may not make or grow a rule beyond those limits', async () => {
    const api = await shared.newSpace();
    const tags = (letter) => [letter.repeat(40_000)];
    const tooLarge = { status_code: 413, message: expect.stringContaining('64,000') };
    const before = await ok(api.post(RULES, rule({ tags: tags('a') })));
    const edit = [{ type: 'add_tags', value: tags('b') }];

    expect((await api.post(RULES, rule({ tags: tags('a'), index: tags('b') }))).body).toEqual(
      tooLarge,
    );
    expect((await api.patch(RULES, { rule_id: 'r1', index: tags('b') })).body).toEqual(tooLarge);
    expect(
      (await api.post(`${RULES}/_bulk_action`, { action: 'edit', edit })).body.attributes.errors,
    ).toMatchObject([tooLarge]);
    expect(await ok(api.get(`${RULES}?rule_id=r1`))).toEqual(before);
  });

  test.each([
    ['bytes', 65, 'v'.repeat(MIB)],
    ['values', 3, Array(1_000_000).fill(1)],
  ])('with too many %s of exception items imports nothing', async (_, count, entries) => {
    const api = await shared.newSpace();
    const items = Array.from({ length: count }, (__, n) => ({
      list_id: 'l',
      item_id: `${n}`,
      entries,
    }));

    expect((await api.import([rule(), ...items])).body).toEqual({
      ...TOO_LARGE,
      message: expect.stringContaining('64 MiB and 3,000,000 values'),
    });
    expect(await countRules(api)).toBe(0);
  });

  test('may be nested 100 levels deep', async () => {
    const api = await shared.newSpace();
    const nested = (levels) =>
      JSON.stringify(rule({ meta: 0 })).replace(
        '"meta":0',
        `"meta":${'{"a":'.repeat(levels - 1)}1${'}'.repeat(levels - 1)}`,
      );

    for (const levels of [101, 100_000]) {
      expect((await api.post(RULES, nested(levels))).body).toEqual({
        ...BAD_REQUEST,
        message: expect.stringContaining('100 levels'),
      });
      expect((await api.import(nested(levels))).body.errors[0].error.message).toContain(
        '100 levels',
      );
    }
    expect((await api.post(RULES, nested(100))).status).toBe(200);
  });

  describe.each([
    ['_find', (api, filter) => api.get(`${RULES}/_find?filter=${encodeURIComponent(filter)}`)],
    [
      '_bulk_action',
      (api, filter) => api.post(`${RULES}/_bulk_action`, { action: 'enable', query: filter }),
    ],
  ])('to %s', (_, send) => {
    const ofLength = (length) => `alert.attributes.name:"${':'.repeat(length - 24)}"`;
    const ofValues = (count) =>
      `alert.attributes.tags:(${Array.from({ length: count }, (__, n) => `t${n}`).join(' or ')})`;

    test.each([
      ['100,000 characters', ofLength, 100_000],
      ['2,000 values', ofValues, 2000],
    ])('may have a filter of %s', async (limit, filterOf, most) => {
      const { api } = shared.server;

      expect((await send(api, filterOf(most))).status).toBe(200);
      expect((await send(api, filterOf(most + 1))).body).toEqual({
        status_code: 400,
        message: expect.stringContaining(limit),
      });
    });

    test.each(['(', 'not ('])('with a filter of %j nested too deeply is refused', async (open) => {
      const filter = `${open.repeat(10_000)}alert.attributes.tags:a${')'.repeat(10_000)}`;

      expect((await send(shared.server.api, filter)).body.status_code).toBe(400);
    });
  });

  test.each([
    ['broken JSON', '{"name":'],
    ['no object', '7'],
    ['nothing', ''],
    ['bytes that are no text', Buffer.from([0x7b, 0xff, 0xfe, 0x00, 0x7d])],
  ])('with %s for a body gets 400', async (_, body) => {
    for (const path of [RULES, `${PREBUILT}/upgrade/_perform`, `${OWN}/login`, FLEET, IMPORT]) {
      expect((await shared.server.api.post(path, body)).body, `${path}`).toEqual(BAD_REQUEST);
    }
  });

  test.each([
    ['no boundary', 'multipart/form-data', FORM],
    ['an empty boundary', 'multipart/form-data; boundary=""', FORM],
    ['a boundary by another name', 'multipart/form-data; noboundary=cut', FORM],
    ['a boundary that is too long', `multipart/form-data; boundary=${'b'.repeat(300)}`, FORM],
    ['another boundary', 'multipart/form-data; boundary=other', FORM],
    ['no part', undefined, '--cut--\r\n'],
    ['no part named file', undefined, `${part('{}', 'name="other"; filename="a.ndjson"')}--cut--`],
    ['a part with no head', undefined, '--cut\r\n\r\n\r\n{}\r\n--cut--\r\n'],
    ['a head with no end', undefined, '--cut\r\nContent-Disposition: form-data\r\n--cut--\r\n'],
    ['two files', undefined, part('{}') + FORM],
  ])('with a form that has %s gets 400', async (_, type, body) => {
    const api = await shared.newSpace();
    const answer = await api.post(IMPORT, body, type ? { 'content-type': type } : MULTIPART);

    expect(answer.body).toEqual(BAD_REQUEST);
    expect(await countRules(api)).toBe(0);
  });

  test('with a form that is cut anywhere imports nothing', async () => {
    const api = await shared.newSpace();

    for (let end = 0; end < FORM.length - 2; end++) {
      expect((await api.post(IMPORT, FORM.slice(0, end), MULTIPART)).body, `${end}`).toEqual(
        BAD_REQUEST,
      );
    }
    expect(await countRules(api)).toBe(0);
    expect((await api.post(IMPORT, FORM, MULTIPART)).body.success_count).toBe(1);
  });

  test.each(
    [
      ['GET /%zz', 400],
      [`GET ${OWN}/history/%c0%af`, 400],
      [`GET ${OWN}/history/99999999999999999999`, 400],
      [`GET /s/%00${RULES}/_find`, 404],
      [`GET /s/${'s'.repeat(5000)}${RULES}/_find`, 404],
      [`GET /s/default/s/default${RULES}/_find`, 404],
      [`GET /s/${RULES}/_find`, 404],
      [`GET ${OWN}/../../../package.json`, 404],
      [`DELETE ${OWN}/users/%00`, 404],
      [`DELETE ${OWN}/users/${'u'.repeat(5000)}`, 414],
      [`GET ${RULES}?id=a&id=b`, 400],
      [`TRACE ${RULES}`, 404],
      ['GET no-slash', 400],
      ['GET /a b', 400],
      [`GET /${'a'.repeat(600 * 1024)}`, 431],
    ].map(([line, status]) => [line.slice(0, 70), status, line]),
  )('%s gets %d', async (_, status, line) => {
    const { body } = await raw(line).answer();

    expect(body).toEqual({
      statusCode: status,
      error: expect.any(String),
      message: expect.any(String),
    });
  });
});

test('a client that leaves in mid-upload writes nothing, and holds up no stop', async () => {
  const server = await startServer(await newStore('sqlite'));
  const uploads = [
    [RULES, JSON.stringify(rule())],
    [FLEET, 'PK'],
    [IMPORT, part(ndjson([rule()]))],
  ];

  // The first leave while their password is still being checked, and the others while they are read.
  for (const [path, start] of [...uploads.toReversed(), ...uploads]) {
    const headers = { ...MULTIPART, 'content-length': 9999, expect: '100-continue' };
    const { socket, taken } = rawRequest(server.url, `POST ${path}`, headers);
    socket.write(start);
    await taken();
    await once(socket.destroy(), 'close');
    if (path === RULES) await ok(server.api.get(`${OWN}/me`));
  }
  await until(() => server.log().filter(({ msg }) => msg === 'request cut short').length === 6);

  expect(await countRules(server.api)).toBe(0);
  expect(await server.stop()).toBe(0);
  expect(server.log().filter(({ level }) => level !== 'info')).toEqual([]);
});

test.each(DATABASES)(
  'on %s, a very long rule keeps the batches small, as its history stays',
  async (kind) => {
    const store = await newStore(kind);
    const { api } = await startServer(store);
    await ok(api.import([rule({ note: 'n'.repeat(6_000_000) }), ...manyRules(3)]));
    await ok(api.patch(RULES, { rule_id: 'r1', note: 'short' }));

    const [{ largest }] = await query(store, 'select largest from spaces');
    expect(
      [0, 60_000, largest, 20_000_000].map((size) => bodiesAtOnce({ largest: size }, 50)),
    ).toEqual([50, 50, 2, 1]);
  },
);

test.each(DATABASES.slice(-1))('an import of 20,000 rules works on %s', async (kind) => {
  const { api } = await startServer(await newStore(kind));

  expect(await ok(api.import(manyRules(20_000)))).toMatchObject({
    success: true,
    success_count: 20_000,
  });
  expect(await ok(api.get(`${RULES}/_find?per_page=1&page=20000`))).toMatchObject({
    total: 20_000,
    data: [{ rule_id: 'r19999' }],
  });
});
