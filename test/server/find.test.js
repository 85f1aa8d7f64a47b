import { beforeAll, describe, expect, test } from 'vitest';
import {
  BAD_QUERY,
  checksError,
  create,
  find,
  handlerError,
  idsOf,
  install,
  load,
  patch,
  queryOf,
  read,
} from '../support/api.js';
import { attack, rule } from '../support/rules.js';
import { ok, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const technique = attack('TA02', ['T1059']);
technique.technique[0].subtechnique = attack('', ['T1059.001']).technique;

const A = rule({
  rule_id: 'a',
  name: 'Suspicious PowerShell Script',
  tags: ['OS: Windows', 'test'],
  risk_score: 9,
  severity: 'critical',
  threat: [technique],
});
const B = rule({
  rule_id: 'b',
  type: 'eql',
  name: 'reverse shell, via Netcat',
  tags: ['OS: Linux'],
  risk_score: 73,
  index: ['endgame-*', 'logs-*'],
});
const C = rule({
  rule_id: 'c',
  name: `O'Brien's "100%" rule_1`,
  tags: ['test', 'say "hi"', '50%', 'a\\b', 'a*'],
  risk_score: 47,
  severity: 'high',
  interval: '1h',
  note: 'Look',
  max_signals: 7,
});
const D = rule({
  rule_id: '9a1a2dae-0b5f-4c3d-8305-a268d404c306',
  type: 'machine_learning',
  name: 'Power Überwachung',
  tags: ['shell'],
  risk_score: 100,
  severity: 'medium',
  enabled: false,
});

/** `@` stands for the prefix of every field. Each letter is a rule that matches. */
const FILTERS = {
  syntax: [
    ['', 'abcd'],
    ['  ', 'abcd'],
    ['@tags: test', 'ac'],
    ['@tags:test', 'ac'],
    ['@tags : "OS: Linux"', 'b'],
    ['@tags: OS\\:*', 'ab'],
    ['@tags: "say \\"hi\\""', 'c'],
    ['@tags: "a\\\\b"', 'c'],
    ['@tags: (shell or "OS: Linux")', 'bd'],
    ['@tags: (test and "OS: Windows")', 'a'],
    ['@tags: (test and not "OS: Windows")', 'c'],
    ['@params.note: *', 'c'],
    ['not @params.index: *', 'd'],
    ['@tags: t*t', 'ac'],
    ['@tags: "t*t"', ''],
    ['@tags: a\\*', 'c'],
    ['@params.riskScore < 47', 'a'],
    ['@params.riskScore <= 47', 'ac'],
    ['@params.riskScore > 47', 'bd'],
    ['@params.riskScore>=47', 'bcd'],
    ['@tags: shell or @tags: test and @enabled: true', 'cd'],
    ['(@tags: shell OR @tags: test) AnD @enabled: true', 'c'],
    ['NOT @tags: test and @enabled: false', 'bd'],
    ['not (@tags: test and @enabled: false)', 'bcd'],
  ],
  name: [
    ['@name: "SHELL VIA"', 'b'],
    ['@name: "via shell"', ''],
    ['@name: "*shell*"', 'b'],
    ['@name: netcat script', 'ab'],
    ['@name: power', 'd'],
    ['@name: *shell', 'ab'],
    ['@name: überwachung', 'd'],
    ['@name.keyword: "power überwachung"', 'd'],
    ['@name.keyword: power', ''],
    ['@name.keyword: *via*', 'b'],
  ],
  'exact fields': [
    ['@tags: TEST', ''],
    ['@tags: OS', ''],
    ['@enabled: true', 'c'],
    ['@createdBy: admin', 'abcd'],
    ['@updatedBy: Admin', ''],
    ['@createdAt > "2001-01-01T00:00:00.000Z"', 'abcd'],
    ['@updatedAt < "2001-01-01"', ''],
    ['@revision: 1', 'b'],
    ['@schedule.interval: 1h', 'c'],
    ['@lastRun.outcome: succeeded', ''],
    ['@lastRun.outcome: *', ''],
  ],
  params: [
    ['@params.ruleId: a', 'a'],
    ['@params.immutable: true', 'ab'],
    ['@params.type: eql', 'b'],
    ['@params.severity: high', 'c'],
    ['@params.index: "endgame-*"', 'b'],
    ['@params.maxSignals: 7', 'c'],
    ['@params.ruleSource.type: external', 'ab'],
    ['@params.ruleSource.isCustomized: false', 'a'],
    ['@params.ruleSource.customizedFields.fieldName: description', 'b'],
    ['@params.threat.tactic.id: TA02', 'a'],
    ['@params.threat.technique.id: T1059', 'a'],
    ['@params.threat.technique.subtechnique.id: T1059.001', 'a'],
    ['@params.threat.tactic.name: "Name of TA02"', 'a'],
    ['@params.threat.technique.name: "Name of T1059"', 'a'],
    ['@params.threat.technique.subtechnique.name: "Name of T1059.001"', 'a'],
    ['@params.nothing.here: *', ''],
    ['@params.constructor: *', ''],
  ],
  'real clients': [
    ['@params.immutable: true AND NOT @params.ruleSource.isCustomized: true', 'a'],
    ['(@params.ruleSource.type: "internal" or @params.immutable: false) and (@tags: "test")', 'c'],
    ['@enabled: false AND @tags:("OS: Windows")', 'a'],
    [`@params.ruleId:(${D.rule_id} or "my-rule")`, 'd'],
    ['@name:Suspicious Power*', 'ad'],
    ['(@name: "*shell*" OR @tags: "shell")', 'bd'],
  ],
  'signs of SQL': [
    ['@tags: "50%"', 'c'],
    ['@tags: %', ''],
    ['@tags: t_st', ''],
    [`@name: "O'Brien's"`, 'c'],
    [`@name.keyword: "o'brien's \\"100%\\" rule_1"`, 'c'],
    [`@tags: "' or '1'='1"`, ''],
  ],
};

function lettersOf({ data }) {
  return data.map(({ rule_id }) => (rule_id === D.rule_id ? 'd' : rule_id)).join('');
}

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, { '1.0.0': [A, B] });
  const ask = (query) => api.get(`${RULES}/_find${queryOf(query)}`);
  let api;
  beforeAll(async () => {
    api = await shared.newSpace();
    await install(api, 'a');
    await install(api, 'b', { description: 'Mine' });
    await create(api, C);
    await create(api, D);
  });

  describe.each(Object.entries(FILTERS))('filters: %s', (_, rows) => {
    test.each(rows)('%s', async (text, expected) => {
      const found = await find(api, { filter: text.replaceAll('@', 'alert.attributes.') });
      expect([lettersOf(found), found.total]).toEqual([expected, expected.length]);
    });
  });

  test.each(['alert.attributes.description', 'name'])('the key %s is 400', async (key) => {
    expect(await ask({ filter: `${key}: x` })).toEqual(
      handlerError(400, `This key '${key}' does NOT exist in alert saved object index patterns`),
    );
  });

  test.each(['@name: (a', '@name: "a', '@name:', '@tags: a and', 'netcat', '@tags:{ a: b }'])(
    'the filter %s is 400',
    async (text) => {
      expect(await ask({ filter: text.replace('@', 'alert.attributes.') })).toEqual(
        handlerError(400),
      );
    },
  );

  test.each([
    ['name', 'cdba', 'abdc'],
    ['severity', 'bdca', 'acdb'],
    ['risk_score', 'acbd', 'dbca'],
    ['riskScore', 'acbd', 'dbca'],
    ['enabled', 'abdc', 'cabd'],
    ['execution_summary.last_execution.date', 'abcd', 'abcd'],
  ])('sorts by %s', async (sort_field, ascending, descending) => {
    expect(lettersOf(await find(api, { sort_field, sort_order: 'asc' }))).toBe(ascending);
    expect(lettersOf(await find(api, { sort_field, sort_order: 'desc' }))).toBe(descending);
  });

  test.each([
    ['created_at', 'created_at'],
    ['createdAt', 'created_at'],
    ['updated_at', 'updated_at'],
    ['updatedAt', 'updated_at'],
  ])('sorts by %s', async (sort_field, key) => {
    const times = (await find(api, { sort_field, sort_order: 'desc' })).data.map((r) => r[key]);
    expect(times).toEqual(times.toSorted((a, b) => Date.parse(b) - Date.parse(a)));
  });

  test.each([{ sort_field: 'name' }, { sort_order: 'asc' }])('%j alone is 400', async (query) => {
    expect(await ask(query)).toEqual(
      checksError('when "sort_order" and "sort_field" must exist together or not at all'),
    );
  });

  test.each([
    [{}, 1, 20, 'abcd'],
    [{ per_page: 3 }, 1, 3, 'abc'],
    [{ per_page: 3, page: 2 }, 2, 3, 'd'],
    [{ per_page: 3, page: 3 }, 3, 3, ''],
    [{ per_page: 0 }, 1, 0, ''],
    [{ per_page: 50_000 }, 1, 50_000, 'abcd'],
  ])('pages by %j', async (query, page, perPage, letters) => {
    const found = await find(api, query);
    expect({ ...found, data: lettersOf(found) }).toEqual({
      page,
      perPage,
      total: 4,
      data: letters,
    });
  });

  test.each([
    { page: 0 },
    { page: 'two' },
    { per_page: -1 },
    { per_page: 1.5 },
    { sort_field: 'colour', sort_order: 'asc' },
    { sort_field: 'name', sort_order: 'up' },
  ])('%j is 400', async (query) => {
    expect(await ask(query)).toEqual(BAD_QUERY);
  });

  test('a page beyond 50,000 rules is 400', async () => {
    expect((await ask({ page: 6, per_page: 10_000 })).status).toBe(400);
  });

  test('gives whole rules, whatever fields are asked for', async () => {
    expect((await find(api, { fields: 'name' })).data[0]).toEqual(await read(api, 'a'));
  });

  test('a long list is whole, and follows later writes', async () => {
    const other = await shared.newSpace();
    const rules = Array.from({ length: 520 }, (_, i) => rule({ rule_id: `r${i}` }));
    await load(other, rules);
    expect(idsOf((await find(other, { per_page: 1000 })).data)).toEqual(idsOf(rules));
    await ok(other.delete(`${RULES}?rule_id=r0`));
    await patch(other, { tags: ['new'] });
    expect(await find(other, { per_page: 1 })).toMatchObject({
      total: 519,
      data: [{ rule_id: 'r1', tags: ['new'] }],
    });
    expect(await ok(other.get('/api/detection_engine/tags'))).toEqual(['new']);
  });

  test('lists each tag of the space once', async () => {
    const tags = await ok(api.get('/api/detection_engine/tags'));
    expect(new Set(tags)).toEqual(new Set([A, B, C, D].flatMap((flat) => flat.tags)));
    expect(tags).toHaveLength(8);
  });
});
