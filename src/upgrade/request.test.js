import { expect, test } from 'vitest';
import { describeFaults } from '../rule/faults.ts';
import { parseResolutions, requestFaults } from './request.ts';

const r1 = { rule_id: 'r1', revision: 0, version: 2 };

function specific(...rules) {
  return { mode: 'SPECIFIC_RULES', rules };
}

function resolving(name, resolved_value) {
  return specific({ ...r1, fields: { [name]: { pick_version: 'RESOLVED', resolved_value } } });
}

test.each([
  {
    mode: 'ALL_RULES',
    on_conflict: 'UPGRADE_LOSSLESS',
    dry_run: true,
    filter: { tags: ['a'] },
    more: 1,
  },
  specific({ ...r1, pick_version: 'BASE', fields: { name: { pick_version: 'CURRENT' } } }),
  resolving('data_source', undefined),
  resolving('threat_indicator_path', undefined),
  resolving('alert_suppression', { duration: { value: 1, unit: 'h' } }),
  resolving('rule_schedule', { interval: '1h', from: 'now-5m', to: 'now-1m' }),
])('accepts %j', (body) => {
  expect(requestFaults(body)).toEqual([]);
});

test.each([
  [null, 'must be an object'],
  [{ mode: 'SOME' }, 'mode must be ALL_RULES or SPECIFIC_RULES'],
  [
    { mode: 'ALL_RULES', pick_version: 'RESOLVED' },
    'pick_version must be MERGED, TARGET, CURRENT or BASE',
  ],
  [specific(), 'rules must have at least 1 item'],
  [specific({ rule_id: 'r1', version: 2 }), 'rules[0].revision is missing'],
  [specific(r1, r1), 'rules[1] repeats `r1`'],
  ...['type', 'version', 'enabled', 'author', 'index', 'constructor'].map((name) => [
    specific({ ...r1, fields: { [name]: { pick_version: 'TARGET' } } }),
    `fields.${name} is not an upgradable field`,
  ]),
  [
    specific({ ...r1, fields: { name: { pick_version: 'TARGET', resolved_value: 'A' } } }),
    'unknown key `resolved_value`',
  ],
  [resolving('name', undefined), 'name.resolved_value is missing'],
  [resolving('esql_query', { query: 'q', language: 'esql', filter: [] }), 'unknown key `filter`'],
  [resolving('risk_score', 101), 'must be at most 100'],
  [resolving('data_source', null), 'data_source.resolved_value must be an object'],
  [
    resolving('kql_query', { type: 'inline_query', query: 'a', language: 'kuery' }),
    'filters is missing',
  ],
  [resolving('rule_schedule', { interval: '5m', lookback: '1m' }), 'from is missing'],
])('refuses %j', (body, message) => {
  expect(describeFaults(requestFaults(body))).toContain(message);
});

test('resolutions need no revision or version, and refuse a mistyped key', () => {
  expect(parseResolutions([{ rule_id: 'r1', pick_version: 'TARGET' }])).toHaveLength(1);
  expect(() => parseResolutions([{ rule_id: 'r1', pick: 'TARGET' }], 'a.json')).toThrow(
    'a.json: rules[0] has the unknown key `pick`',
  );
});
