// `pull` and `push`, against our own server and a stand-in for Kibana in front of it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { planFolder } from '../src/formats/documents/write-folder.ts';
import { writeFiles } from '../src/formats/write-files.ts';
import { readRules, upgradeRules } from '../src/index.ts';
import { Kibana } from '../src/kibana/client.ts';
import { Journal } from '../src/kibana/journal.ts';
import { carryOut, planPush } from '../src/kibana/push.ts';
import { allRules } from '../src/kibana/read.ts';
import { problemOf, readNdjson, scratch } from './support/files.js';
import { inputOf, installed, OF_TYPE, packageOf, rule } from './support/rules.js';
import { ADMIN_PASSWORD, ok, PREBUILT, RULES, run } from './support/serve.js';
import { manyRules, newStore, packageZip, sharedServer, startServer } from './support/server.js';
import { isWrite, kibanaBefore, listen, started } from './support/stand-in.js';

const ENV = { KIBANA_USERNAME: 'admin', KIBANA_PASSWORD: ADMIN_PASSWORD };
const QUERY = 'process.name:(nc or ncat)';
const EXCLUSION = ' and not host.name:lab';
const MANY = manyRules(130, { name: 'Many' });
const OLD = [
  ...['plain', 'tuned', 'retyped'].map((rule_id) => rule({ rule_id, name: rule_id })),
  ...MANY,
];
const NEW = OLD.map((flat) => ({
  ...flat,
  version: 2,
  ...(flat.rule_id === 'retyped' ? { type: 'eql', ...OF_TYPE.eql } : { query: QUERY }),
}));
const OWNED = {
  enabled: true,
  actions: [{ id: 'hook', group: 'default', action_type_id: '.webhook', params: { body: 'x' } }],
  exceptions_list: [{ id: 'l1', list_id: 'allowed', type: 'detection', namespace_type: 'single' }],
};
const LIST = { ...OWNED.exceptions_list[0], name: 'Allowed', description: 'Ours' };
const tunedQuery = { query: OLD[0].query + EXCLUSION };
const MINE = [
  installed({ ...OLD[0], ...OWNED }),
  installed({ ...OLD[1], ...OWNED, ...tunedQuery }, true),
  installed({ ...OLD[2], ...OWNED, severity: 'high' }, true),
  {
    ...OLD[0],
    ...OWNED,
    ...tunedQuery,
    rule_id: 'copy',
    name: 'copy',
    immutable: false,
    meta: { rulegraft: { origin: 'plain', origin_version: 1 } },
  },
];
const ALL = { plain: 'pushed', tuned: 'pushed', retyped: 'pushed', copy: 'pushed' };

const shared = sharedServer('sqlite', { '1.0.0': OLD, '2.0.0': NEW }, ['--strategy', 'kibana']);

function clientOf(url, space, env = ENV) {
  const kibana = new Kibana({ url, space, env });
  onTestFinished(() => kibana.close());
  return kibana;
}

/** Pulls and upgrades. `push()` gives each rule's result, or for one that is not pushed its reason. */
async function upgraded(habits, { mine = MINE, server, isNoted = true, cache = scratch() } = {}) {
  const api = server?.api ?? (await shared.newSpace());
  await ok(api.import(mine));
  const peer = await started(kibanaBefore((server ?? shared.server).url, habits));
  const kibana = clientOf(peer.url, api.space);
  const pulled = await allRules(kibana);
  const result = upgradeRules(inputOf(pulled), [packageOf('2.0.0', [...OLD, ...NEW])], {
    copies: true,
    typeChanges: 'upgrade',
  });
  const newJournal = () => new Journal(cache, kibana.place).load();
  if (isNoted) await (await newJournal()).notePull(pulled);
  async function push(rules = [...result.upgraded.values()], file) {
    const journal = await newJournal();
    const done = await carryOut(
      kibana,
      await planPush(
        kibana,
        rules.map((flat) => ({ rule: flat, file })),
        journal,
      ),
      () => {},
    );
    return Object.fromEntries(
      done.rules.map(({ rule_id, result: outcome, reason }) => [rule_id, reason ?? outcome]),
    );
  }
  const read = (rule_id) => ok(api.get(`${RULES}?rule_id=${rule_id}`));
  /** Fails unless what the user owns is as it was. */
  async function versions() {
    const rules = await allRules(kibana);
    expect(rules).toMatchObject(
      pulled.map(({ id, enabled, actions, exceptions_list }) => ({
        id,
        enabled,
        actions,
        exceptions_list,
      })),
    );
    return rules.map(({ version }) => version);
  }
  return { api, peer, pulled, files: result.upgraded, push, read, versions };
}

