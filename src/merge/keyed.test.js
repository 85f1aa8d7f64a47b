import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitraries.js';
import { CONFLICT, MERGED, upgradeKey } from '../../test/support/upgrade.js';
import { threat as threatItems } from '../rule/items.ts';
import { mergeItems } from './keyed.ts';

/** `A(1(x) 2) B` is tactic A with two techniques and a sub-technique, then B. `A'` is A renamed. */
function threat(text) {
  const tokens = text.match(/\w+'*|[()]/g) ?? [];
  const list = (depth) => {
    const items = [];
    for (let token; (token = tokens.shift()) && token !== ')';) {
      const id = token.replaceAll("'", '');
      const node = { id, name: token, reference: `https://example.com/${id}` };
      const member = depth === 0 ? 'technique' : 'subtechnique';
      const below = tokens[0] === '(' && tokens.shift() && { [member]: list(depth + 1) };
      items.push({ ...(depth === 0 ? { framework: 'F', tactic: node } : node), ...below });
    }
    return items;
  };
  return list(0);
}

describe('threat', () => {
  test.each([
    ['two new tactics', 'A B C', 'A', 'A B', 'A C'],
    ['two new techniques', 'A(1 2 3)', 'A(1)', 'A(1 2)', 'A(1 3)'],
    ['two new sub-techniques', 'A(1(x y))', 'A(1)', 'A(1(x))', 'A(1(y))'],
    ['one tactic added by both', 'A B(1 2)', 'A', 'A B(1)', 'A B(2)'],
    ['a removal and an addition', 'A(2 3)', 'A(1 2)', 'A(2)', 'A(1 2 3)'],
    ['a renamed tactic and a new technique', "A'(1 2)", 'A(1)', 'A(1 2)', "A'(1)"],
    ['opposite removals', 'A', 'A(1 2)', 'A(1)', 'A(2)'],
    ['your order', 'B A D C', 'A B', 'B A D', 'A B C'],
    ["the vendor's order", 'B A D C', 'A B', 'A B D', 'B A C'],
    [
      'a repeated tactic that one side changed',
      'A(1) A(3) B',
      'A(1) A(2)',
      'A(1) A(2) B',
      'A(1) A(3)',
    ],
    ['a repeated tactic that both changed', 'A(1 4 3)', 'A(1) A(2)', 'A(1 4) A(2)', 'A(1) A(3)'],
  ])('merges %s, as it was spelled', (_what, expected, ...versions) => {
    const { fields, rule } = upgradeKey('threat', versions.map(threat));
    expect(fields.threat).toMatchObject(MERGED);
    expect(rule.threat).toEqual(threat(expected));
  });

  test('a technique that you removed does not come back under another tactic', () => {
    const { fields } = upgradeKey('threat', ['A(1 2)', 'A(1)', 'A(1) B(2)'].map(threat));
    expect(fields.threat).toMatchObject({
      ...CONFLICT,
      explanation: expect.stringMatching(/another place/),
    });
  });

  test.each([
    ['You removed `A`, which the vendor edited.', 'A(1) B', 'B', 'A(1 2) B'],
    ['The vendor removed `1`, which you edited.', 'A(1 2)', 'A(1(x) 2)', 'A(2)'],
    ['You both edited `1`, differently.', 'A(1)', "A(1')", "A(1'')"],
    ['You both added `B`, differently.', 'A', 'A B', "A B'"],
    ['You both edited `A`, differently.', "A(1) A'(2)", "A(1 3) A'(2)", "A(1) A'(2 4)"],
  ])('conflicts: %s', (reason, ...versions) => {
    const { fields } = upgradeKey('threat', versions.map(threat));
    expect(fields.threat).toMatchObject({
      ...CONFLICT,
      explanation: expect.stringContaining(reason),
    });
  });

  test('a new order is no change', () => {
    const found = upgradeKey('threat', ['A(1 2) B', 'B A(2 1)', 'A(1) C'].map(threat));
    expect(found).toMatchObject({
      conflict: 'NONE',
      overwritten: [],
      rule: { threat: threat('A(1) C') },
    });
  });

  test('says what it kept and took', () => {
    const { fields } = upgradeKey('threat', ['A(1 2)', 'A(1(x) 2)', "A'(1) B"].map(threat));
    expect(fields.threat.explanation).toBe(
      "Kept your addition of `x`. Took the vendor's addition of `B`, removal of `2` and edit of `A`.",
    );
  });

  test('a clean merge has a path exactly if a side added it or both kept it', () => {
    const level = (ids, below) =>
      fc
        .shuffledSubarray(ids)
        .chain((chosen) =>
          fc
            .tuple(...chosen.map((id) => below.map((inner) => `${id}(${inner})`)))
            .map((items) => items.join(' ')),
        );
    const any = level(['A', 'B'], level(['1', '2'], level(['x', 'y'], fc.constant('')))).map(
      threat,
    );
    const pathsOf = (list = [], above = '') =>
      list.flatMap((item) => {
        const path = above + (item.tactic ?? item).id;
        return [path, ...pathsOf(item.technique ?? item.subtechnique, path)];
      });
    let clean = 0;
    fc.assert(
      fc.property(any, any, any, (base, current, target) => {
        const merged = mergeItems({ base, current, target }, threatItems);
        if (merged.kind === 'conflict') return;
        clean++;
        const [old, mine, theirs] = [base, current, target].map((list) => pathsOf(list));
        const expected = [...new Set([...mine, ...theirs])].filter(
          (path) => !old.includes(path) || (mine.includes(path) && theirs.includes(path)),
        );
        const found = pathsOf(merged.value);
        expect([new Set(found), found.length]).toEqual([new Set(expected), expected.length]);
      }),
      seeded(1000),
    );
    expect(clean).toBeGreaterThan(300);
  });
});

const field = (name, type = 'keyword', ecs = true) => ({ name, type, ecs });
const integration = (name, version = '^1.0.0', part) => ({
  package: name,
  version,
  ...(part && { integration: part }),
});
const level = (value, severity) => ({ field: 'risk', operator: 'equals', value, severity });
const score = (name) => ({ field: name, operator: 'equals', value: '' });
const names = (...field_names) => ({ field_names });
const OWNERS = {
  machine_learning_job_id: { type: 'machine_learning' },
  new_terms_fields: { type: 'new_terms' },
};

test.each([
  [
    'required_fields',
    [field('a', 'ip'), field('b')],
    [field('a')],
    [field('a', 'keyword', false), field('b')],
    [field('a', 'ip')],
  ],
  [
    'related_integrations',
    [integration('p', '^2.0.0'), integration('p', '^1.0.0', 'audit')],
    [integration('p')],
    [integration('p'), integration('p', '^1.0.0', 'audit')],
    [integration('p', '^2.0.0')],
  ],
  [
    'severity_mapping',
    [level('1', 'high'), level('2', 'low')],
    [level('1', 'low')],
    [level('1', 'high')],
    [level('1', 'low'), level('2', 'low')],
  ],
  [
    'risk_score_mapping',
    [score('b')],
    [score('a'), score('b'), score('c')],
    [score('b'), score('c')],
    [score('a'), score('b')],
  ],
  ['false_positives', ['Ours.', 'Reworded.'], ['Old.'], ['Old.', 'Ours.'], ['Reworded.']],
  ['investigation_fields', names('b', 'a', 'c'), names('a'), names('b', 'a'), names('a', 'c')],
  ['investigation_fields', names('a', 'b'), undefined, names('a'), names('b')],
  ['machine_learning_job_id', ['own', 'j2'], 'j1', ['j1', 'own'], 'j2'],
  ['new_terms_fields', ['b', 'a', 'c'], ['a'], ['b', 'a'], ['a', 'c']],
])('merges %s into %j', (key, expected, ...versions) => {
  const { fields, rule, overwritten } = upgradeKey(key, versions, OWNERS[key]);
  expect(fields[key]).toMatchObject(MERGED);
  expect([rule[key], overwritten]).toEqual([expected, []]);
});

test.each([
  ['required_fields', 'both edited `a`', [field('a')], [field('a', 'ip')], [field('a', 'long')]],
  ['related_integrations', 'You removed `p`', [integration('p')], [], [integration('p', '^2.0.0')]],
  [
    'severity_mapping',
    'both replaced `risk: 1`',
    [level('1', 'low')],
    [level('2', 'low')],
    [level('3', 'low')],
  ],
  ['severity_mapping', 'both added `risk: 1`', [], [level('1', 'low')], [level('1', 'high')]],
  ['false_positives', 'vendor seems to have edited', ['Old.'], [], ['Reworded.']],
  ['investigation_fields', 'at least 1 item', names('a', 'b'), names('a'), names('b')],
  ['investigation_fields', 'One side removed', names('a'), undefined, names('a', 'b')],
  ['machine_learning_job_id', 'both replaced `j1`', 'j1', 'own', 'j2'],
  ['machine_learning_job_id', 'would be invalid', ['a', 'b'], ['a'], ['b']],
  ['new_terms_fields', 'both replaced `b`', ['a', 'b'], ['a', 'c'], ['a', 'd']],
  ['new_terms_fields', 'at most 3 items', ['a', 'b'], ['a', 'b', 'c'], ['a', 'b', 'd']],
  ['false_positives', 'not a list', ['a'], ['b', 'a'], 'a'],
])('%s conflicts: %s', (key, reason, ...versions) => {
  const { fields, result } = upgradeKey(key, versions, OWNERS[key]);
  expect(fields[key]).toMatchObject({ ...CONFLICT, explanation: expect.stringContaining(reason) });
  expect(result).toBe('skipped');
});

test('two risk score mappings stay, yours first, with a warning', () => {
  const { fields, rule } = upgradeKey('risk_score_mapping', [[], [score('own')], [score('new')]]);
  expect(rule.risk_score_mapping).toEqual([score('own'), score('new')]);
  expect(fields.risk_score_mapping.warnings).toEqual([
    expect.stringMatching(/only the first.*`own`/),
  ]);
});
