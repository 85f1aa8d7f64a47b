// Points at which a language differs from what it seems to say.
import { expect, test } from 'vitest';
import { checkQuery } from '../check-query.ts';
import { mergeQuery } from '../merge-query.ts';

const HEADS = { kuery: '', lucene: '', eql: 'any where ', esql: 'FROM a | WHERE ' };

function merge(language, ...texts) {
  const [base, current, target] = texts.map((text) => HEADS[language] + text);
  return mergeQuery({ language, base, current, target });
}

test.each([
  ['eql', 'f in ("a", null)', '(f in ("a") or f == null)'],
  ['eql', 'f not in (null)', 'f != null'],
  ['eql', 'concat(f, " )") == "a"', 'concat(f, ")") == "a"'],
  ['esql', 'SPLIT(f, " ,") == "a"', 'SPLIT(f, ",") == "a"'],
  ['esql', 'f == `1`', 'f == 1'],
  ['esql', 'f == `true`', 'f == true'],
  ['kuery', '"f*":a', 'f*:a'],
  ['kuery', 'f:{ g:a  b }', 'f:{ g:a b }'],
])('in %s, the change from %s to %s is kept', (language, old, mine) => {
  const [before, after] = language === 'kuery' ? ['z:1', 'z:2'] : ['z == 1', 'z == 2'];
  const texts = [`${old} and ${before}`, `${mine} and ${before}`, `${old} and ${after}`];
  expect(merge(language, ...texts).merged).toBe(`${HEADS[language]}${mine} and ${after}`);
});

test.each([
  'SORT First',
  'SORT a DESC, Last ASC',
  'SORT a AND Desc',
  'SORT ABS(Nulls)',
  'MV_EXPAND Join',
  'RENAME a AS With',
  'ENRICH p ON On',
  'LOOKUP JOIN i ON As',
  'FORK (SORT Asc) (LIMIT 1)',
])('in ES|QL, the letter case of the column in `%s` is a change', (mine) => {
  const old = mine.replace(/[A-Z][a-z]+/, (name) => name.toLowerCase());
  const { merged } = merge('esql', `x | ${old}`, `x | ${mine}`, `y | ${old}`);
  expect(merged).toBe(`${HEADS.esql}y | ${mine}`);
});

test.each([
  'SORT first DESC NULLS FIRST, last NULLS LAST, f(a) ASC',
  'RENAME a AS b, c AS d',
  'ENRICH p ON a WITH b',
  'LOOKUP JOIN i ON a',
  'DISSECT a "%{b}" APPEND_SEPARATOR = ","',
])('in ES|QL, the letter case of the options in `%s` is no change', (old) => {
  const { merged } = merge('esql', `x | ${old}`, `x | ${old.toLowerCase()}`, `y | ${old}`);
  expect(merged).toBe(`${HEADS.esql}y | ${old}`);
});

test('in ES|QL, a column that is named like an option must still be there', () => {
  const stats = (name) => `x | STATS ${name} = MIN(t)`;
  expect(merge('esql', stats('first'), `${stats('first')} | SORT first`, stats('t0'))).toEqual({
    clean: false,
    explanation: expect.stringMatching(/`first`/),
  });
});

test('a test for null does not become a value of a list', () => {
  expect(merge('eql', 'f == "a"', 'f == null', 'f in ("a", "b")').clean).toBe(false);
});

test.each(['eql', 'esql'])('block comments nest in %s', (language) => {
  const problems = (text) => checkQuery(language, HEADS[language] + text);
  expect(problems('a /* b /* c */ ) */ and d')).toEqual([]);
  expect(problems('a /* /tmp/* */ and d')).toEqual([]);
  expect(problems('a /* /tmp/*/ and d')).toEqual([]);
  expect(problems('a /* /tmp/* */ ) ) /* e */ and d')).toEqual([]);
  expect(problems('a /* b')).toMatchObject([
    { from: HEADS[language].length + 2, message: 'A comment is never closed.' },
  ]);
});

test.each(['eql', 'esql'])("your comment may not swallow the vendor's %s", (language) => {
  expect(merge(language, 'a and b', 'a /* /tmp/* */ and b', 'a and b /* c */ and d')).toEqual({
    clean: false,
    explanation: expect.stringMatching(/no safe place/),
  });
});

test('in Lucene, a `!` before white space is a word', () => {
  const texts = ['a:1 AND ! b:2', 'a:1 AND NOT b:2', 'a:3 AND ! b:2'];
  expect(merge('lucene', ...texts).clean).toBe(false);
});

test('in Lucene, a backslash before a slash lets a regular expression run on', () => {
  expect(checkQuery('lucene', String.raw`a:/x\\/`)).toEqual([]);
  expect(checkQuery('lucene', String.raw`a:/x\\/ ) y/`)).toEqual([]);
});