describe('the commands', () => {
  async function setUp() {
    const api = await shared.newSpace();
    await ok(api.import([...MINE, LIST]));
    const cwd = scratch({
      'old.zip': packageZip('1.0.0', OLD),
      'new.zip': packageZip('2.0.0', NEW),
    });
    const env = {
      ...ENV,
      RULEGRAFT_KIBANA: `${shared.server.url}/s/${api.space}/app/security/rules`,
      RULEGRAFT_CACHE: join(cwd, 'cache'),
    };
    const rulegraft = (line) => run(line.split(' '), env, cwd);
    const upgrade = (args) =>
      rulegraft(
        `upgrade ${args} --package old.zip --package new.zip --copies --type-changes upgrade`,
      );
    return { api, cwd, rulegraft, upgrade };
  }

  test('pull, upgrade and push an export, after asking and with a backup', async () => {
    const { api, cwd, rulegraft, upgrade } = await setUp();
    await rulegraft('pull --out rules.ndjson');
    const before = readNdjson(cwd, 'rules.ndjson');
    expect(before.slice(4)).toMatchObject([LIST, { exported_count: 5 }]);
    await upgrade('rules.ndjson --out new.ndjson');
    expect(await rulegraft('push new.ndjson --dry-run')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('4  to push'),
    });
    expect(await rulegraft('push new.ndjson')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--yes'),
    });
    expect((await api.export()).slice(0, 4)).toEqual(before.slice(0, 4));

    const { status, stdout } = await rulegraft('push new.ndjson --yes --json');
    const { summary, ...details } = JSON.parse(stdout);
    // These keys are public.
    expect(
      [summary, details, details.rules[0]].map((part) => Object.keys(part).sort().join(' ')),
    ).toEqual([
      'backup failed kibana planned pushed refused rules unchanged updates_package',
      'errors rules warnings',
      'changes from_version name result rule_id to_version',
    ]);
    expect([status, summary.pushed, readNdjson(cwd, summary.backup)]).toEqual([0, 4, before]);
    expect((await api.export()).slice(0, 4)).toMatchObject([
      { ...OWNED, version: 2, query: QUERY, rule_source: { is_customized: false } },
      { ...OWNED, version: 2, query: QUERY + EXCLUSION, rule_source: { is_customized: true } },
      { ...OWNED, version: 2, type: 'eql', severity: 'high' },
      {
        ...OWNED,
        query: QUERY + EXCLUSION,
        immutable: false,
        meta: { rulegraft: { origin_version: 2 } },
      },
    ]);
  });

  test('do the same with a folder of TOML, in which a pull changes only what Kibana changed', async () => {
    const { api, cwd, rulegraft, upgrade } = await setUp();
    await ok(api.patch(RULES, { rule_id: 'copy', description: 'Two\nlines.' }));
    const texts = () =>
      readdirSync(join(cwd, 'f/rules')).map((name) =>
        readFileSync(join(cwd, 'f/rules', name), 'utf8'),
      );
    expect((await rulegraft('pull --format toml --out f')).stdout).toContain(
      'TOML cannot hold the line breaks',
    );
    writeFileSync(join(cwd, 'f/rules/copy.toml'), `# Ours\n${texts()[0]}`);
    await upgrade('f --write');
    const written = texts();
    await rulegraft('pull --format toml --out f');
    expect(texts()).toEqual(written);

    expect((await rulegraft('push f --yes')).stdout).toContain('4  pushed');
    expect((await api.export())[3]).toMatchObject({
      ...OWNED,
      description: 'Two\nlines.',
      version: 2,
    });
    await rulegraft('pull --format toml --out f');
    const steady = (text) =>
      text.replace(/^(?:# rulegraft: pulled|updated_date =|filters =) .*\n/gm, '');
    expect(texts().map(steady)).toEqual(written.map(steady));
    expect(texts()[0]).toMatch(
      /^# Ours\n# rulegraft: pulled with id [\w-]+, revision 2, updated_at \S+Z\n[^]*language = "kuery"/,
    );
  });
});

