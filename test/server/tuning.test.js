// No tuning is lost: with no base, with a base that comes late, and with one that drifted.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import {
  ACTION,
  bulk,
  contentOf,
  find,
  history,
  load,
  operationOf,
  patch,
  read,
  review,
  summary,
  undo,
  upgradeAll,
  USER_KEYS,
  withBase,
  without,
  withoutBase,
} from '../support/api.js';
import { readNdjson, ROOT, rulegraft, scratch } from '../support/files.js';
import { installed, rule } from '../support/rules.js';
import { ok, RULES } from '../support/serve.js';
import { DATABASES, newStore, packageZip, sharedServer, startServer } from '../support/server.js';

const LOSSLESS = { on_conflict: 'UPGRADE_LOSSLESS' };
const MINE = { query: 'process.name:nc and not user.name:ci' };
const TUNED = installed(MINE, true);
const needs = (name) => ({ required_fields: [{ name, type: 'keyword', ecs: true }] });
const PACKAGES = {
  '2.0.0': [
    rule({ version: 2, severity: 'high' }),
    rule({ rule_id: 'late', version: 2, severity: 'high' }),
    rule({ rule_id: 'late-plain', version: 2, severity: 'high' }),
    rule({ rule_id: 'drift', ...needs('rebuilt') }),
    rule({ rule_id: 'drift', version: 2, ...needs('newest') }),
  ],
};

async function lastOperation(api) {
  return (await history(api)).data[0].operation_id;
}

