import { describe, expect, test } from 'vitest';
import { inputOf, installed, packageOf, rule, stub } from '../../test/support/rules.js';
import { reviewRules, upgradeRules } from './upgrade-rules.ts';

/** Upgrades r1 from version 1 to 3. `base` is null when it is missing, and the rule is then tuned. */
function run({ base = {}, current = {}, target = {} }, options) {
  const assets = [
    ...(base ? [rule(base)] : []),
    rule({ ...base, version: 2 }),
    rule({ ...base, ...target, version: 3 }),
  ];
  const input = inputOf([installed({ ...base, ...current }, base === null)]);
  const { report, upgraded } = upgradeRules(input, [packageOf('1.0.0', assets)], options);
  return { ...report.rules[0], report, rule: upgraded.get('r1') };
}

const resolve = (resolution) => ({ resolutions: [{ rule_id: 'r1', ...resolution }] });
const resolveField = (name, resolved_value) =>
  resolve({ fields: { [name]: { pick_version: 'RESOLVED', resolved_value } } });

const solvable = { current: { tags: ['mine'] }, target: { tags: ['new'] } };
const unsolvable = {
  base: { query: 'port:1' },
  current: { query: 'port:2' },
  target: { query: 'port:3' },
};
const baseless = { base: null, current: { query: 'mine:1' } };
const retyped = { target: { type: 'threshold' } };
const retypedAndTuned = { ...retyped, current: { tags: ['mine'] } };
const hidden = { base: { saved_id: 'a' }, current: { query: 'mine:1' }, target: { saved_id: 'b' } };
const reordered = {
  base: { index: ['-ab*', 'a*'] },
  current: { index: ['a*', '-ab*'] },
  target: { index: ['-ab*', 'a*', 'x*'] },
};
const unknownClash = { base: { later: 1 }, current: { later: 2 }, target: { later: 3 } };

describe('the options', () => {
  test.each([
    ['a lossless merge', solvable, {}, 'upgraded', []],
    ['a lossless merge, skipping', solvable, { onConflict: 'skip' }, 'skipped', []],
    ['a conflict', unsolvable, {}, 'skipped', []],
    [
      'a conflict is never a failure',
      unsolvable,
      { onConflict: 'upgrade-solvable' },
      'skipped',
      [],
    ],
    ['a conflict, picking current', unsolvable, { pick: 'current' }, 'upgraded', []],
    ['a conflict, picking target', unsolvable, { pick: 'target' }, 'upgraded', ['kql_query']],
    ['a conflict, picking base', unsolvable, { pick: 'base' }, 'upgraded', ['kql_query']],
    ['no base', baseless, {}, 'skipped', []],
    ['no base, solvable', baseless, { onConflict: 'upgrade-solvable' }, 'upgraded', ['kql_query']],
    ['no base to pick', baseless, { pick: 'base' }, 'failed', []],
    ['a hidden edit', hidden, {}, 'skipped', []],
    [
      'a hidden edit, solvable',
      hidden,
      { onConflict: 'upgrade-solvable' },
      'upgraded',
      ['kql_query'],
    ],
    ['a hidden edit, skipping', hidden, { onConflict: 'skip' }, 'skipped', []],
    ['an exclusion that you moved', reordered, {}, 'skipped', []],
    [
      'an exclusion that you moved, solvable',
      reordered,
      { onConflict: 'upgrade-solvable' },
      'upgraded',
      ['data_source'],
    ],
    [
      'an exclusion that both moved',
      { ...reordered, target: { index: ['a*', '-ab*', 'x*'] } },
      {},
      'upgraded',
      [],
    ],
    [
      'an ill-typed list from the vendor',
      { ...solvable, target: { tags: 'new' }, base: { tags: ['old'] } },
      {},
      'failed',
      [],
    ],
    [
      'a resolved group that holds the tuning',
      { current: { interval: '1m' }, target: { from: 'now-1h' } },
      resolveField('rule_schedule', { interval: '1m', from: 'now-1h', to: 'now' }),
      'upgraded',
      [],
    ],
    ['an unknown key', unknownClash, {}, 'skipped', []],
    ['an unknown key, picking target', unknownClash, { pick: 'target' }, 'upgraded', ['later']],
    ['a new type', retyped, {}, 'skipped', []],
    ['a new type, picking target', retyped, { pick: 'target' }, 'skipped', []],
    ['a new type, accepted', retyped, { typeChanges: 'upgrade' }, 'upgraded', []],
    [
      'a new type, accepted, picking current',
      retyped,
      { typeChanges: 'upgrade', pick: 'current' },
      'skipped',
      [],
    ],
    ['a new type that keeps tuning', retypedAndTuned, { typeChanges: 'upgrade' }, 'upgraded', []],
    [
      'a new type that kibana takes only whole',
      retypedAndTuned,
      { typeChanges: 'upgrade', strategy: 'kibana' },
      'skipped',
      [],
    ],
    [
      'a new type with no base',
      { ...baseless, target: { type: 'esql' } },
      { typeChanges: 'upgrade' },
      'skipped',
      [],
    ],
    [
      'a new type at any cost',
      retypedAndTuned,
      { typeChanges: 'upgrade', pick: 'target' },
      'upgraded',
      ['tags'],
    ],
    [
      'a new type, by resolution',
      retypedAndTuned,
      resolve({ pick_version: 'TARGET' }),
      'upgraded',
      ['tags'],
    ],
    [
      'your own new type',
      { current: { type: 'saved_query', saved_id: 's' } },
      resolve({ pick_version: 'TARGET' }),
      'upgraded',
      ['kql_query', 'type'],
    ],
    ['an unknown type', { target: { type: 'later' } }, { typeChanges: 'upgrade' }, 'skipped', []],
    [
      'a resolved set that holds the tuning',
      solvable,
      resolveField('tags', ['other', 'mine']),
      'upgraded',
      [],
    ],
    [
      'a resolved set that does not',
      solvable,
      resolveField('tags', ['other']),
      'upgraded',
      ['tags'],
    ],
    ['a stale resolution', solvable, resolve({ revision: 2 }), 'failed', []],
    ['a resolution for a missing version', solvable, resolve({ version: 9 }), 'skipped', []],
  ])('%s', (_what, versions, options, result, overwritten) => {
    const found = run(versions, options);
    expect(found).toMatchObject({ result, overwritten });
    expect(found.rule !== undefined).toBe(result === 'upgraded');
    expect(found.reason === undefined).toBe(result === 'upgraded');
    expect(found.report.summary).toMatchObject({ updates: 1, [result]: 1 });
  });

  test('a mistyped one is refused', () => {
    expect(() => run({}, { onConflict: 'SKIP' })).toThrow(/not a valid onConflict/);
    expect(() => run({}, { on_conflict: 'skip' })).toThrow(/not a valid option/);
  });
});

