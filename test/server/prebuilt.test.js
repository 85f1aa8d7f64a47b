// Status, installation, base version, revert, deprecation, and the legacy pair of routes.
import { beforeEach, describe, expect, test } from 'vitest';
import {
  BAD_BODY,
  BAD_QUERY,
  bulkError,
  bulkResults,
  create,
  find,
  handlerError,
  idsOf,
  install,
  load,
  NO_ID,
  patch,
  read,
  revert,
  summary,
  TIME,
  USER_KEYS,
  UUID,
  withBase,
} from '../support/api.js';
import { rule, stub } from '../support/rules.js';
import { ok, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const A = rule({ rule_id: 'a', name: 'Reverse Shell', tags: ['linux'], risk_score: 50 });
const B = rule({ rule_id: 'b', name: 'Mimikatz', tags: ['windows', 'creds'], severity: 'high' });
const C = rule({
  rule_id: 'c',
  name: 'PowerShell',
  tags: ['windows'],
  risk_score: 99,
  enabled: true,
});
const FUTURE = rule({ rule_id: 'future', type: 'sigma', query: 'x', index: ['logs-*'] });
const PACKAGES = {
  '1.0.0': [A, B, C, FUTURE, rule({ rule_id: 'gone' }), rule({ rule_id: 'gone-too' })],
  '2.0.0': [
    { ...A, version: 3, description: 'Newer.', tags: ['unix'] },
    { ...B, version: 2, type: 'eql', language: 'eql', query: 'any where true' },
    C,
    stub('gone', 2, { deprecated_reason: 'Too noisy.' }),
    stub('gone-too', 2),
  ],
};
const values = (...list) => ({ include: { values: list } });

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  const offered = (body) => api.post(`${PREBUILT}/installation/_review`, body);
  const perform = (body) => api.post(`${PREBUILT}/installation/_perform`, body);
  const legacyStatus = () => ok(api.get(`${RULES}/prepackaged/_status`));
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  test('both statuses count what is installed, installable and upgradable', async () => {
    await install(api, 'a', { tags: ['mine'] });
    await install(api, 'gone');
    await create(api, B);
    expect(await ok(api.get(`${PREBUILT}/status`))).toEqual({
      stats: {
        num_prebuilt_rules_installed: 2,
        num_prebuilt_rules_to_install: 1,
        num_prebuilt_rules_to_upgrade: 1,
        num_prebuilt_rules_total_in_package: 3,
        num_prebuilt_rules_deprecated: 1,
      },
      aggregated_fields: { upgradeable_rules: { tags: ['mine'] } },
    });
    expect(await legacyStatus()).toEqual({
      rules_custom_installed: 1,
      rules_installed: 2,
      rules_not_installed: 1,
      rules_not_updated: 1,
      timelines_installed: 0,
      timelines_not_installed: 0,
      timelines_not_updated: 0,
    });
  });

  describe('installation review', () => {
    test('shows the latest assets as rules, with stats of all that are installable', async () => {
      await install(api, 'c');
      const stamps = { created_by: '', updated_by: '', created_at: TIME, updated_at: TIME };
      expect(await ok(offered({ filter: { fields: { tags: values('unix') } } }))).toMatchObject({
        page: 1,
        per_page: 20,
        total: 1,
        stats: { num_rules_to_install: 2, tags: ['creds', 'unix', 'windows'] },
        rules: [{ rule_id: 'a', version: 3, id: UUID, revision: 1, interval: '5m', ...stamps }],
      });
    });

    test.each([
      [undefined, 'bca'],
      [{ page: 2, per_page: 2 }, 'a'],
      [{ sort: [{ field: 'name', order: 'desc' }] }, 'acb'],
      [{ sort: [{ field: 'risk_score', order: 'desc' }] }, 'cab'],
      [
        {
          sort: [
            { field: 'severity', order: 'asc' },
            { field: 'name', order: 'asc' },
          ],
        },
        'cab',
      ],
      [{ filter: { fields: { name: values('SHELL') } } }, 'ca'],
      [{ filter: { fields: { tags: values('windows', 'creds') } } }, 'b'],
      [{ filter: { term: 'security-rule.attributes.tags: windows', mode: 'KQL' } }, 'bc'],
      [{ filter: { term: 'security-rule.severity: low and security-rule.name: shell' } }, 'a'],
      [{ search: { term: 'shell', mode: 'legacy' }, fields: ['name'] }, 'ca'],
    ])('with %j lists %s', async (body, ids) => {
      expect(idsOf((await ok(offered(body))).rules).join('')).toBe(ids);
    });

    test('counts facets over the filtered set', async () => {
      const filter = { term: 'security-rule.tags: windows' };
      const body = { filter, per_page: 1, aggregations: { counts: ['tags', 'severity'] } };
      expect((await ok(offered(body))).counts).toEqual({
        tags: { windows: 2, creds: 1 },
        severity: { high: 1, low: 1 },
      });
    });

    test.each([{ page: 0 }, { per_page: 0 }, { per_page: 501 }, { sort: [{ field: 'tags' }] }])(
      '%j is 400',
      async (body) => {
        expect(await offered(body)).toEqual(BAD_BODY);
      },
    );
  });

  describe('install', () => {
    test('all rules: each latest asset with defaults, once', async () => {
      const { results } = await ok(perform({ mode: 'ALL_RULES' }));
      const common = { revision: 0, immutable: true, rule_source: withBase(), max_signals: 100 };
      expect(results.created).toMatchObject([
        { rule_id: 'a', version: 3, enabled: false, ...common },
        { rule_id: 'b', version: 2, enabled: false, ...common },
        { rule_id: 'c', version: 1, enabled: true, ...common },
      ]);
      expect((await find(api)).data).toEqual(results.created);
      expect((await ok(perform({ mode: 'ALL_RULES' }))).summary).toEqual(summary());
    });

    test('specific rules: any version, with what is installed skipped', async () => {
      await create(api, B);
      const rules = [A, B, { rule_id: 'c', version: 9 }, { rule_id: 'gone', version: 2 }, A];
      const missing = (rule_id, version) => ({
        message: `Rule with ID "${rule_id}" and version "${version}" not found`,
        status_code: 404,
        rules: [{ rule_id }],
      });
      expect(await ok(perform({ mode: 'SPECIFIC_RULES', rules }))).toEqual({
        summary: summary({ succeeded: 1, skipped: 2, failed: 2 }),
        results: {
          created: [expect.objectContaining(A)],
          skipped: ['b', 'a'].map((rule_id) => ({ rule_id, reason: 'ALREADY_INSTALLED' })),
        },
        errors: [missing('c', 9), missing('gone', 2)],
      });
    });

    test.each([undefined, {}, { mode: 'SPECIFIC_RULES', rules: [{ rule_id: 'a' }] }])(
      '%j is 400',
      async (body) => {
        expect(await perform(body)).toEqual(BAD_BODY);
      },
    );
  });

  describe('base version', () => {
    const baseOf = ({ id }) => api.get(`${PREBUILT}/base_version?id=${id}`);

    test('stands beside the rule, with the tuned fields', async () => {
      const base = await install(api, 'a');
      const current = await patch(api, { rule_id: 'a', ...USER_KEYS, name: 'Mine' });
      const { diff, ...versions } = await ok(baseOf(current));
      expect(versions).toEqual({ base_version: base, current_version: current });
      expect(diff.fields).toEqual({
        name: expect.objectContaining({
          base_version: A.name,
          current_version: 'Mine',
          target_version: A.name,
          diff_outcome: 'BASE=A, CURRENT=B, TARGET=A',
        }),
      });
    });

    test('is 404 if there is none, and 500 for an unknown id', async () => {
      await load(api, [{ ...A, version: 2 }]);
      const none = handlerError(404, 'Cannot find rule base_version');
      expect(await baseOf(await read(api, 'a'))).toEqual(none);
      expect(await baseOf(await create(api, B))).toEqual(none);
      expect(await baseOf({ id: NO_ID })).toEqual(
        handlerError(500, `Cannot find rule with id: ${NO_ID}`),
      );
      expect(await api.get(`${PREBUILT}/base_version`)).toEqual(BAD_QUERY);
    });
  });

  describe('revert', () => {
    const failure = (status_code, message, named) =>
      bulkError('Rule reversion failed', [{ message, status_code, rules: [named] }], { failed: 1 });

    test('no such rule: error 404', async () => {
      expect(await revert(api, { id: NO_ID, revision: 0, version: 1 })).toEqual(
        failure(404, `Cannot find rule with id: ${NO_ID}`, { id: NO_ID }),
      );
    });

    test.each([
      ['custom rule', 'RULE_NOT_PREBUILT', () => create(api, A)],
      ['not customized', 'RULE_NOT_CUSTOMIZED', () => install(api, 'a', USER_KEYS)],
    ])('%s: skipped, %s', async (_, skip_reason, make) => {
      const { id } = await make();
      expect((await ok(revert(api, { id, revision: 9, version: 9 }))).attributes).toEqual({
        results: bulkResults({ skipped: [{ id, skip_reason }] }),
        summary: summary({ skipped: 1 }),
      });
    });

    test('no base: error 404', async () => {
      const { id, name } = await install(api, 'a', { version: 2 });
      expect(await revert(api, { id, revision: 9, version: 9 })).toEqual(
        failure(404, `Cannot find base_version for rule id: ${id}`, { id, name }),
      );
    });

    test.each([
      ['Version', { version: 7, revision: 9 }],
      ['Revision', { version: 1, revision: 7 }],
    ])('%s mismatch: error 409', async (what, sent) => {
      const { id, name } = await install(api, 'a', { name: 'Mine' });
      expect(await revert(api, { id, ...sent })).toEqual(
        failure(409, `${what} mismatch for rule with id: ${id}. Expected 7, got 1`, { id, name }),
      );
    });

    test("otherwise: the base's content, with the user's own keys", async () => {
      const base = await install(api, 'a');
      const tuning = { name: 'Mine', note: 'Look', author: ['Me'], license: 'Mine' };
      await load(api, [{ ...A, ...USER_KEYS, ...tuning }], '?overwrite=true');
      const updated = [{ ...base, ...USER_KEYS, revision: 2, updated_at: TIME }];
      expect(await ok(revert(api, await read(api, 'a')))).toEqual({
        success: true,
        rules_count: 1,
        attributes: { results: bulkResults({ updated }), summary: summary({ succeeded: 1 }) },
      });
      expect([await read(api, 'a')]).toEqual(updated);
    });

    test('a rule of an unknown type keeps its query', async () => {
      await ok(revert(api, await install(api, 'future', { name: 'Mine' })));
      expect(await read(api, 'future')).toMatchObject(FUTURE);
    });
  });

  test('the deprecation review lists installed prebuilt rules with a stub', async () => {
    const deprecated = async (body) =>
      (await ok(api.post(`${PREBUILT}/deprecation/_review`, body))).rules;
    const { id } = await install(api, 'gone', { name: 'Mine' });
    const second = { id: (await install(api, 'gone-too')).id, rule_id: 'gone-too', name: 'Netcat' };
    await install(api, 'a');
    expect(await deprecated()).toEqual([
      { id, rule_id: 'gone', name: 'Mine', deprecated_reason: 'Too noisy.' },
      second,
    ]);
    expect(await deprecated({ ids: [second.id, NO_ID] })).toEqual([second]);
  });

  describe('the legacy PUT', () => {
    const put = () => ok(api.put(`${RULES}/prepackaged`, 'ignored'));

    test('installs what is new, and takes untuned rules to their target, also of a new type', async () => {
      const { id } = await install(api, 'b', USER_KEYS);
      await install(api, 'a');
      expect(await put()).toEqual({
        rules_installed: 1,
        rules_updated: 2,
        timelines_installed: 0,
        timelines_updated: 0,
      });
      expect(await read(api, 'b')).toMatchObject({ id, type: 'eql', version: 2, ...USER_KEYS });
      expect(await legacyStatus()).toMatchObject({ rules_not_installed: 0, rules_not_updated: 0 });
    });

    test.each([
      ['a', { name: 'Mine' }, 3],
      ['a', { description: 'Mine.' }, 1],
      ['b', { name: 'Mine' }, 1],
    ])('keeps the tuning of %s %j, at version %d', async (rule_id, tuning, version) => {
      await install(api, rule_id, tuning);
      expect((await put()).rules_updated).toBe(version === 1 ? 0 : 1);
      expect(await read(api, rule_id)).toMatchObject({ ...tuning, version });
      expect((await legacyStatus()).rules_not_updated).toBe(version === 1 ? 1 : 0);
    });
  });
});
