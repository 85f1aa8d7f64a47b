// `upgrade/_review`, and the filters that `upgrade/_perform` shares with it.
import { beforeAll, describe, expect, test } from 'vitest';
import {
  BAD_BODY,
  idsOf,
  install,
  patch,
  read,
  review,
  TIME,
  upgradeAll,
  USER_KEYS,
  without,
} from '../support/api.js';
import { attack, rule } from '../support/rules.js';
import { PREBUILT } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

/** By rule_id: the base, what the vendor changes, and what the user does. */
const CASES = {
  a: [
    { name: 'Alpha 100%', tags: ['x', 'y'], risk_score: 50 },
    { severity: 'high' },
    { severity: 'critical' },
  ],
  b: [{ name: "bravo's PowerShell", index: ['winlog-*'] }, { query: 'a:1' }, USER_KEYS],
  c: [
    { name: 'Charlie shell', tags: ['x'], note: 'Look' },
    { tags: ['x', 'v'] },
    { tags: ['x', 'u'] },
  ],
  d: [
    { name: 'Delta', threat: [attack('TA02', ['T1059'])], risk_score: 99 },
    {},
    { enabled: true },
  ],
  e: [{ name: 'Echo' }, { type: 'eql', language: 'eql' }, {}],
  f: [{ name: 'Foxtrot' }, { interval: '1m' }, { description: 'Mine.' }],
};
const SAME = rule({ rule_id: 'same', tags: ['z'] });
const versions = (make) =>
  Object.entries(CASES).map(([rule_id, sides]) => rule({ rule_id, ...make(sides) }));
const PACKAGES = {
  '1.0.0': [SAME, ...versions(([base]) => base)],
  '2.0.0': [SAME, ...versions(([base, changes]) => ({ ...base, ...changes, version: 2 }))],
};
const STATS = {
  num_rules_to_upgrade_total: 6,
  num_rules_with_conflicts: 3,
  num_rules_with_non_solvable_conflicts: 2,
  num_rules_with_lossless_conflicts: 1,
  num_rules_customized_without_base: 0,
  tags: ['u', 'x', 'y'],
};

const FILTERS = [
  [{ name: 'shell' }, 'bc'],
  [{ name: 'CHARLIE shell' }, 'c'],
  [{ name: 'lie shell' }, ''],
  [{ name: 'winlog-*' }, 'b'],
  [{ name: 'T1059' }, 'd'],
  [{ name: 'Name of TA02' }, 'd'],
  [{ name: '%' }, 'a'],
  [{ name: "'" }, 'b'],
  [{ name: '"' }, ''],
  [{ tags: ['x'] }, 'ac'],
  [{ tags: ['x', 'u'] }, 'c'],
  [{ tags: ['v'] }, ''],
  [{ customization_status: 'CUSTOMIZED' }, 'acf'],
  [{ customization_status: 'NOT_CUSTOMIZED' }, 'bde'],
  [{ rule_ids: ['d', 'b', 'same'], name: 'Alpha', conflict: 'SOLVABLE' }, 'bd'],
  [{ term: 'alert.attributes.tags: y or alert.attributes.params.note: *', mode: 'KQL' }, 'ac'],
  [{ conflict: 'NONE' }, 'bdf'],
  [{ conflict: ['SOLVABLE', 'NON_SOLVABLE'] }, 'ace'],
  [{ change: 'TYPE' }, 'e'],
  [{ change: 'LOGIC' }, 'bf'],
  [{ change: ['METADATA', 'VERSION_ONLY'] }, 'acd'],
  [{ enabled: true }, 'bd'],
  [{ enabled: false }, 'acef'],
  [{ has_base_version: true }, 'abcdef'],
  [{ has_base_version: false }, ''],
  [{ lossless: true }, 'bcdf'],
  [{ lossless: false }, 'ae'],
  [{ conflict: 'NONE', change: 'LOGIC', enabled: false }, 'f'],
];

