import { expect, test } from 'vitest';
import { installed, rule } from '../../test/support/rules.js';
import { upgradeOf } from '../../test/support/upgrade.js';
import { diffRule } from './diff-rule.ts';

const lists = (list_id) => [{ id: list_id, list_id, type: 'detection', namespace_type: 'single' }];
const required = (...names) => names.map((name) => ({ name, type: 'keyword' }));

function warningsIn({ fields }) {
  return Object.entries(fields).flatMap(([name, { warnings }]) =>
    warnings.map((text) => `${name}: ${text}`),
  );
}

test.each([
  [
    /^data_source: .*under your tuned query: the vendor added `b\*`/,
    {},
    { query: 'a:1' },
    { index: ['logs-*', 'b*'] },
  ],
  [
    /^threat_index: .*under your tuned query/,
    { type: 'threat_match' },
    { threat_query: 'a:1' },
    { threat_index: ['b*'] },
  ],
  [/^data_source: .*a data source of your own/, {}, { data_view_id: 'v' }, { query: 'a:1' }],
  [
    /^required_fields: .*still uses `b`/,
    { query: 'a:1', required_fields: required('a', 'b') },
    { query: 'a:1 and b:2' },
    { required_fields: required('a') },
  ],
  [
    /^version: .*hides the inline one.*`query`, without the vendor's change/,
    { saved_id: 's' },
    { query: 'a:1' },
    { query: 'a:2' },
  ],
  [/^version: .*has the exception list `agents`/, {}, {}, { exceptions_list: lists('agents') }],
  [
    /^type: Your exceptions in `own` were written for the type `query`/,
    {},
    { exceptions_list: lists('own') },
    { type: 'new_terms' },
  ],
])('warns under structural only: %s', (warning, base, current, target) => {
  const found = (strategy) => warningsIn(upgradeOf({ base, current, target }, { strategy }));
  expect(found('structural')).toContainEqual(expect.stringMatching(warning));
  expect(found('kibana')).not.toContainEqual(expect.stringMatching(warning));
});

test.each([
  ['a new source under an untuned query', {}, { tags: ['a'] }, { index: ['b*'] }],
  ['a new query over a widened source', {}, { index: ['logs-*', 'own*'] }, { query: 'a:1' }],
  [
    'an exception list that you took off',
    { exceptions_list: lists('a') },
    { exceptions_list: [] },
    {},
  ],
  [
    'an exception list that you have',
    {},
    { exceptions_list: lists('a') },
    { exceptions_list: lists('a') },
  ],
  [
    "the vendor's hidden change, which arrives",
    { saved_id: 's' },
    { tags: ['a'] },
    { query: 'a:2' },
  ],
])('does not warn of %s', (_what, base, current, target) => {
  expect(warningsIn(upgradeOf({ base, current, target }))).toEqual([]);
});

test('warns of a flag that Kibana set with no base', () => {
  const found = (has_base_version) => {
    const current = installed({
      rule_source: { type: 'external', is_customized: false, has_base_version },
    });
    return warningsIn(diffRule({ current, target: rule({ version: 2 }) }));
  };
  expect([found(false), found(true)]).toEqual([[expect.stringContaining('was no base')], []]);
});

test.each([
  ['structural', false],
  ['kibana', true],
])('under %s, taking the target for such a rule is lossless: %s', (strategy, lossless) => {
  const rule_source = { type: 'external', is_customized: false, has_base_version: false };
  const current = installed({ query: 'mine', rule_source });
  const { fields } = diffRule({ current, target: rule({ version: 2 }) }, { strategy });
  expect(fields.kql_query.lossless).toBe(lossless);
});
