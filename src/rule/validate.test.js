import { expect, test } from 'vitest';
import { OF_TYPE, stored } from '../../test/support/rules.js';
import { describeFaults } from './faults.ts';
import { ruleFaults } from './validate.ts';

const entry = { field: 'a', type: 'mapping', value: 'b' };
const duration = { value: 1, unit: 'h' };

test.each([...Object.keys(OF_TYPE), 'from_the_future'])('a plain %s rule is valid', (type) => {
  expect(ruleFaults(stored({ type, unknown: [1] }))).toEqual([]);
});

test('neither a broken query nor a negative look-back is a fault', () => {
  expect(ruleFaults(stored({ query: '("', interval: '1h', from: 'now-5m', to: 'now-1m' }))).toEqual(
    [],
  );
});

test.each([
  [{ name: undefined }, 'shape', 'name is missing'],
  [{ tags: 'a' }, 'shape', 'tags must be a list, not the text `a`'],
  [{ risk_score: 1.5 }, 'shape', 'risk_score must be a whole number, not 1.5'],
  [
    { severity: 'High' },
    'shape',
    'severity must be low, medium, high or critical, not the text `High`',
  ],
  [{ threat: [{ framework: 'x' }] }, 'shape', 'threat[0].tactic is missing'],
  [{ type: 'eql', language: 'kuery' }, 'shape', 'language must be eql, not the text `kuery`'],
  [{ type: 'saved_query', saved_id: undefined }, 'shape', 'saved_id is missing'],
  [{ type: 'threshold', query: undefined }, 'shape', 'query is missing'],
  [{ name: '' }, 'limit', 'name must not be empty'],
  [{ risk_score: 101 }, 'limit', 'risk_score must be at most 100'],
  [{ max_signals: 0 }, 'limit', 'max_signals must be at least 1'],
  [{ interval: '0m' }, 'limit', 'interval must be a duration such as 5m'],
  [{ from: 'yesterday' }, 'limit', 'from must be date math such as now-6m'],
  [{ timeline_id: 't' }, 'relation', 'timeline_id and timeline_title go together'],
  [
    { type: 'threat_match', items_per_search: 5 },
    'relation',
    'concurrent_searches and items_per_search go together',
  ],
  [
    { type: 'new_terms', new_terms_fields: [] },
    'limit',
    'new_terms_fields must have at least 1 item',
  ],
  [
    { alert_suppression: { group_by: ['a', 'b', 'c', 'd'] } },
    'limit',
    'alert_suppression.group_by must have at most 3 items',
  ],
  [
    { type: 'threshold', alert_suppression: { group_by: ['a'], duration } },
    'limit',
    'alert_suppression takes only a duration in a threshold rule',
  ],
  [
    {
      type: 'threshold',
      threshold: { field: ['a'], value: 1, cardinality: [{ field: 'a', value: 2 }] },
    },
    'relation',
    'threshold must not group by its cardinality field',
  ],
  [
    { type: 'threat_match', threat_mapping: [{ entries: [{ ...entry, negate: true }] }] },
    'relation',
    'threat_mapping[0].entries needs an entry that is not negated',
  ],
  [
    { type: 'threat_match', threat_mapping: [{ entries: [entry, { ...entry, negate: true }] }] },
    'relation',
    'threat_mapping[0].entries holds one pair both negated and plain',
  ],
])('%j is a fault of %s: %s', (keys, kind, message) => {
  const faults = ruleFaults(stored(keys));
  expect(describeFaults(faults)).toBe(message);
  expect(faults[0].kind).toBe(kind);
});