const lettersOf = (rules) => idsOf(rules).join('');

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  async function tunedSpace() {
    const space = await shared.newSpace();
    await install(space, 'same');
    for (const [id, [, , tuning]] of Object.entries(CASES).toReversed())
      await install(space, id, tuning);
    return space;
  }
  let api;
  beforeAll(async () => {
    api = await tunedSpace();
  });

  test('an entry has the installed rule, the target and the fields that differ', async () => {
    const current = await read(api, 'b');
    const { rules, ...page } = await review(api, { filter: { rule_ids: ['b'] } });
    expect(page).toEqual({ page: 1, per_page: 20, total: 1, stats: STATS });
    const [{ diff, ...entry }] = rules;
    expect(entry).toEqual({
      id: current.id,
      rule_id: 'b',
      version: 1,
      revision: 1,
      has_base_version: true,
      conflict: 'NONE',
      change: 'LOGIC',
      lossless: true,
      is_customized: false,
      current_rule: current,
      target_rule: {
        ...without(current, ...Object.keys(USER_KEYS)),
        enabled: false,
        actions: [],
        exceptions_list: [],
        output_index: '',
        query: 'a:1',
        version: 2,
        revision: 2,
        updated_at: TIME,
      },
    });
    expect(diff).toEqual({
      num_fields_with_updates: 2,
      num_fields_with_conflicts: 0,
      num_fields_with_non_solvable_conflicts: 0,
      fields: {
        kql_query: expect.objectContaining({ merge_outcome: 'TARGET' }),
        version: {
          has_base_version: true,
          base_version: 1,
          current_version: 1,
          target_version: 2,
          merged_version: 2,
          diff_outcome: 'BASE=A, CURRENT=A, TARGET=B',
          merge_outcome: 'TARGET',
          has_update: true,
          conflict: 'NONE',
          lossless: true,
          explanation: expect.any(String),
          warnings: [],
        },
      },
    });
  });

  test.each(FILTERS)(
    'the filter %j selects "%s", to review and to upgrade',
    async (filter, ids) => {
      const { rules, total, stats } = await review(api, { filter, per_page: 2 });
      expect([lettersOf(rules), total, stats]).toEqual([ids.slice(0, 2), ids.length, STATS]);
      const { results } = await upgradeAll(api, { filter, pick_version: 'TARGET', dry_run: true });
      expect(new Set(idsOf(results.updated))).toEqual(new Set(ids));
    },
  );

  test.each([
    [undefined, 'abcdef'],
    [{ page: 2, per_page: 4 }, 'ef'],
    [{ per_page: 0 }, ''],
    [{ sort: { order: 'desc' } }, 'fedcba'],
    [{ sort: { field: 'risk_score', order: 'desc' } }, 'dabcef'],
    [{ sort: { field: 'severity', order: 'desc' }, per_page: 1 }, 'a'],
    [{ sort: { field: 'enabled' } }, 'acefbd'],
    [{ sort: { field: 'conflict', order: 'asc' } }, 'bdfcae'],
    [{ sort: { field: 'conflict', order: 'desc' }, page: 2, per_page: 2 }, 'cb'],
    [{ sort: { field: 'change', order: 'desc' } }, 'ebfacd'],
    [
      {
        sort: [
          { field: 'conflict', order: 'desc' },
          { field: 'name', order: 'desc' },
        ],
      },
      'eacfdb',
    ],
    [{ search: { term: 'shell', mode: 'legacy' }, fields: ['name'] }, 'bc'],
  ])('with %j lists "%s"', async (body, ids) => {
    expect(lettersOf((await review(api, body)).rules)).toBe(ids);
  });

  test('counts facets over the filtered set', async () => {
    const aggregations = { counts: ['tags', 'enabled', 'isCustomized', 'conflict', 'change'] };
    expect(
      (await review(api, { filter: { lossless: true }, per_page: 0, aggregations })).counts,
    ).toEqual({
      tags: { x: 1, u: 1 },
      enabled: { true: 2, false: 2 },
      isCustomized: { true: 2, false: 2 },
      conflict: { NONE: 3, SOLVABLE: 1 },
      change: { LOGIC: 2, METADATA: 1, VERSION_ONLY: 1 },
    });
  });

  test.each([
    { page: 0 },
    { per_page: 501 },
    { sort: { field: 'colour' } },
    { filter: { conflict: 'SOME' } },
    { aggregations: { counts: ['colour'] } },
  ])('%j is 400', async (body) => {
    expect(await api.post(`${PREBUILT}/upgrade/_review`, body)).toEqual(BAD_BODY);
  });

  test.each([
    {},
    { sort: { field: 'risk_score', order: 'desc' }, filter: { tags: ['x'] } },
    { sort: { field: 'conflict' }, page: 2, per_page: 2 },
    { filter: { lossless: false } },
  ])('without stats, %j finds the same', async (body) => {
    const [whole, brief] = [await review(api, body), await review(api, { ...body, stats: false })];
    expect(brief).toEqual(without(whole, 'stats'));
  });

  test('follows edits and upgrades', async () => {
    const space = await tunedSpace();
    expect((await review(space)).stats).toEqual(STATS);
    await patch(space, { rule_id: 'c', tags: ['x'] });
    const { results } = await upgradeAll(space, {
      on_conflict: 'UPGRADE_LOSSLESS',
      filter: { enabled: false },
    });
    expect([lettersOf(results.updated), lettersOf(results.skipped)]).toEqual(['fc', 'ea']);
    expect(await review(space)).toMatchObject({
      total: 4,
      stats: {
        num_rules_with_conflicts: 2,
        num_rules_with_lossless_conflicts: 0,
        tags: ['x', 'y'],
      },
    });
  });
});
