import { expect, test } from 'vitest';
import { CONFLICT, MERGED, upgradeKey, upgradeOf } from '../../test/support/upgrade.js';

const lists = (...texts) => texts.map((text) => text.split(' '));

test("a set keeps your order, and the vendor's additions follow", () => {
  const { fields, rule } = upgradeKey('tags', lists('a b c d', 'mine d a c', 'new a b d'));
  expect(rule.tags).toEqual(['mine', 'd', 'a', 'new']);
  expect(fields.tags).toMatchObject({
    ...MERGED,
    explanation:
      "Kept your addition of `mine` and removal of `b`. Took the vendor's addition of `new` and removal of `c`.",
  });
});

test.each([
  [[], 'a-x*', 'a-x* own-x*', 'a-x* logs-*'],
  [[], 'a-x* b-x*', 'a-x*', 'a-x* b-x* c-x*'],
  [['by removing `b-x*`, and the vendor added `logs-*`'], 'a-x* b-x*', 'a-x*', 'a-x* b-x* logs-*'],
  [['the vendor added `b-x.more*`'], 'a-x* b-x*', 'a-x*', 'a-x* b-x.more*'],
  [['with `-a-xy*`, and the vendor added `beat-*`'], 'a-x*', 'a-x* -a-xy*', 'a-x* beat-*'],
  [['The vendor dropped `b-x*`'], 'a-x* b-x*', 'a-x* b-x* own*', 'a-x*'],
  [['In place of `a-x*` you have `own*`', 'narrowed'], 'a-x*', 'own*', 'a-xy*'],
])('merged patterns warn of %j', (warnings, ...texts) => {
  expect(upgradeKey('index', lists(...texts)).fields.data_source).toMatchObject({
    ...MERGED,
    warnings: warnings.map((warning) => expect.stringContaining(warning)),
  });
});

test.each([
  ['data_source', 'index', 'a b', 'a', 'b'],
  ['data_source', 'index', 'a b -c', 'a -c', 'b -c'],
  ['threat_index', 'threat_index', 'a b', 'a', 'b'],
])('%s conflicts if nothing is left to search', (name, key, ...texts) => {
  const { fields } = upgradeKey(key, lists(...texts), { type: 'threat_match' });
  expect(fields[name]).toMatchObject(CONFLICT);
});

test("an exclusion that the vendor's pattern may undo holds the rule back", () => {
  const found = upgradeKey('index', lists('a*', 'a* -ab*', 'a* abc*'));
  expect(found).toMatchObject({ result: 'skipped', fields: { data_source: { lossless: false } } });
});

test.each([
  ['a b', 'b a', 'upgraded'],
  ['-ab* a*', 'a* -ab*', 'skipped'],
])('against a data view, %s reordered to %s is %s', (before, after, result) => {
  const [base, current] = lists(before, after).map((index) => ({ index }));
  const target = { index: undefined, data_view_id: 'v' };
  expect(upgradeOf({ base, current, target })).toMatchObject({
    result,
    conflict: 'NONE',
    overwritten: [],
  });
});
