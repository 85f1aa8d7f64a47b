import { expect, test } from 'vitest';
import { attack, stored } from '../../test/support/rules.js';
import { changedKeys, prebuiltSource, saysCustomized, saysPrebuilt } from './customized.ts';

const clause = { query: { match: { a: 1 } } };
const fields = ['a', 'b'].map((name) => ({ name, type: 'keyword', ecs: true }));
const slashless = JSON.parse(JSON.stringify(attack('TA1')).replace('TA1/', 'TA1'));

test.each([
  [{ name: 'A' }, { name: ' A\n' }],
  [{ query: 'a:1' }, { query: 'a:1\n' }],
  [
    { from: 'now-9m', interval: '1m' },
    { from: 'now-540s', interval: '60s' },
  ],
  [
    { tags: ['a', 'b'], index: ['x', 'y'] },
    { tags: ['b', 'a', 'a'], index: ['y', 'x'] },
  ],
  [{}, { note: '', filters: [], timestamp_override_fallback_disabled: false, data_view_id: '' }],
  [{ required_fields: fields }, { required_fields: [fields[1], { ...fields[0], ecs: false }] }],
  [{ threat: [attack('TA1', [])] }, { threat: [slashless] }],
  [
    { filters: [{ ...clause, meta: {} }] },
    { filters: [{ ...clause, $state: {}, meta: { index: 'x', alias: null, disabled: false } }] },
  ],
  [{}, { enabled: true, meta: { from: '1m' }, author: ['Me'], license: 'MIT', unknown: 1 }],
])('%j to %j is no change', (before, after) => {
  expect(changedKeys(stored(before), stored(after))).toEqual([]);
});

test.each([
  [{ query: 'a:1' }, { query: 'a: 1' }, ['query']],
  [{ tags: ['a'] }, { tags: ['A'] }, ['tags']],
  [{}, { description: 'Finds netcat. ' }, ['description']],
  [{}, { to: 'now-1m', index: ['x'] }, ['index', 'to']],
  [{ false_positives: ['a', 'b'] }, { false_positives: ['b', 'a'] }, ['false_positives']],
  [
    { filters: [{ exists: { field: 'a' } }] },
    { filters: [{ exists: { field: 'b' } }] },
    ['filters'],
  ],
  [
    { filters: [{ ...clause, meta: {} }] },
    { filters: [{ ...clause, meta: { disabled: true } }] },
    ['filters'],
  ],
  [{}, { type: 'threshold' }, ['threshold', 'type']],
])('%j to %j changes %j', (before, after, keys) => {
  expect(changedKeys(stored(before), stored(after))).toEqual(keys);
});

test.each([
  [{ rule_source: { type: 'external', is_customized: false } }, true, false],
  [{ rule_source: { type: 'external', is_customized: true }, immutable: true }, true, true],
  [{ rule_source: { type: 'external' }, immutable: true }, true, true],
  [{ rule_source: { type: 'internal' }, immutable: true }, false, true],
  [{ immutable: true }, true, false],
  [{ immutable: false }, false, true],
  [{}, undefined, true],
])('%j says prebuilt: %s, customized: %s', (flags, isPrebuilt, isCustomized) => {
  expect([saysPrebuilt(flags), saysCustomized(flags)]).toEqual([isPrebuilt, isCustomized]);
});

test('with a base, the source lists the changed keys, and undoing an edit clears it', () => {
  const edited = stored({ name: 'B', from: 'now-1h' });
  const source = prebuiltSource(edited, stored());
  expect(source).toEqual({
    type: 'external',
    is_customized: true,
    customized_fields: [{ field_name: 'from' }, { field_name: 'name' }],
    has_base_version: true,
  });
  expect(prebuiltSource(stored(), stored(), { ...edited, rule_source: source }).is_customized).toBe(
    false,
  );
});

test.each([
  ['a new rule', undefined, false],
  ['an unchanged save', stored(), false],
  ['an edit', stored({ name: 'Old' }), true],
  [
    'any save of a customized rule',
    stored({ rule_source: { type: 'external', is_customized: true } }),
    true,
  ],
])('with no base, the flag after %s', (_what, previous, isCustomized) => {
  expect(prebuiltSource(stored(), undefined, previous)).toEqual({
    type: 'external',
    is_customized: isCustomized,
    customized_fields: [],
    has_base_version: false,
  });
});
