import { expect, test } from 'vitest';
import { originsOf } from './origins.ts';

function marked(text, current, target) {
  return originsOf(text, current, target).map(({ from, to, side }) => [side, text.slice(from, to)]);
}

test("tells the user's exclusion from the vendor's new value", () => {
  expect(
    marked('p:("a" or "b") and not host:"c d"', 'p:("a") and not host:"c d"', 'p:("a" or "b")'),
  ).toEqual([
    ['vendor', 'or "b"'],
    ['user', 'and not host:"c d"'],
  ]);
});

test('layout and the case of keywords are no change', () => {
  expect(marked('a:1 AND\n  b:2', 'a:1 and b:2', 'a : 1 and b : 2')).toEqual([]);
});

test("what neither version has is the user's", () => {
  expect(marked('count >= 30', 'count >= 50', 'count > 20')).toEqual([['user', '>= 30']]);
});

test('texts that differ too much to align are compared by their words', () => {
  const list = (word) => Array.from({ length: 1500 }, (_, i) => `${word}${i}`).join(' ');
  expect(marked(`${list('new')} mine`, `${list('old')} mine`, list('new'))).toEqual([
    ['vendor', list('new')],
    ['user', 'mine'],
  ]);
});
