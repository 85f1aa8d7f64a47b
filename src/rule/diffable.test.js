import { expect, test } from 'vitest';
import { stored } from '../../test/support/rules.js';
import { fieldNamed, readField } from './diffable.ts';

const inline = { type: 'inline_query', language: 'kuery', filters: [] };

test.each([
  ['kql_query', { query: ' a:1 ' }, { ...inline, query: 'a:1' }],
  ['kql_query', { saved_id: 's' }, { type: 'saved_query', saved_query_id: 's' }],
  ['kql_query', { type: 'new_terms', query: 'a:1', saved_id: 's' }, { ...inline, query: 'a:1' }],
  ['kql_query', { type: 'eql' }, undefined],
  [
    'eql_query',
    { type: 'eql', query: 'q', timestamp_field: 't' },
    { query: 'q', language: 'eql', filters: [], timestamp_field: 't' },
  ],
  ['esql_query', { type: 'esql', query: 'q' }, { query: 'q', language: 'esql' }],
  ['threat_query', { type: 'threat_match' }, { ...inline, query: '*:*' }],
  ['data_source', { index: [] }, { type: 'index_patterns', index_patterns: [] }],
  ['data_source', { data_view_id: 'v' }, { type: 'data_view', data_view_id: 'v' }],
  ['data_source', { index: undefined }, undefined],
  [
    'rule_schedule',
    { interval: '3600s', from: 'now-1800s', to: 'now-60s' },
    { interval: '1h', from: 'now-30m', to: 'now-1m' },
  ],
  [
    'timestamp_override',
    { timestamp_override: 't' },
    { field_name: 't', fallback_disabled: false },
  ],
  ['timestamp_override', { timestamp_override_fallback_disabled: true }, undefined],
  ['building_block', { building_block_type: 'default' }, { type: 'default' }],
  ['rule_name_override', { rule_name_override: 'm' }, { field_name: 'm' }],
  [
    'threshold',
    { type: 'threshold', threshold: { field: 'a', value: 2, cardinality: [] } },
    { field: ['a'], value: 2 },
  ],
  ['note', {}, ''],
])('reads %s from %j', (name, keys, value) => {
  expect(readField(stored(keys), name)).toStrictEqual(value);
});

test.each([
  ['kql_query', { type: 'saved_query', saved_query_id: 's' }, { saved_id: 's' }],
  [
    'threat_query',
    { ...inline, query: 'q' },
    { threat_query: 'q', threat_language: 'kuery', threat_filters: [] },
  ],
  ['data_source', { type: 'data_view', data_view_id: 'v' }, { data_view_id: 'v' }],
  ['data_source', undefined, {}],
  [
    'timestamp_override',
    { field_name: 't', fallback_disabled: true },
    { timestamp_override: 't', timestamp_override_fallback_disabled: true },
  ],
])('writes %s from %j', (name, value, keys) => {
  expect(fieldNamed(name).write(value)).toStrictEqual(keys);
});