/** What may happen to a rule between its import and an upgrade. */
const DETOURS = {
  nothing: () => {},
  enabling: (api) => ok(bulk(api, { action: 'enable' })),
  'a new action': (api) => patch(api, { actions: [ACTION] }),
  'a save with no change': async (api) => ok(api.put(RULES, without(await read(api), 'id'))),
  'a bulk edit': (api) =>
    ok(bulk(api, { action: 'edit', edit: [{ type: 'add_tags', value: ['a'] }] })),
  'an edit that is undone': async (api) => {
    await patch(api, { name: 'Mine' });
    await undo(api, await lastOperation(api));
  },
  'a deletion that is undone': async (api) => {
    await undo(api, operationOf(await bulk(api, { action: 'delete' })));
  },
  'an upgrade that is undone': async (api) => {
    await undo(api, (await upgradeAll(api, { pick_version: 'TARGET' })).operation_id);
  },
  'an import of what GET returns': async (api) => load(api, [await read(api)], '?overwrite=true'),
  'a deletion, and an import of what GET returned': async (api) =>
    load(api, [await ok(api.delete(`${RULES}?rule_id=r1`))]),
  'export, deletion and import': async (api) => {
    const lines = await api.export();
    await ok(bulk(api, { action: 'delete' }));
    await load(api, lines);
  },
};

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  describe('an import with no base', () => {
    test.each([
      ['says that it is customized', TUNED, true],
      ['says nothing', rule(MINE), true],
      ['says that it is not customized', installed(MINE), false],
      ['is of an old Kibana', rule({ ...MINE, immutable: true }), false],
    ])('of a rule that %s', async (_, flat, is_customized) => {
      await load(api, [flat]);
      expect((await read(api)).rule_source).toEqual(withoutBase(false));
      expect((await review(api)).rules).toMatchObject([
        { has_base_version: false, is_customized, lossless: !is_customized },
      ]);
      expect((await upgradeAll(api, LOSSLESS)).summary.skipped).toBe(Number(is_customized));
    });

    test.each(Object.keys(DETOURS))('loses no edit after %s', async (detour) => {
      await load(api, [TUNED]);
      await DETOURS[detour](api);
      expect((await upgradeAll(api, LOSSLESS)).summary).toEqual(summary({ skipped: 1 }));
      expect((await ok(api.put(`${RULES}/prepackaged`))).rules_updated).toBe(0);
      expect(await read(api)).toMatchObject({ ...MINE, version: 1 });
    });

    test.each(['an import of what GET returns', 'export, deletion and import'])(
      'of an untuned rule is still upgraded after %s',
      async (detour) => {
        await load(api, [installed()]);
        await DETOURS[detour](api);
        expect((await upgradeAll(api, LOSSLESS)).summary).toEqual(summary({ succeeded: 1 }));
      },
    );

    test('is not among the rules that are not customized', async () => {
      await load(api, [TUNED]);
      const filter = { customization_status: 'NOT_CUSTOMIZED' };
      expect((await upgradeAll(api, { filter, pick_version: 'TARGET' })).summary.total).toBe(0);
      expect((await review(api, { filter: { customization_status: 'CUSTOMIZED' } })).total).toBe(1);
      const { counts } = await review(api, { aggregations: { counts: ['isCustomized'] } });
      expect(counts).toEqual({ isCustomized: { true: 1 } });
    });

    test('names what a pick overwrites, in the answer and in the history', async () => {
      await load(api, [TUNED]);
      const fields = ['kql_query', 'severity'];
      expect((await upgradeAll(api, { pick_version: 'TARGET' })).overwritten).toEqual([
        { rule_id: 'r1', name: 'Netcat', fields },
      ]);
      expect((await history(api)).data[0].overwritten).toEqual(fields);
      expect((await api.export())[0].rule_source).toEqual(withBase());
    });

    test('gets its mark computed again when the base arrives', async () => {
      await load(api, [
        installed({ rule_id: 'late', ...MINE }),
        installed({ rule_id: 'late-plain' }, true),
      ]);
      expect((await review(api)).stats.num_rules_with_conflicts).toBe(1);
      await ok(
        api.upload(
          packageZip('1.0.0', [rule({ rule_id: 'late' }), rule({ rule_id: 'late-plain' })]),
        ),
      );
      const marked = [
        { revision: 0, rule_source: withBase('query') },
        { revision: 0, rule_source: withBase() },
      ];
      expect((await find(api)).data).toMatchObject(marked);
      expect((await api.export()).slice(0, 2)).toMatchObject(marked);
      expect((await upgradeAll(api)).results.updated).toMatchObject([
        { ...MINE, severity: 'high' },
        { severity: 'high', rule_source: withBase() },
      ]);
    });
  });

  describe('a field that drifts between packages', () => {
    const drifted = (isCustomized) =>
      installed({ rule_id: 'drift', ...needs('first') }, isCustomized);

    test.each([
      ['nothing', {}],
      ["an edit of the user's own keys", USER_KEYS],
    ])('is no tuning in a rule that said so, after %s', async (_, keys) => {
      await load(api, [drifted(false)]);
      await patch(api, { rule_id: 'drift', ...keys });
      const { results, overwritten } = await upgradeAll(api);
      expect(results.updated).toMatchObject([{ ...needs('newest'), rule_source: withBase() }]);
      expect(overwritten).toBeUndefined();
    });

    test('is tuning in a rule that said that it is customized', async () => {
      await load(api, [drifted(true)]);
      expect((await review(api)).rules[0].diff.fields.required_fields.conflict).not.toBe('NONE');
    });

    test('is tuning once the user edits it', async () => {
      await load(api, [drifted(false)]);
      await patch(api, { rule_id: 'drift', ...needs('mine') });
      expect((await review(api)).rules[0].diff.fields.required_fields.conflict).not.toBe('NONE');
    });
  });

  test('the sample is upgraded as on the command line, and undone', async () => {
    const sample = (path) => join(ROOT, 'sample', path);
    const packages = ['1.0.0', '1.1.0'].flatMap((name) => [
      '--package',
      sample(`packages/${name}`),
    ]);
    const file = sample('rules_export.ndjson');
    const folder = scratch();
    const args = ['--resolutions', sample('resolutions.json'), '--out', 'out.ndjson', '--json'];
    const report = JSON.parse(rulegraft(folder, ['upgrade', file, ...packages, ...args]).stdout);

    const { api: own } = await startServer(await newStore(kind), packages);
    await load(own, readFileSync(file));
    const before = await own.export();
    const rules = JSON.parse(readFileSync(sample('resolutions.json'), 'utf8'));
    const answers = [
      await upgradeAll(own, LOSSLESS),
      await upgradeAll(own, {
        ...LOSSLESS,
        mode: 'SPECIFIC_RULES',
        rules: rules.map((entry) => ({ ...entry, revision: 0 })),
      }),
    ];
    expect(answers[0].summary.succeeded + answers[1].summary.succeeded).toBe(
      report.summary.upgraded,
    );

    const written = readNdjson(folder, 'out.ndjson').filter(({ rule_id }) => rule_id);
    const { data } = await find(own, { per_page: 100 });
    const comparable = (flat) => without(contentOf(flat), 'rule_source');
    expect(data.map(comparable)).toEqual(written.map(comparable));

    for (const { operation_id } of answers) await undo(own, operation_id);
    expect((await own.export()).map(contentOf)).toEqual(before.map(contentOf));
  });
});
