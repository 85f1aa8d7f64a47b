// Queries within the stated size that would exhaust the stack or the memory. bench/ is for times.
import { expect, test } from 'vitest';
import { checkQuery } from './check-query.ts';
import { mergeQuery } from './merge-query.ts';
import { matchesPattern } from './wildcards.ts';

const row = (length, item, joint) => Array.from({ length }, (_, i) => item(i)).join(joint);
const values = (length) => row(length, (i) => `v${i}`, ' or ');
const nest = row(90, (i) => `a${i} ${i % 2 ? 'and' : 'or'} (`, '');

test.each([
  ['a long list, nested deeply', 'kuery', nest + values(8000) + ')'.repeat(90)],
  ['a long list of a long field', 'kuery', `${'f'.repeat(50_000)}:(${values(400)})`],
  ['thousands of commands', 'esql', `FROM a | ${row(8000, (i) => `ENRICH p${i}`, ' | ')}`],
])('refuses %s', (_what, language, text) => {
  expect(checkQuery(language, text)).toMatchObject([
    { message: expect.stringMatching(/intricate/) },
  ]);
});

test('follows a chain of thousands of renamed fields', () => {
  const query = (shift) => row(11_000, (i) => `f${i + shift}:v${i}`, ' or ');
  const versions = { base: query(1), current: `${query(1)} or u:1`, target: query(0) };
  expect(mergeQuery({ language: 'kuery', ...versions }).merged).toBe(`${query(0)} or u:1`);
}, 30_000);

test('a pattern that would take too long may match', () => {
  expect(matchesPattern(`*${'a'.repeat(20)}b`, 'a'.repeat(40))).toBe(false);
  expect(matchesPattern(`*${'a'.repeat(2000)}b`, 'a'.repeat(4000))).toBe(true);
});