test('TOML remembers which rule it was pulled from, and in which state, also in an export', async () => {
  const { api, pulled, push } = await upgraded({}, { isNoted: false });
  const other = await upgraded();
  const folder = scratch({ 'rules/.keep': '' });
  await writeFiles(planFolder(folder, pulled.slice(1, 2)).files);
  const [{ rule: read, file }] = (await readRules(folder)).rules;
  const merged = { ...read, version: 2, query: QUERY + EXCLUSION };
  expect(await other.push([merged], file)).toEqual({
    tuned: expect.stringContaining('another Kibana'),
  });
  await ok(api.patch(RULES, { rule_id: 'tuned', severity: 'critical' }));
  const changed = { tuned: expect.stringContaining('changed in Kibana') };
  expect([await push([merged], file), await push([{ ...merged, revision: 2 }])]).toEqual([
    changed,
    changed,
  ]);
});

describe('a pull', () => {
  /** `_find` as Kibana has it, with no more than its window in reach. */
  async function pulledFrom(rules) {
    const peer = await started(
      listen(({ query }) => {
        const type = /^alert.*: (\w+)$/.exec(query.get('filter'))?.[1];
        const found = query.has('filter') ? rules.filter((flat) => flat.type === type) : rules;
        const [page, size] = ['page', 'per_page'].map((name) => Number(query.get(name)));
        if (page * size > 10_000) return [400, {}];
        return [200, { total: found.length, data: found.slice((page - 1) * size, page * size) }];
      }),
    );
    const found = await allRules(clientOf(peer.url));
    expect(peer.requests[0].headers['elastic-api-version']).toBe('2023-10-31');
    return found;
  }
  const many = (type, length) =>
    Array.from({ length }, (_, index) => ({ id: type + index, rule_id: type + index, type }));

  test('of more than 10,000 rules takes them type by type', async () => {
    expect(await pulledFrom([...many('eql', 10_000), ...many('query', 5)])).toHaveLength(10_005);
  });

  test.each([
    ['10,000 rules of one type', () => many('eql', 10_001)],
    ['the same rule_id: `a`', () => ['1', '2'].map((id) => ({ id, rule_id: 'a' }))],
    ['nested more than', () => [{ id: '1', meta: JSON.parse('['.repeat(200) + ']'.repeat(200)) }]],
    ['not at this address', () => ['a']],
  ])('is refused with "%s"', async (reason, rules) => {
    expect((await problemOf(pulledFrom(rules()))).reason).toContain(reason);
  });

  test('as TOML starts anew in what a failed pull left', () => {
    const folder = scratch();
    mkdirSync(join(folder, 'rules'));
    expect(planFolder(folder, [rule()]).files[0].path).toBe(join(folder, '_config.yaml'));
  });

  test('as TOML writes a huge number, and names a rule that it cannot write', () => {
    const [, { chunks }] = planFolder(scratch(), [
      rule({ filters: [{ range: { time: { gte: 1.7e18 } } }] }),
    ]).files;
    expect(chunks[0]).toContain('gte = 1.7e+18');
    expect(() => planFolder(scratch(), [rule({ description: 'Cut \ud83d' })])).toThrow(
      'cannot hold the rule `Netcat`',
    );
  });
});

