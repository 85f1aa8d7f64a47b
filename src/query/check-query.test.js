import { expect, test } from 'vitest';
import { checkQuery } from './check-query.ts';

test.each([
  ['kuery', ''],
  ['esql', 'FROM <logs-{now/d}>, (FROM b | WHERE x == 1) | LIMIT 1'],
  ['kuery', 'a b c and "quoted field": (x* or not "y \\" z") AND NOT(n >= 5)'],
  ['kuery', 'state:OR and path:C\\:\\\\tmp\\\\* and items:{ name:a and count < 3 }'],
  ['lucene', '+a:/x\\/y/ -b:[1 TO 5} c:"d e"~2 (f g)^3 && !h:>=7 || i\\:j'],
  [
    'eql',
    'any where ?`odd-name`.x : ("""a"b""", "c\\"") and not length(n) * 2 in~ (-1, 2.5) // end',
  ],
  [
    'eql',
    'sequence by a with maxspan=1h [b where true] by c with runs=2 ![d where e] by f until [g where h] by i | tail 1',
  ],
  ['eql', 'sample by host [a where x like~ "y"] [b where z not in (1)]'],
  [
    'esql',
    'from a-*, remote:b-* metadata _id | where x is not null and y not like ("a", "b") and t > now() - 1 hour',
  ],
  [
    'esql',
    'FROM a | EVAL n = x::long, CASE(a, """b\nc""", null) | STATS c = COUNT(*) WHERE n > 1 BY d = BUCKET(t, 5 m) | KEEP c, Esql.*',
  ],
  [
    'esql',
    'ROW from = [1, 2] | FORK (WHERE a) (SORT b DESC | LIMIT 1) | COMPLETION r = p WITH { "id": "x" }',
  ],
])('%s parses: %s', (language, text) => {
  expect(checkQuery(language, text)).toEqual([]);
});

test.each([
  ['kuery', 'a:1 and', 1, 8, 'It ends too soon.'],
  ['kuery', 'a:1 and\n  b:"open', 2, 5, 'A quote is never closed, or its text has a bad escape.'],
  ['kuery', 'a:1 b:2', 1, 6, '`:` is not expected.'],
  [
    'eql',
    'any where a == "C:\\Windows"',
    1,
    16,
    'A quote is never closed, or its text has a bad escape.',
  ],
  ['esql', 'hello world', 1, 1, 'A query starts with a source command, such as FROM.'],
  ['esql', 'FROM a | LIMIT', 1, 10, 'The command lacks its arguments.'],
  ['lucene', 'a:(1 OR 2))', 1, 11, '`)` is not expected.'],
  ['eql', 'process where a = 1', 1, 17, '`=` is not expected.'],
  ['eql', 'process where a in (1,)', 1, 23, '`)` is not expected.'],
  ['esql', 'FROM a | WHERE b AND OR c', 1, 22, '`OR` is not expected.'],
])('%s refuses %j at %i:%i', (language, text, line, column, message) => {
  expect(checkQuery(language, text)).toMatchObject([{ line, column, message }]);
});

test('gives offsets, and refuses absurd nesting and size', () => {
  expect(checkQuery('eql', 'any where a stray')).toMatchObject([{ from: 12, to: 17 }]);
  expect(checkQuery('kuery', `${'('.repeat(300)}a${')'.repeat(300)}`)[0].message).toMatch(
    /200 levels/,
  );
  expect(checkQuery('kuery', 'a'.repeat(250_001))[0].message).toMatch(/250,000 characters/);
});
