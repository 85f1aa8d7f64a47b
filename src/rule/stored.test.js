import { expect, test } from 'vitest';
import { attack, rule, stored } from '../../test/support/rules.js';
import { storedForm } from './stored.ts';

test("fills in defaults, but none for what stays the user's", () => {
  const result = stored({ type: 'threat_match' });
  expect(result).toMatchObject({
    interval: '5m',
    from: 'now-6m',
    to: 'now',
    max_signals: 100,
    language: 'kuery',
    threat_indicator_path: 'threat.indicator',
    tags: [],
    author: [],
    setup: '',
  });
  expect(result).not.toHaveProperty('enabled');
  expect(result).not.toHaveProperty('note');
});

test.each([
  [
    { type: 'threshold', threshold: { field: 'a', value: 1 } },
    'threshold',
    { field: ['a'], value: 1 },
  ],
  [{ type: 'threshold', threshold: { field: '', value: 1 } }, 'threshold', { field: [], value: 1 }],
  [{ type: 'machine_learning', machine_learning_job_id: 'j' }, 'machine_learning_job_id', ['j']],
  [{ investigation_fields: ['a'] }, 'investigation_fields', { field_names: ['a'] }],
  [{ investigation_fields: [] }, 'investigation_fields', undefined],
])('converts the legacy %j', (keys, name, value) => {
  expect(stored(keys)[name]).toEqual(value);
});

test('null is absent, except within opaque values', () => {
  const opaque = { filters: [{ meta: { alias: null } }], meta: { a: null }, later: { a: null } };
  const action = { id: 'c', action_type_id: '.index', params: { a: null } };
  const withNulls = stored({
    ...opaque,
    note: null,
    tags: null,
    threat: [{ ...attack('TA1'), technique: null }],
    actions: [{ ...action, uuid: null }],
  });
  expect(withNulls).toStrictEqual(
    stored({ ...opaque, threat: [attack('TA1')], actions: [action] }),
  );
  expect(withNulls).toMatchObject({ ...opaque, actions: [action] });
});

test('keeps spelling and unknown keys, and leaves its input alone', () => {
  const text = JSON.stringify(rule({ from: 'now-540s', note: null })).replace(
    '{',
    '{"__proto__":{"a":1},',
  );
  const input = JSON.parse(text);
  expect(JSON.stringify(storedForm(input))).toMatch(/^\{"__proto__":\{"a":1\},.*"now-540s"/);
  expect(JSON.stringify(input)).toBe(text);
});