describe('a push', () => {
  test('is batched, waits for a busy Kibana, and leaves nothing for a second one', async () => {
    let count = 0;
    const intercept = (request) =>
      isWrite(request) && count++ < 2 ? [429, { statusCode: 429 }] : undefined;
    const { push, peer, versions } = await upgraded(
      { intercept },
      { mine: MANY.map((flat) => installed({ ...flat, ...OWNED })) },
    );
    expect(new Set(Object.values(await push()))).toEqual(new Set(['pushed']));
    expect(peer.writes().map(({ json }) => json.rules.length)).toEqual([100, 100, 100, 30]);
    expect([await push(), new Set(await versions())]).toEqual([{}, new Set([2])]);
  });

  test('on a lower licence writes untuned rules and copies only', async () => {
    const { push, versions } = await upgraded({ licence: 'basic' });
    const refused = expect.stringMatching(/licence.*--copies/);
    expect(await push()).toEqual({ ...ALL, tuned: refused, retyped: refused });
    expect(await versions()).toEqual([2, 1, 1, 2]);
  });

  test.each([
    [{ refusesInternal: true }, [2, 2, 1, 2]],
    [{ refusesInternal: true, licence: 'basic' }, [1, 1, 1, 2]],
    [{ version: '8.17.4' }, [1, 1, 1, 2]],
  ])('to %j writes what that allows', async (habits, expected) => {
    const { push, versions } = await upgraded(habits);
    await push();
    expect(await versions()).toEqual(expected);
  });

  test('refuses a rule that was edited, upgraded or deleted since the pull, but not one that was switched off', async () => {
    const { api, push, read } = await upgraded();
    await ok(api.patch(RULES, { rule_id: 'copy', severity: 'critical' }));
    await ok(
      api.post(`${PREBUILT}/upgrade/_perform`, {
        mode: 'SPECIFIC_RULES',
        pick_version: 'TARGET',
        rules: [{ rule_id: 'tuned', revision: 0, version: 2 }],
      }),
    );
    await ok(api.delete(`${RULES}?rule_id=retyped`));
    await ok(api.patch(RULES, { rule_id: 'plain', enabled: false }));
    const changed = expect.stringContaining('changed in Kibana');
    expect(await push()).toEqual({
      plain: 'pushed',
      tuned: changed,
      retyped: expect.stringContaining('deleted'),
      copy: changed,
    });
    expect([await read('plain'), await read('copy')]).toMatchObject([
      { enabled: false },
      { severity: 'critical' },
    ]);
  });

  test('refuses a rule that is edited while it runs', async () => {
    const { api, peer, push, read, versions } = await upgraded();
    peer.habits.intercept = async (request) => {
      if (!isWrite(request)) return;
      peer.habits.intercept = undefined;
      for (const rule_id of ['tuned', 'copy'])
        await ok(api.patch(RULES, { rule_id, severity: 'critical' }));
    };
    const changed = expect.stringContaining('changed in Kibana');
    expect(await push()).toEqual({ ...ALL, tuned: changed, copy: changed });
    expect([await versions(), (await read('copy')).severity]).toEqual([[2, 1, 2, 1], 'critical']);
  });

  test('has Kibana update its package, and refuses what it still lacks', async () => {
    const server = await startServer(await newStore('sqlite'));
    await ok(server.api.upload(packageZip('1.0.0', OLD.slice(0, 3))));
    const intercept = async ({ method, path }) => {
      if (method === 'POST' && path.includes('/fleet/'))
        return [
          200,
          await ok(server.api.upload(packageZip('1.5.0', [...NEW.slice(0, 2), OLD[2]]))),
        ];
    };
    const { push, versions } = await upgraded({ intercept }, { server });
    expect(await push()).toEqual({ ...ALL, retyped: expect.stringContaining('lacks version 2') });
    expect(await versions()).toEqual([2, 2, 1, 2]);
  });

  test.each(['before', 'after'])('outlasts a connection that drops %s each write', async (when) => {
    const seen = new Set();
    const intercept = async (request) => {
      const key = request.path + (request.json?.rules?.[0].rule_id ?? '');
      if (!isWrite(request) || seen.has(key)) return undefined;
      seen.add(key);
      if (when === 'after') await request.forward();
      return request.cut();
    };
    const { push, read, versions } = await upgraded({ intercept });
    expect(await push()).toEqual(ALL);
    expect([await versions(), await read('copy'), await read('retyped')]).toMatchObject([
      [2, 2, 2, 2],
      { revision: 1 },
      { severity: 'high' },
    ]);
  });

  test('that stops within a type change is finished by the next', async () => {
    const { peer, push, read, versions } = await upgraded({
      intercept: ({ method }) => (method === 'PUT' ? [401, {}] : undefined),
    });
    const stopped = expect.stringContaining('The push stopped');
    expect(await push()).toEqual({ ...ALL, retyped: stopped, copy: stopped });
    expect(await read('retyped')).toMatchObject({ type: 'eql', severity: 'low' });
    peer.habits.intercept = undefined;
    expect(await push()).toEqual({ retyped: 'pushed', copy: 'pushed' });
    expect([await versions(), (await read('retyped')).severity]).toEqual([[2, 2, 2, 2], 'high']);
  });

  test.each([true, false])(
    'refuses an edit that hides behind a second upgrade of the file (pulled here: %s)',
    async (isNoted) => {
      const { api, files, push } = await upgraded({}, { isNoted });
      await ok(api.patch(RULES, { rule_id: 'tuned', severity: 'critical', enabled: false }));
      const twice = ['plain', 'tuned'].map((id) => ({ ...files.get(id), revision: 2 }));
      expect(await push(twice)).toEqual({
        plain: 'pushed',
        tuned: expect.stringContaining('changed in Kibana'),
      });
    },
  );

  test('reads a rule again after waiting for a busy Kibana', async () => {
    const { api, peer, files, push, read } = await upgraded();
    peer.habits.intercept = async (request) => {
      if (!isWrite(request)) return undefined;
      peer.habits.intercept = undefined;
      await ok(api.patch(RULES, { rule_id: 'copy', severity: 'critical' }));
      return [429, {}];
    };
    expect(await push([files.get('copy')])).toEqual({
      copy: expect.stringContaining('changed in Kibana'),
    });
    expect((await read('copy')).severity).toBe('critical');
  });

  test("does not take a colleague's edit for its own unfinished type change", async () => {
    const { api, peer, files, push } = await upgraded({
      intercept: (request) => (isWrite(request) ? [401, {}] : undefined),
    });
    await push([files.get('retyped')]);
    peer.habits.intercept = undefined;
    await ok(api.patch(RULES, { rule_id: 'retyped', risk_score: 99 }));
    expect(await push([files.get('retyped')])).toEqual({
      retyped: expect.stringContaining('changed in Kibana'),
    });
  });

  test('finishes a type change that Kibana carries out after a timeout', async () => {
    let late;
    const intercept = async (request) => {
      if (!isWrite(request) || request.method === 'PUT') return undefined;
      if (late) return late().then(() => undefined);
      late = request.forward;
      return [504, {}];
    };
    const { files, push, read } = await upgraded({ intercept });
    expect(await push([files.get('retyped')])).toEqual({ retyped: 'pushed' });
    expect(await read('retyped')).toMatchObject({ type: 'eql', severity: 'high' });
  });

  test("on a lower licence never makes a prebuilt rule of one with a vendor's rule_id", async () => {
    const { api, push, read } = await upgraded({ licence: 'basic' });
    const fresh = { ...MANY[0], risk_score: 99 };
    expect(await push([fresh])).toEqual({ [fresh.rule_id]: 'pushed' });
    expect(await push([{ ...(await read(fresh.rule_id)), risk_score: 98 }])).toEqual({
      [fresh.rule_id]: 'pushed',
    });
    expect(await read(fresh.rule_id)).toMatchObject({
      immutable: false,
      enabled: false,
      risk_score: 98,
    });
    expect(await push([{ ...MANY[1], immutable: true }])).toEqual({
      [MANY[1].rule_id]: expect.stringContaining('Install it'),
    });
    expect((await api.get(`${RULES}?rule_id=${MANY[1].rule_id}`)).status).toBe(404);
  });

  test('by import stops once Kibana turns out to lack the versions', async () => {
    const { pulled, push } = await upgraded(
      { refusesInternal: true },
      { mine: MANY.slice(0, 52).map((flat) => installed(flat)) },
    );
    const reasons = Object.values(
      await push(pulled.map((flat) => ({ ...flat, version: 3, revision: 1, risk_score: 9 }))),
    );
    expect(reasons.filter((reason) => reason.includes('lacks version 3'))).toHaveLength(50);
    expect(reasons.filter((reason) => reason.includes('versions of other rules'))).toHaveLength(2);
  });

  test('does not believe a success that the rules do not show', async () => {
    const { api, peer, push } = await upgraded();
    peer.habits.intercept = async (request) => {
      if (request.path.endsWith('_import')) return [200, { success: true, errors: [] }];
      if (request.json?.rules?.[0].rule_id !== 'plain' || !isWrite(request)) return undefined;
      const answer = await request.forward();
      await ok(api.patch(RULES, { rule_id: 'plain', actions: [] }));
      return answer;
    };
    expect(await push()).toEqual({
      ...ALL,
      plain: expect.stringContaining('differs in actions'),
      copy: expect.stringContaining('does not have the new content'),
    });
  });

  test('sends an edit of the file and a new rule, and never what is Kibana’s own', async () => {
    const { pulled, push, read } = await upgraded();
    const edits = [
      { ...pulled[0], severity: 'high', actions: [], enabled: false },
      rule({ rule_id: 'fresh' }),
    ];
    expect(await push(edits)).toEqual({ plain: 'pushed', fresh: 'pushed' });
    expect(await read('plain')).toMatchObject({ ...OWNED, severity: 'high', immutable: true });
  });

  test('sends an integration that was added to an upgraded file', async () => {
    const { files, push, read } = await upgraded();
    const related_integrations = [{ package: 'ours', version: '^1.0.0' }];
    expect(await push([{ ...files.get('plain'), related_integrations }])).toEqual({
      plain: 'pushed',
    });
    expect(await read('plain')).toMatchObject({ version: 2, related_integrations });
  });

  test('begins no type change that it cannot note, and writes the rest', async () => {
    const cache = join(scratch({ file: '' }), 'file');
    const { push, versions } = await upgraded({}, { cache, isNoted: false });
    expect(await push()).toEqual({ ...ALL, retyped: expect.stringContaining('--cache') });
    expect(await versions()).toEqual([2, 2, 1, 2]);
  });

  test('says so when a new type is left without its tuning', async () => {
    const { files, push } = await upgraded({
      intercept: ({ method }) => (method === 'PUT' ? [500, {}] : undefined),
    });
    expect(await push([files.get('retyped')])).toEqual({
      retyped: expect.stringContaining('not your tuning'),
    });
  });

  test('sends an edit of a field that packages differ in', async () => {
    const { pulled, push, read } = await upgraded();
    const related_integrations = [{ package: 'ours', version: '^1.0.0' }];
    expect(await push([{ ...pulled[0], related_integrations }])).toEqual({ plain: 'pushed' });
    expect(await read('plain')).toMatchObject({ related_integrations });
  });
});

