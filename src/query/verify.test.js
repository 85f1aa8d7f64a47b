// The check is fed wrong merges directly, since the merger is not meant to make any.
import { expect, test } from 'vitest';
import { Budget } from './clash.ts';
import { PROFILES, readQuery } from './languages/languages.ts';
import { objectionToReach } from './reach.ts';
import { objectionTo } from './verify.ts';

function objection(language, texts, merged, check = objectionTo) {
  const profile = PROFILES[language];
  const [base, current, target, result] = [...texts, merged].map((text) =>
    readQuery(profile, text),
  );
  return check(result, { base, current, target }, profile, new Budget());
}

const conditions = [
  'a:1 and u:(p or q or r)',
  'a:1 and u:(p or q) and not h:x',
  '(a:1 or b:2) and u:(p or q or r)',
];

test('accepts the right merge, however it is spelled', () => {
  expect(
    objection('kuery', conditions, 'not h:x and (u:q or u:p) and (b:2 or a:1)'),
  ).toBeUndefined();
});

test.each([
  ['your exclusion is lost', '(a:1 or b:2) and u:(p or q)', /lack `x`/],
  [
    'your removal is undone',
    '(a:1 or b:2) and u:(p or q or r) and not h:x',
    /`r` in `u` once too often/,
  ],
  ["the vendor's value is lost", 'a:1 and u:(p or q) and not h:x', /lack `2`/],
  [
    'something else came in',
    '(a:1 or b:2) and u:(p or q or z) and not h:x',
    /`z` in `u` once too often/,
  ],
  ['a sense is reversed', '(a:1 or b:2) and u:(p or q) and h:x', /`x`/],
  ["the vendor's brackets are lost", 'a:1 or b:2 and u:(p or q) and not h:x', /group the vendor's/],
  ['your exclusion covers only a part', '(a:1 or b:2 and not h:x) and u:(p or q)', /join `x`/],
])('objects when %s', (_what, merged, words) => {
  expect(objection('kuery', conditions, merged)).toMatch(words);
});

test.each([
  ['(n > 30 or (p:a and e:1)) and u:x', /^none/],
  ['e:1 and (n > 30 or p:a) and u:x', /new `1` in `e` joins it/],
  ['n > 30 and (n > 30 or (p:a and e:1)) and u:x', /twice/],
])('follows a bound that either side changed into %s', (merged, words) => {
  const sides = ['(n > 30 or p:a) and u:x', 'n > 20 or (p:a and e:1)'];
  for (const pair of [sides, sides.toReversed()]) {
    const found = objection('kuery', ['n > 20 or p:a', ...pair], merged, objectionToReach);
    expect(found ?? 'none').toMatch(words);
  }
});

test('objects when your regrouping is lost', () => {
  const texts = ['a:1 and (b:2 or c:3)', '(a:1 and b:2) or c:3', 'a:1 and (b:2 or c:3) and d:4'];
  expect(objection('kuery', texts, texts[2])).toMatch(/join/);
});

test('objects to an edit in the wrong stage, and to a lost span', () => {
  const sequence = (span, first, second) =>
    `sequence with maxspan=${span} [a where ${first}] [b where ${second}]`;
  const texts = [
    sequence('1m', 'x', 'y'),
    sequence('5m', 'x and not h', 'y'),
    sequence('1m', 'x', 'y and z'),
  ];
  expect(objection('eql', texts, sequence('5m', 'x and not h', 'y and z'))).toBeUndefined();
  expect(objection('eql', texts, sequence('5m', 'x', 'y and z and not h'))).toMatch(/join `h`/);
  expect(objection('eql', texts, sequence('1m', 'x and not h', 'y and z'))).toMatch(/maxspan/);
});
