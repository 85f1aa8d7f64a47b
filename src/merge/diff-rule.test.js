import { describe, expect, test } from 'vitest';
import { rule } from '../../test/support/rules.js';
import { diffRule } from './diff-rule.ts';

/** `base` is null when it is missing. */
function diff(base, current, target, options) {
  const versions = { current: rule(current), target: rule({ ...target, version: 2 }) };
  return diffRule(
    { ...versions, base: base ? rule(base) : undefined },
    { strategy: 'kibana', ...options },
  );
}

function field(name, key, [base, current, target], options, extra = {}) {
  const side = (value) => ({ ...extra, [key]: value });
  return diff(base === null ? null : side(base), side(current), side(target), options).fields[name];
}

function patterns(...index_patterns) {
  return { type: 'index_patterns', index_patterns };
}

describe('a value that is taken whole', () => {
  test.each([
    ['ABA', 'B', 'CURRENT', 'NONE', false, true],
    ['AAB', 'B', 'TARGET', 'NONE', true, true],
    ['ABB', 'B', 'CURRENT', 'NONE', false, true],
    ['ABC', 'B', 'CURRENT', 'NON_SOLVABLE', true, false],
    ['-AB', 'B', 'TARGET', 'SOLVABLE', true, false],
  ])('%s', (scenario, merged_version, merge_outcome, conflict, has_update, lossless) => {
    const [base, current, target] = scenario.split('');
    expect(field('name', 'name', [base === '-' ? null : base, current, target])).toStrictEqual({
      has_base_version: base !== '-',
      ...(base !== '-' && { base_version: base }),
      current_version: current,
      target_version: target,
      merged_version,
      diff_outcome: `BASE=${base}, CURRENT=${current}, TARGET=${target}`,
      merge_outcome,
      has_update,
      conflict,
      lossless,
      explanation: expect.stringMatching(/^[A-Z].*\.$/),
      warnings: [],
    });
  });

  test('AAA and -AA are not listed, but the version is', () => {
    expect(Object.keys(diff({}, {}, {}).fields)).toEqual(['version']);
    expect(Object.keys(diff(null, {}, {}).fields)).toEqual(['version']);
  });

  test('an absent value is an omitted key', () => {
    const found = field('building_block', 'building_block_type', ['default', 'default', undefined]);
    expect(found).not.toHaveProperty('target_version');
    expect(found).not.toHaveProperty('merged_version');
  });

  test('different parts of one group conflict', () => {
    const { fields } = diff(
      {},
      { filters: [{ exists: {} }], interval: '1m' },
      { query: 'b:2', from: 'now-1h' },
    );
    expect([fields.kql_query.conflict, fields.rule_schedule.conflict]).toEqual([
      'NON_SOLVABLE',
      'NON_SOLVABLE',
    ]);
  });
});

describe('with no base', () => {
  test.each([
    [{}, { isCustomized: false }, 'NONE'],
    [{ immutable: true }, {}, 'NONE'],
    [{ immutable: true }, { isCustomized: true }, 'SOLVABLE'],
    [{ rule_source: { type: 'external', is_customized: true } }, {}, 'SOLVABLE'],
    [{}, {}, 'SOLVABLE'],
  ])('a rule with %j and the options %j conflicts: %s', (flags, options, conflict) => {
    expect(diff(null, flags, { name: 'B' }, options).fields.name.conflict).toBe(conflict);
  });

  test('labels are joined, other lists take the target, and neither is lossless', () => {
    const type = 'new_terms';
    const { fields } = diff(
      null,
      { type, tags: ['a', 'b'], new_terms_fields: ['a'] },
      { type, tags: ['c', 'a'], new_terms_fields: ['b'] },
    );
    expect(fields.tags).toMatchObject({
      merged_version: ['a', 'b', 'c'],
      merge_outcome: 'MERGED',
      lossless: false,
    });
    expect(fields.new_terms_fields).toMatchObject({
      merged_version: ['b'],
      merge_outcome: 'TARGET',
      lossless: false,
    });
  });
});

describe('sets', () => {
  test("merge in order: what both kept, your additions, the vendor's", () => {
    expect(
      field('tags', 'tags', [
        ['a', 'b', 'c', 'd'],
        ['mine', 'd', 'a', 'c'],
        ['new', 'a', 'b', 'd', 'mine'],
      ]),
    ).toMatchObject({
      merged_version: ['a', 'd', 'mine', 'new'],
      conflict: 'SOLVABLE',
      lossless: true,
      explanation:
        'You added `mine`, and removed `b`. The vendor added `new` and `mine`, and removed `c`. Merged both.',
    });
  });

  test('lose their repeats', () => {
    expect(field('tags', 'tags', [['a'], ['a', 'a'], ['b', 'b']]).merged_version).toEqual(['b']);
  });
});