test('with no base, a hidden edit survives a field that looks unchanged', () => {
  const versions = {
    base: null,
    current: { saved_id: 's', query: 'mine:1' },
    target: { saved_id: 's' },
  };
  expect(run(versions).rule.query).toBe('mine:1');
});

test("the vendor's hidden change reaches a rule that is not tuned", () => {
  expect(run({ base: { saved_id: 's' }, target: { query: 'new:1' } }).rule).toMatchObject({
    query: 'new:1',
    rule_source: { is_customized: false },
  });
});

test('the report names the fields that a pick decided', () => {
  const versions = { current: { name: 'Mine' }, target: { note: 'New' } };
  expect(run(versions).picks).toBeUndefined();
  expect(run(versions, { pick: 'current' }).picks).toEqual({ note: { pick_version: 'CURRENT' } });
  expect(run(versions, { pick: 'target' }).picks).toEqual({ name: { pick_version: 'TARGET' } });
});

test('a resolution leads to the version that it was made for, and then is spent', () => {
  const behind = run(unsolvable, resolve({ version: 2 }));
  expect([behind.to_version, behind.rule.version]).toEqual([2, 2]);
  expect(behind.report.warnings[0]).toMatch(/not the newest, 3/);

  const spent = run(unsolvable, resolve({ version: 1, pick_version: 'TARGET' }));
  expect(spent.result).toBe('skipped');
  expect(spent.report.warnings[0]).toMatch(/was not used/);
});

describe('a file of rules', () => {
  const ids = ['prebuilt', 'old', 'silent', 'namesake', 'unversioned', 'ahead'];
  const packages = [
    packageOf('1.0.0', [
      ...ids.map((rule_id) => rule({ rule_id, version: 2 })),
      stub('stubbed', 2),
    ]),
  ];
  const input = inputOf([
    installed({ rule_id: 'prebuilt', enabled: true, tags: ['a', 'b'] }),
    rule({ rule_id: 'old', immutable: true, tags: ['a'] }),
    rule({ rule_id: 'silent', note: 'Perhaps mine.' }),
    rule({ rule_id: 'namesake', name: 'Namesake', immutable: false }),
    installed({ rule_id: 'unversioned', version: undefined }),
    installed({ rule_id: 'ahead', name: 'Ahead', version: 3 }),
    installed({ rule_id: 'stubbed' }),
    installed({ rule_id: 'dropped' }),
    rule({ rule_id: 'custom' }),
    rule({ rule_id: undefined }),
  ]);
  const idsOf = (entries) => entries.map(({ rule_id }) => rule_id);

  test('each kind of rule is told apart', () => {
    const report = reviewRules(input, packages);
    expect(report.summary).toEqual({ rules: 10, updates: 3, upgraded: 2, skipped: 1, failed: 1 });
    expect(report.rules.map(({ rule_id, is_customized }) => [rule_id, is_customized])).toEqual([
      ['prebuilt', false],
      ['old', false],
      ['silent', true],
    ]);
    expect(idsOf(report.retired)).toEqual(['stubbed', 'dropped']);
    expect(report.errors).toEqual([
      { line: 5, message: expect.stringContaining('has no version') },
    ]);
    expect(report.warnings).toEqual([
      expect.stringContaining('`Ahead`'),
      expect.stringContaining('`Namesake`'),
    ]);
  });

  test.each([
    [{ ruleIds: ['old', 'silent'] }, ['old', 'silent']],
    [{ tags: ['a'] }, ['prebuilt', 'old']],
    [{ tags: ['a', 'b'] }, ['prebuilt']],
    [{ enabledOnly: true }, ['prebuilt']],
  ])('%j selects %j', (options, selected) => {
    const report = reviewRules(input, packages, options);
    expect(idsOf(report.rules)).toEqual(selected);
    expect([report.summary.rules, report.retired]).toEqual([10, []]);
  });

  test('a filter or resolution that names nothing is reported', () => {
    expect(() => reviewRules(input, packages, { ruleIds: ['Ahead'] })).toThrow(
      /has the rule_id `ahead`/,
    );
    expect(reviewRules(input, packages, { tags: ['A'] }).warnings[0]).toMatch(
      /None has the tag `A`/,
    );
    const { errors } = reviewRules(input, packages, { resolutions: [{ rule_id: 'typo' }] });
    expect(errors[0].message).toMatch(/resolution for `typo`/);
  });
});
