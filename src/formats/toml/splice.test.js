import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/arbitraries.js';
import { Layout } from './layout.ts';
import { parseToml } from './parse.ts';
import { documentText } from './print.ts';
import { spliceToml } from './splice.ts';

const parse = (text) => parseToml(text, 'test.toml');

function spliced(text, change) {
  const next = parse(text);
  change(next);
  const result = spliceToml({ text, value: parse(text) }, next);
  expect(parse(result)).toEqual(next);
  return result;
}

describe('only what changed moves', () => {
  test.each([
    ['a value', 'a   = 1 # one\nb = 0x10\n', (d) => (d.a = 2), 'a   = 2 # one\nb = 0x10\n'],
    [
      'a new key, in order',
      '[t]\na = 1\nc = 3\n',
      (d) => (d.t.b = 2),
      '[t]\na = 1\nb = 2\nc = 3\n',
    ],
    [
      'a removed key, whose comment stays',
      'a = 1 # why\nb = 2\n',
      (d) => delete d.a,
      '# why\nb = 2\n',
    ],
    ['a dotted key', '[t]\nm.x = 1\n', (d) => (d.t.m.y = 2), '[t]\nm.x = 1\nm.y = 2\n'],
    ['an inline table', 'm = { x = 1 }\n', (d) => (d.m.x = 2), 'm = { x = 2 }\n'],
    [
      'items of a list with comments',
      "l = [ # head\n  # above\n  'a', # beside\n  'b', # gone\n]\n",
      (d) => (d.l = ['a', 'c']),
      'l = [ # head\n  # above\n  \'a\', # beside\n  "c",\n  # gone\n]\n',
    ],
    [
      'the first of several tables, with its sub-tables',
      '[[t]]\nid = 1\n[t.s]\nx = 1\n# second\n[[t]]\nid = 2\n',
      (d) => d.t.shift(),
      '# second\n[[t]]\nid = 2\n',
    ],
    [
      'a table within the first of two',
      '[[t]]\nid = 1\n\n[[t]]\nid = 2\n',
      (d) => (d.t[0].s = [{ x: 1 }]),
      '[[t]]\nid = 1\n\n[[t.s]]\nx = 1\n\n[[t]]\nid = 2\n',
    ],
  ])('%s', (_, text, change, expected) => {
    expect(spliced(text, change)).toBe(expected);
  });
});

const key = fc.constantFrom('id', 'query', 'note', 'a.b', '$state', 'x');
const text = fc.string({
  unit: fc.constantFrom('a', ' ', '\\', '"', "'", '\n', '\r', '\t', '#', 'é', '\0', '\x7f'),
  maxLength: 8,
});
const { table } = fc.letrec((tie) => ({
  table: fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, true, -0.5, 1.7e18, 1e21),
    text,
    fc.array(text, { maxLength: 3 }),
    tie('table'),
    fc.array(tie('table'), { maxLength: 3 }),
  ),
}));
const document = fc.record({ metadata: table, rule: table }, { noNullPrototype: true });

test('any document can be printed, and spliced into any other, with every comment kept', () => {
  fc.assert(
    fc.property(document, document, (old, next) => {
      const plain = documentText(old);
      expect(parse(plain)).toEqual(old);
      const { sections } = new Layout(plain);
      const ends = [
        ...new Set(
          sections.flatMap(({ headerEnd, pairs }) => [headerEnd, ...pairs.map(({ to }) => to)]),
        ),
      ].filter(Boolean);
      const commented = ends.reduceRight(
        (result, end) => `${result.slice(0, end - 1)} # c${end}\n${result.slice(end)}`,
        plain,
      );
      const result = spliceToml({ text: commented, value: old }, next);
      expect(parse(result)).toEqual(next);
      expect(new Layout(result).comments).toHaveLength(ends.length);
    }),
    seeded(400),
  );
});