describe('the data source', () => {
  test('merges two lists of patterns, also over a base that is a view', () => {
    const { fields } = diff({ data_view_id: 'v' }, { index: ['a'] }, { index: ['b'] });
    expect(fields.data_source.merged_version).toEqual(patterns('a', 'b'));
  });

  test('conflicts when one side is a view', () => {
    const { fields } = diff({}, { data_view_id: 'v' }, { index: ['b'] });
    expect(fields.data_source).toMatchObject({
      conflict: 'NON_SOLVABLE',
      merged_version: { data_view_id: 'v' },
    });
  });

  test.each([
    [
      'your exclusion, undone by a later pattern',
      ['logs-a*'],
      ['logs-a*', '-logs-a.noisy*'],
      ['logs-a*', 'logs-*'],
      false,
    ],
    [
      'your pattern, undone by a later exclusion',
      ['x*'],
      ['x*', 'logs-b*'],
      ['x*', '-logs-*'],
      false,
    ],
    ['an exclusion on a remote cluster', ['eu:a*'], ['eu:a*', 'eu:-ab*'], ['eu:a*', 'eu:*'], false],
    [
      'your order of an old pair',
      ['-ab*', 'a*'],
      ['a*', '-ab*', 'y*'],
      ['-ab*', 'a*', 'z*'],
      false,
    ],
    [
      'an exclusion that nothing new touches',
      ['logs-a*'],
      ['logs-a*', '-logs-a.noisy*'],
      ['logs-a*', 'winlog-*'],
      true,
    ],
  ])('%s', (_what, base, current, target, lossless) => {
    expect(field('data_source', 'index', [base, current, target])).toMatchObject({
      conflict: 'SOLVABLE',
      lossless,
    });
  });
});

describe('a changed type', () => {
  test('conflicts, and the fields of both types are compared', () => {
    const result = diff({}, { query: 'mine:1' }, { type: 'esql' });
    const conflicts = Object.entries(result.fields).map(([name, { conflict }]) => [name, conflict]);
    expect(Object.fromEntries(conflicts)).toEqual({
      version: 'NONE',
      type: 'NON_SOLVABLE',
      data_source: 'NONE',
      kql_query: 'NON_SOLVABLE',
      esql_query: 'NONE',
    });
    expect(result).toMatchObject({
      num_fields_with_updates: 5,
      num_fields_with_conflicts: 2,
      num_fields_with_non_solvable_conflicts: 2,
    });
    expect(result.fields.type.warnings[0]).toMatch(/import cannot change/);
  });

  test.each([
    [{}, { type: 'saved_query' }, {}],
    [{}, { type: 'saved_query' }, { type: 'saved_query' }],
    [null, { immutable: true }, { type: 'saved_query' }],
  ])('always proposes the target: %j %j %j', (base, current, target) => {
    expect(diff(base, current, target).fields.type).toMatchObject({
      merged_version: target.type ?? 'query',
      merge_outcome: 'TARGET',
      conflict: 'NON_SOLVABLE',
    });
  });
});

test("an edit that the value hides makes the vendor's change lossy", () => {
  const { fields } = diff({ saved_id: 'a' }, { saved_id: 'a', query: 'mine:1' }, { saved_id: 'b' });
  expect(fields.kql_query).toMatchObject({ conflict: 'NONE', lossless: false });
  expect(fields.kql_query.explanation).toContain('drops your change to `query`');
});

test('an unknown key is listed only when both sides changed it', () => {
  const { fields } = diff(
    { a: 1, b: 1, constructor: 1 },
    { a: 2, b: 1, constructor: 2 },
    { a: 1, b: 2, constructor: 3 },
  );
  expect(Object.keys(fields)).toEqual(['version', 'constructor']);
  expect(fields.constructor.conflict).toBe('NON_SOLVABLE');
});

test('a deprecated target is an update with a warning', () => {
  const { fields } = diff({}, {}, { name: 'Deprecated - Netcat' });
  expect(fields.name.conflict).toBe('NONE');
  expect(fields.version.warnings).toEqual([expect.stringContaining('deprecated')]);
});

test('refuses a mistyped strategy, and what is no flat rule', () => {
  expect(() => diff({}, {}, {}, { strategy: 'kibanna' })).toThrow(/Use one of: structural, kibana/);
  expect(() => diffRule({ current: rule() })).toThrow(/"target" is not a flat rule/);
});