describe('a wrong setting has its own message, with no secret in it', () => {
  const failure = async (url, space, env) => {
    const kibana = clientOf(url, space, env);
    const { reason, remedy } = await problemOf(kibana.checkSpace().then(() => allRules(kibana)));
    return `${reason} ${remedy}`;
  };
  const answering = async (...answer) => (await started(listen(() => answer))).url;

  test('from Kibana', async () => {
    const { url } = shared.server;
    expect(await failure(url, 'nope')).toContain('There is no space `nope`');
    expect(await failure(url, undefined, { KIBANA_API_KEY: 'c2VjcmV0' })).toContain(
      'does not accept the API key',
    );
    expect(await failure(`${url}/base`)).toContain('not at this address');
    expect(await failure(url.replace('http', 'https'))).toContain('does not speak HTTPS');
  });

  test('from something else', async () => {
    expect(await failure(await answering(200, '<html>'))).toContain('not at this address');
    expect(await failure(await answering(400, { error: 'no handler found for uri' }))).toContain(
      'Elasticsearch',
    );
    expect(await failure(await answering(403, { message: `no ${ADMIN_PASSWORD}` }))).toContain(
      'lack a privilege. no ***',
    );
    const gone = await listen(() => []);
    gone.close();
    expect(await failure(gone.url)).toContain('refused');
  });

  test('a redirect to another host is not followed', async () => {
    const other = await started(listen(() => [200, {}]));
    expect(await failure(await answering(307, '', { location: other.url }))).toContain(
      `redirects to ${other.url}`,
    );
    expect(other.requests).toEqual([]);
  });

  test.each([
    ['kibana:5601', ENV, 'not a web address'],
    ['http://me:secret@127.0.0.1', ENV, /^--kibana holds a password(?!.*secret)/s],
    ['http://127.0.0.1', {}, 'no credentials'],
    ['http://127.0.0.1', { KIBANA_API_KEY: 'sec\nret' }, /^KIBANA_API_KEY has(?!.*sec\n)/s],
  ])('%s with %j', (url, env, message) => {
    expect(() => new Kibana({ url, env })).toThrow(message);
  });
});
