import { describe, expect, test } from 'vitest';
import { CONFLICT, MERGED, upgradeKey, upgradeOf } from '../../test/support/upgrade.js';

/** A filter as Kibana's editor stores it. */
function filter(field, value, meta) {
  return {
    $state: { store: 'appState' },
    meta: {
      alias: null,
      index: 'view-1',
      field,
      key: field,
      negate: false,
      type: 'phrase',
      ...meta,
    },
    query: { match_phrase: { [field]: value } },
  };
}
const not = (field, value) => filter(field, value, { negate: true });
const either = (...params) => ({ meta: { type: 'combined', relation: 'OR', params }, query: {} });
const [host, user, port] = [filter('host', 'h'), filter('user', 'u'), filter('port', 1)];

describe('filters', () => {
  test.each([
    ['additions', [host, user], undefined, [host], [user]],
    [
      'two exclusions on one field',
      [not('host', 'a'), not('host', 'b')],
      [],
      [not('host', 'a')],
      [not('host', 'b')],
    ],
    ['a removal and an addition', [user, port], [host, user], [user], [host, user, port]],
    [
      'edits of different filters',
      [not('host', 'h'), filter('user', 'v')],
      [host, user],
      [not('host', 'h'), user],
      [host, filter('user', 'v')],
    ],
    ['combined filters', [either(host), either(user)], [], [either(host)], [either(user)]],
    ['a repeated filter', [host, host, user, port], [host], [host, host, user], [host, port]],
  ])('merges %s, as they were stored', (_what, expected, ...versions) => {
    const { fields, rule, overwritten } = upgradeKey('filters', versions);
    expect(fields.kql_query).toMatchObject(MERGED);
    expect([rule.filters, overwritten]).toStrictEqual([expected, []]);
  });

  test.each([
    ['both replaced `host: h`', [host], [filter('host', 'a')], [filter('host', 'b')]],
    ['both replaced `host: h`', [host], [user], [port]],
    ['you seem to have edited', [host], [filter('host', 'a')], []],
    ['vendor seems to have edited', [host], [], [filter('host', 'b')]],
    ['which you edited', [host], [filter('host', 'h', { disabled: true })], [filter('host', 'b')]],
    ['both edited', [host], [filter('host', 'h', { disabled: true })], [not('host', 'h')]],
    ['may contradict', [], [host], [not('host', 'h')]],
    ['may contradict', [], [filter('host', 'a')], [filter('host', 'b')]],
    ['may contradict', [], [not('host', 'a')], [{ exists: { field: 'host' } }]],
  ])('conflict %#: %s', (reason, ...versions) => {
    expect(upgradeKey('filters', versions).fields.kql_query).toMatchObject({
      ...CONFLICT,
      explanation: expect.stringContaining(reason),
    });
  });
});

const noneOf = (field, ...values) => ({
  meta: { negate: true, type: 'phrases', key: field, params: values },
  query: { bool: { should: values.map((value) => ({ match_phrase: { [field]: value } })) } },
});

test.each([
  [/now has in the filters/, ['a:1 and not f:x'], ['a:1'], ['a:1', not('f', 'x')]],
  [/now has in the text/, ['a:1', not('f', 'x')], ['a:1'], ['a:1 and not f:x']],
  [
    /`not h: b`/,
    ['a:1', noneOf('h', 'a', 'b')],
    ['a:1', noneOf('h', 'a')],
    ['a:1', noneOf('h', 'a', 'b'), not('h', 'b')],
  ],
  [/may not hold together/, ['a:1'], ['a:1', filter('os', 'linux')], ['a:1 and os:windows']],
  [/may not hold together/, ['a:1'], ['a:1 and os:linux'], ['a:1', not('os', 'linux')]],
])('a text and filters that do not go together conflict: %s', (words, ...versions) => {
  const [base, current, target] = versions.map(([query, ...filters]) => ({ query, filters }));
  expect(upgradeOf({ base, current, target }).fields.kql_query).toMatchObject({
    ...CONFLICT,
    explanation: expect.stringMatching(words),
  });
});

test("your filter and the vendor's text both stay, each as it was spelled", () => {
  const { fields, rule } = upgradeOf({
    current: { filters: [not('host', 'h')] },
    target: { query: '\nport:2\n' },
  });
  expect(fields.kql_query).toMatchObject({
    ...MERGED,
    merged_version: { query: 'port:2' },
    explanation: "Kept your addition of the filter `not host: h`. Took the vendor's query text.",
  });
  expect([rule.query, rule.filters]).toStrictEqual(['\nport:2\n', [not('host', 'h')]]);
});

test.each([
  [
    'a new language and a filter',
    'kql_query',
    {},
    { filters: [host] },
    { language: 'lucene', query: 'a:b' },
  ],
  [
    'an option and a text',
    'eql_query',
    { type: 'eql' },
    { tiebreaker_field: 'seq' },
    { query: 'any where true\n' },
  ],
  [
    'two options',
    'eql_query',
    { type: 'eql', timestamp_field: 't' },
    { timestamp_field: undefined },
    { event_category_override: 'kind' },
  ],
  [
    'a text and a filter',
    'threat_query',
    { type: 'threat_match' },
    { threat_query: ' a:1 ' },
    { threat_filters: [host] },
  ],
])('merges %s', (_what, name, base, current, target) => {
  const { fields, rule } = upgradeOf({ base, current, target });
  const expected = { ...current, ...target };
  expect(fields[name]).toMatchObject(MERGED);
  expect(Object.keys(expected).map((key) => rule[key])).toEqual(Object.values(expected));
});

test.each([
  ['clashing texts', 'kql_query', { query: 'port:1' }, { query: 'port:2' }, { query: 'port:3' }],
  ['your text in a new language', 'kql_query', {}, { query: 'a:1' }, { language: 'lucene' }],
  ['a new text in your language', 'kql_query', {}, { language: 'lucene' }, { query: 'a:1' }],
  ['your saved query and a new text', 'kql_query', {}, { saved_id: 's' }, { query: 'a:1' }],
  ['your filter and a saved query', 'kql_query', {}, { filters: [host] }, { saved_id: 's' }],
  [
    'your inline query and a hidden new text',
    'kql_query',
    { saved_id: 's' },
    { saved_id: undefined },
    { query: 'a:1' },
  ],
  [
    'your hidden text and an inline query',
    'kql_query',
    { saved_id: 's' },
    { query: 'a:1' },
    { saved_id: undefined },
  ],
  [
    'one option',
    'eql_query',
    { type: 'eql' },
    { tiebreaker_field: 'a' },
    { tiebreaker_field: 'b' },
  ],
])('conflicts on %s', (_what, name, base, current, target) => {
  expect(upgradeOf({ base, current, target }).fields[name]).toMatchObject(CONFLICT);
});

test.each([
  ['filters', [host, user], [user, host]],
  [
    'threat_filters',
    [{ meta: { key: 'host', negate: false, type: 'phrase' }, query: host.query }],
    [host],
  ],
])('a respelling of %s is no change', (key, before, after) => {
  const found = upgradeOf({
    base: { type: 'threat_match', [key]: before },
    current: { [key]: after },
    target: { [key]: [port] },
  });
  expect(found).toMatchObject({ conflict: 'NONE', overwritten: [], rule: { [key]: [port] } });
});
