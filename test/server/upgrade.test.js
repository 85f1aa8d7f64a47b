// `upgrade/_perform`: the checks in their order, `on_conflict`, and what each pick writes.
import { beforeEach, describe, expect, test } from 'vitest';
import {
  BAD_BODY,
  create,
  history,
  install,
  load,
  patch,
  read,
  summary,
  TIME,
  upgradeAll,
  USER_KEYS,
  UUID,
  withBase,
  without,
} from '../support/api.js';
import { rule } from '../support/rules.js';
import { ok, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const FILTER = {
  $state: { store: 'appState' },
  meta: { index: 'view' },
  query: { term: { a: 1 } },
};
const BASE = rule({
  author: ['Old'],
  tags: ['a'],
  index: ['one', 'two'],
  from: 'now-360s',
  rule_name_override: 'message',
});
const TARGET = rule({
  version: 2,
  author: ['New'],
  license: 'Free',
  tags: ['a', 'b', 'b'],
  index: ['one'],
  from: 'now-3600s',
  severity: 'high',
  query: 'process.name:(nc or ncat)',
});
const LATEST = { ...TARGET, version: 4, description: 'Latest.' };
const PACKAGES = {
  '1.0.0': [
    BASE,
    rule({ rule_id: 'typed', type: 'threat_match' }),
    rule({ rule_id: 'terms', type: 'new_terms' }),
    rule({ rule_id: 'intel', type: 'threat_match', threat_index: ['one', 'two'] }),
  ],
  '2.0.0': [
    TARGET,
    LATEST,
    rule({ rule_id: 'typed', version: 2, type: 'esql' }),
    rule({ rule_id: 'terms', version: 2, type: 'new_terms', new_terms_fields: ['a', 'b'] }),
    rule({ rule_id: 'intel', version: 2, type: 'threat_match', threat_index: ['one'] }),
    rule({ rule_id: 'baseless', version: 2, severity: 'high' }),
  ],
};

/** Tunings of BASE, by the conflict that they make. */
const SOLVABLE = { tags: ['a', 'mine'] };
const NON_SOLVABLE = { severity: 'critical' };
const EXCLUSION = { query: 'process.name:nc and not user.name:ci' };

const pick = (pick_version) => ({ pick_version });
const resolved = (resolved_value) => ({ pick_version: 'RESOLVED', resolved_value });
const conflictsIn = (fields, id = 'r1') =>
  `"${id}" has conflicts in: ${fields}. Resolve each one or use another pick_version`;

function failure(status_code, message, rule_id = 'r1') {
  return {
    summary: summary({ failed: 1 }),
    results: { updated: [], skipped: [] },
    errors: [{ status_code, message, rules: [expect.objectContaining({ rule_id })] }],
  };
}

function skip(conflict, rule_id = 'r1') {
  const why = conflict ? { reason: 'CONFLICT', conflict } : { reason: 'RULE_UP_TO_DATE' };
  return {
    summary: summary({ skipped: 1 }),
    results: { updated: [], skipped: [{ rule_id, ...why }] },
    errors: [],
  };
}

function success(keys = {}) {
  return expect.objectContaining({
    summary: summary({ succeeded: 1 }),
    results: { updated: [expect.objectContaining(keys)], skipped: [] },
  });
}

/** Upgrades a rule to version 2, and checks that the store holds what the answer says. */
async function upgrade(api, current, request = {}, entry = {}) {
  const { rule_id, revision } = current;
  const rules = [{ rule_id, revision, version: 2, ...entry }];
  const body = { mode: 'SPECIFIC_RULES', rules, ...request };
  const result = await ok(api.post(`${PREBUILT}/upgrade/_perform`, body));
  expect(await read(api, rule_id)).toEqual(result.results.updated[0] ?? current);
  return result;
}

async function baseless(api) {
  await load(api, [rule({ rule_id: 'baseless' })]);
  return patch(api, { rule_id: 'baseless', name: 'Mine' });
}

describe.each(DATABASES)('on %s, with the kibana strategy', (kind) => {
  const shared = sharedServer(kind, PACKAGES, ['--strategy', 'kibana']);
  const tuned = async (tuning, ...args) => upgrade(api, await install(api, 'r1', tuning), ...args);
  const resultOf = async (...args) => (await tuned(...args)).results.updated[0];
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  describe('the first check that objects', () => {
    test('row 1: no installed prebuilt rule', async () => {
      const error = failure(404, 'Rule with rule_id "r1" and version "2" not found');
      const rules = [{ rule_id: 'r1', revision: 0, version: 2 }];
      expect(await upgradeAll(api, { mode: 'SPECIFIC_RULES', rules })).toEqual(error);
      expect(await upgrade(api, await create(api))).toEqual(error);
    });

    test.each([1, 2, 3])(
      'row 2: version %d is not higher, or not in the catalog',
      async (version) => {
        const current = await install(api, 'r1', undefined, 2);
        expect(await upgrade(api, current, {}, { version, revision: 9 })).toEqual(skip());
      },
    );

    test('row 3: a stale revision', async () => {
      expect(await tuned(NON_SOLVABLE, { on_conflict: 'SKIP' }, { revision: 0 })).toEqual(
        failure(409, 'Revision mismatch for rule_id r1: expected 1, got 0'),
      );
    });

    test.each([
      ['the worst conflict', {}, skip('NON_SOLVABLE')],
      ["a rule's pick does not matter", pick('TARGET'), skip('NON_SOLVABLE')],
      [
        "a field's pick does not matter",
        { fields: { severity: pick('CURRENT') } },
        skip('NON_SOLVABLE'),
      ],
      [
        'the worst that is not resolved',
        { fields: { severity: resolved('low') } },
        skip('SOLVABLE'),
      ],
      ['all resolved', { fields: { severity: resolved('low'), tags: resolved([]) } }, success()],
    ])('row 4: SKIP, %s', async (_, entry, expected) => {
      const tuning = { ...SOLVABLE, ...NON_SOLVABLE };
      expect(await tuned(tuning, { on_conflict: 'SKIP' }, entry)).toEqual(expected);
    });

    test('row 4: SKIP, a new type is a conflict too', async () => {
      const request = { on_conflict: 'SKIP', ...pick('TARGET') };
      expect(await upgrade(api, await install(api, 'typed'), request)).toEqual(
        skip('NON_SOLVABLE', 'typed'),
      );
    });

    test.each([
      [{}, {}],
      [pick('CURRENT'), {}],
      [pick('TARGET'), pick('BASE')],
      [pick('TARGET'), { fields: { kql_query: pick('MERGED') } }],
      [pick('TARGET'), { fields: { name: resolved('Mine') } }],
    ])('row 5: a new type, with %j and %j', async (request, entry) => {
      expect(await upgrade(api, await install(api, 'typed'), request, entry)).toEqual(
        failure(400, '"typed" changes rule type, so every pick_version must be TARGET', 'typed'),
      );
    });

    test('row 6: a field that the type lacks', async () => {
      expect(await tuned(NON_SOLVABLE, {}, { fields: { threshold: pick('TARGET') } })).toEqual(
        failure(400, 'Field "threshold" does not apply to query rules'),
      );
    });

    test.each([
      [pick('BASE'), {}],
      [{}, pick('BASE')],
      [{}, { fields: { tags: pick('BASE') } }],
    ])('row 7: no base to pick, with %j and %j', async (request, entry) => {
      expect(await upgrade(api, await baseless(api), request, entry)).toEqual(
        failure(400, '"baseless" has no base version to pick', 'baseless'),
      );
    });

    test.each([
      [{}, failure(409, conflictsIn('kql_query, severity, tags'))],
      [{ fields: { severity: pick('CURRENT') } }, failure(409, conflictsIn('kql_query, tags'))],
      [{ ...pick('TARGET'), fields: { tags: pick('MERGED') } }, failure(409, conflictsIn('tags'))],
    ])('row 8: conflicts that are left to MERGED by %j', async (entry, expected) => {
      const tuning = { ...SOLVABLE, ...NON_SOLVABLE, ...EXCLUSION };
      expect(await tuned(tuning, {}, entry)).toEqual(expected);
    });

    test('row 8: ALL_RULES with MERGED takes no new type, also one that the user has', async () => {
      const current = await install(api, 'typed');
      await ok(api.delete(`${RULES}?id=${current.id}`));
      await load(api, [rule({ rule_id: 'typed', type: 'esql' })]);
      expect(await upgradeAll(api)).toEqual(failure(409, conflictsIn('type', 'typed'), 'typed'));
    });

    test.each([
      ['r1', { index: ['two'] }, /index/],
      ['intel', { threat_index: ['two'] }, /threat_index/],
      ['terms', { new_terms_fields: ['c', 'd'] }, /new_terms_fields/],
    ])('row 9: an invalid result, of %s with %j', async (id, tuning, field) => {
      const current = await install(api, id, tuning);
      expect(await upgrade(api, current, { on_conflict: 'UPGRADE_SOLVABLE' })).toEqual(
        failure(400, expect.stringMatching(field), id),
      );
    });

    test('row 10: upgraded, to any higher version', async () => {
      expect(await tuned({ name: 'Mine' })).toEqual(
        success({ version: 2, name: 'Mine', severity: 'high', rule_source: withBase('name') }),
      );
    });
  });

  describe('on_conflict', () => {
    const merged = success({ tags: ['a', 'mine', 'b'] });
    test.each([
      [undefined, 'SOLVABLE', failure(409, conflictsIn('tags'))],
      [undefined, 'NON_SOLVABLE', failure(409, conflictsIn('severity'))],
      ['SKIP', 'SOLVABLE', skip('SOLVABLE')],
      ['SKIP', 'NON_SOLVABLE', skip('NON_SOLVABLE')],
      ['UPGRADE_SOLVABLE', 'SOLVABLE', merged],
      ['UPGRADE_SOLVABLE', 'NON_SOLVABLE', failure(409, conflictsIn('severity'))],
      ['UPGRADE_LOSSLESS', 'SOLVABLE', merged],
      ['UPGRADE_LOSSLESS', 'NON_SOLVABLE', skip('NON_SOLVABLE')],
    ])('%s with a %s conflict', async (on_conflict, conflict, expected) => {
      expect(await tuned({ SOLVABLE, NON_SOLVABLE }[conflict], { on_conflict })).toEqual(expected);
    });

    test('a solvable conflict that loses tuning: UPGRADE_LOSSLESS skips, UPGRADE_SOLVABLE tells', async () => {
      const current = await baseless(api);
      expect(await upgrade(api, current, { on_conflict: 'UPGRADE_LOSSLESS' })).toEqual(
        skip('SOLVABLE', 'baseless'),
      );
      const { overwritten } = await upgrade(api, current, { on_conflict: 'UPGRADE_SOLVABLE' });
      expect(overwritten).toMatchObject([{ rule_id: 'baseless', fields: ['name', 'severity'] }]);
    });

    test.each([
      [pick('CURRENT'), {}],
      [{}, pick('CURRENT')],
      [{}, { fields: { severity: pick('CURRENT') } }],
    ])('under UPGRADE_LOSSLESS, %j and %j settle a conflict', async (request, entry) => {
      const lossless = { on_conflict: 'UPGRADE_LOSSLESS', ...request };
      expect(await tuned(NON_SOLVABLE, lossless, entry)).toEqual(success(NON_SOLVABLE));
    });
  });

  describe('the resulting rule', () => {
    const MINE = { from: 'now-7200s', filters: [FILTER], rule_name_override: 'mine' };

    test.each([
      [
        'BASE',
        ['now-360s', undefined, 'message', 'low'],
        ['kql_query', 'rule_name_override', 'rule_schedule'],
      ],
      ['CURRENT', ['now-7200s', [FILTER], 'mine', 'low'], undefined],
      [
        'TARGET',
        ['now-3600s', undefined, undefined, 'high'],
        ['kql_query', 'rule_name_override', 'rule_schedule'],
      ],
    ])("pick %s: that version's keys, as stored", async (version, expected, lost) => {
      const old = await install(api, 'r1', { ...MINE, ...USER_KEYS });
      const { results, overwritten } = await upgrade(api, old, pick(version));
      const [next] = results.updated;
      expect([next.from, next.filters, next.rule_name_override, next.severity]).toEqual(expected);
      expect(next).toMatchObject({ ...USER_KEYS, version: 2, author: ['New'], license: 'Free' });
      expect(next).toMatchObject({ id: old.id, created_at: old.created_at, revision: 2 });
      expect(next.rule_source.is_customized).toBe(version !== 'TARGET');
      expect(overwritten?.[0].fields).toEqual(lost);
    });

    test("pick MERGED, outcome CURRENT or TARGET: that version's, as stored, without repeats", async () => {
      const next = await resultOf({ references: ['x', 'x'], description: 'Mine. ' });
      expect(next).toMatchObject({ description: 'Mine. ', references: ['x'] });
      expect(next).toMatchObject({ from: 'now-3600s', tags: ['a', 'b'] });
      expect(next).not.toHaveProperty('rule_name_override');
    });

    test('pick MERGED, outcome MERGED: the merged value', async () => {
      const next = await resultOf(
        { index: ['one', 'two', 'mine'] },
        { on_conflict: 'UPGRADE_SOLVABLE' },
      );
      expect(next).toMatchObject({ index: ['one', 'mine'], rule_source: withBase('index') });
    });

    test.each([
      ["as the current value: the user's spelling", 'now-2h', 'now-7200s'],
      ["as the target value: the vendor's spelling", 'now-1h', 'now-3600s'],
      ['as another value: that value', 'now-180m', 'now-180m'],
    ])('pick RESOLVED %s', async (_, from, expected) => {
      const fields = { rule_schedule: resolved({ interval: '5m', from, to: 'now' }) };
      expect((await resultOf({ from: 'now-7200s' }, {}, { fields })).from).toBe(expected);
    });

    test('pick RESOLVED writes a whole group, and with no value removes it', async () => {
      const fields = {
        data_source: resolved({ type: 'data_view', data_view_id: 'view' }),
        building_block: resolved(),
      };
      const next = await resultOf({ building_block_type: 'default' }, {}, { fields });
      expect([next.data_view_id, next.index, next.building_block_type]).toEqual([
        'view',
        undefined,
        undefined,
      ]);
    });

    test("a field's pick goes before the rule's, and that before the request's", async () => {
      const entry = { ...pick('CURRENT'), fields: { tags: pick('BASE') } };
      const next = await resultOf({ ...SOLVABLE, ...NON_SOLVABLE }, pick('TARGET'), entry);
      expect(next).toMatchObject({ tags: ['a'], ...NON_SOLVABLE });
    });

    test('a new type is taken in place, without the keys that it lacks', async () => {
      const old = await install(api, 'typed', USER_KEYS);
      const [next] = (await upgrade(api, old, pick('MERGED'), pick('TARGET'))).results.updated;
      expect(next).toMatchObject({ id: old.id, revision: 2, type: 'esql', ...USER_KEYS });
      expect(Object.keys(next).join()).not.toMatch(/threat_|\bindex/);
      expect(next.rule_source).toEqual(withBase());
    });
  });

  test('a dry run answers as a real run does, and stores nothing', async () => {
    const old = await install(api, 'r1', NON_SOLVABLE);
    const fields = { severity: resolved('medium') };
    const body = {
      mode: 'SPECIFIC_RULES',
      rules: [{ rule_id: 'r1', revision: 1, version: 2, fields }],
    };
    const dry = await upgradeAll(api, { ...body, dry_run: true });
    expect([await read(api), (await history(api)).total]).toEqual([old, 2]);
    const { operation_id, ...real } = await upgradeAll(api, body);
    real.results.updated[0].updated_at = TIME;
    expect([dry, operation_id]).toEqual([real, UUID]);
  });

  test('ALL_RULES takes each upgradable rule to its latest, and one failure stops no other', async () => {
    await install(api, 'typed');
    await install(api);
    await install(api, 'terms', undefined, 2);
    await create(api, { rule_id: 'intel' });
    expect(await upgradeAll(api)).toMatchObject({
      summary: summary({ succeeded: 1, failed: 1 }),
      results: { updated: [{ rule_id: 'r1', version: 4 }], skipped: [] },
      errors: [{ status_code: 400, rules: [{ rule_id: 'typed', name: 'Netcat' }] }],
    });
  });

  const one = { rule_id: 'r1', revision: 0, version: 2 };
  const withFields = (fields) => ({ rules: [one, { ...one, rule_id: 'r2', fields }] });
  test.each([
    { mode: undefined },
    { pick_version: 'RESOLVED' },
    { on_conflict: 'FORCE' },
    { dry_run: 'yes' },
    { rules: undefined },
    { rules: [] },
    { rules: [one, one] },
    { rules: [without(one, 'revision')] },
    { mode: 'ALL_RULES', filter: { customization_status: 'TUNED' } },
    ...['type', 'version', 'enabled', 'author', 'index'].map((key) =>
      withFields({ [key]: pick('TARGET') }),
    ),
    withFields({ name: { ...pick('TARGET'), resolved_value: 'x' } }),
    withFields({ name: resolved() }),
    withFields({ risk_score: resolved(101) }),
    withFields({ kql_query: resolved('a:1') }),
  ])('the request %j is 400, and changes nothing', async (keys) => {
    await install(api);
    const body = { mode: 'SPECIFIC_RULES', rules: [one], ...keys };
    expect(await api.post(`${PREBUILT}/upgrade/_perform`, body)).toEqual(BAD_BODY);
    expect((await read(api)).version).toBe(1);
  });

  test('a query that both sides changed is not merged', async () => {
    expect(await tuned(EXCLUSION, { on_conflict: 'UPGRADE_LOSSLESS' })).toEqual(
      skip('NON_SOLVABLE'),
    );
  });

  test('what a file said of a rule with no base is not heeded', async () => {
    await load(api, [rule({ rule_id: 'baseless', name: 'Mine', rule_source: withBase('name') })]);
    expect(await upgradeAll(api)).toEqual(success({ name: 'Netcat' }));
  });
});

describe.each(DATABASES)('on %s, with the default strategy', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  const merged = success({ query: 'process.name:(nc or ncat) and not user.name:ci' });

  test.each([
    [undefined, failure(409, conflictsIn('kql_query'))],
    ['SKIP', skip('SOLVABLE')],
    ['UPGRADE_SOLVABLE', merged],
    ['UPGRADE_LOSSLESS', merged],
  ])(
    'a query that both sides changed is solvable: on_conflict %s',
    async (on_conflict, expected) => {
      const api = await shared.newSpace();
      const current = await install(api, 'r1', EXCLUSION);
      expect(await upgrade(api, current, { on_conflict })).toEqual(expected);
    },
  );

  test('the parts of a group are merged one by one', async () => {
    const api = await shared.newSpace();
    const current = await install(api, 'r1', { filters: [FILTER] });
    expect(await upgrade(api, current, { on_conflict: 'UPGRADE_LOSSLESS' })).toEqual(
      success({ query: TARGET.query, filters: [FILTER] }),
    );
  });
});
