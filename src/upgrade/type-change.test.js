import { expect, test } from 'vitest';
import { upgradeOf } from '../../test/support/upgrade.js';

const ACCEPT = { typeChanges: 'upgrade' };
const suppression = { alert_suppression: { group_by: ['host.id'] } };

test.each([
  ['eql', { severity: 'high', interval: '1m', index: ['own-*'], ...suppression }],
  ['esql', { name: 'Mine', note: 'Call us.', max_signals: 5 }],
  ['machine_learning', { tags: ['mine'], enabled: true }],
])('a rule that becomes %s keeps %j', (type, current) => {
  expect(upgradeOf({ current, target: { type } }, ACCEPT)).toMatchObject({
    overwritten: [],
    fields: { type: { conflict: 'NON_SOLVABLE' } },
    rule: { ...current, type, version: 2 },
  });
});

test("tuning merges with the vendor's change, and the old type's keys go", () => {
  const versions = { current: { tags: ['mine'] }, target: { type: 'esql', tags: ['new'] } };
  const { rule } = upgradeOf(versions, ACCEPT);
  expect(rule).toMatchObject({ tags: ['mine', 'new'], language: 'esql', query: 'FROM logs-*' });
  expect(rule).not.toHaveProperty('index');
});

test.each([
  ['kql_query', 'query', { query: 'a:1' }, 'eql'],
  ['kql_query', 'query', { query: 'a:1' }, 'threshold'],
  ['kql_query', 'query', { filters: [{ exists: { field: 'a' } }] }, 'new_terms'],
  ['data_source', 'query', { index: ['own-*'] }, 'esql'],
  ['alert_suppression', 'query', suppression, 'threshold'],
  ['threshold', 'threshold', { threshold: { field: [], value: 9 } }, 'query'],
  [
    'concurrent_searches and items_per_search',
    'threat_match',
    { concurrent_searches: 2, items_per_search: 9 },
    'query',
  ],
  [
    'type',
    'query',
    { type: 'new_terms', new_terms_fields: ['a'], history_window_start: 'now-1d' },
    'query',
  ],
])('tuning of %s in a %s rule holds it back', (lost, from, current, type) => {
  expect(upgradeOf({ base: { type: from }, current, target: { type } }, ACCEPT)).toMatchObject({
    result: 'skipped',
    undecided: ['type'],
    reason: expect.stringMatching(`would drop your tuning of .*${lost}`),
  });
});

test('a conflict in a field that both types have is resolved like any other', () => {
  const versions = {
    current: { severity: 'high', tags: ['mine'] },
    target: { type: 'eql', severity: 'medium' },
  };
  expect(upgradeOf(versions, ACCEPT)).toMatchObject({ result: 'skipped', undecided: ['severity'] });
  const resolutions = [{ rule_id: 'r1', fields: { severity: { pick_version: 'TARGET' } } }];
  expect(upgradeOf(versions, { ...ACCEPT, resolutions })).toMatchObject({
    overwritten: ['severity'],
    rule: { type: 'eql', severity: 'medium', tags: ['mine'] },
  });
});
