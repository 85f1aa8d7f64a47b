// The corpus's judge passes right merges, fails spoiled ones, and admits what it cannot decide.
import { describe, expect, test } from 'vitest';
import { compare, judge } from '../corpus/judge/judge.js';

const sequence = (span, first, second) =>
  `sequence by host.id with maxspan=${span} [process where ${first}] [process where ${second}]`;
const pipeline = (...stages) => ['FROM logs-*', ...stages].join('\n| ');
const STATS = 'STATS n = COUNT(*) BY user.id';
const SKIP = 'WHERE host.name != "lab"';

const CASES = {
  'a value removed from a list that the vendor dropped': {
    language: 'kuery',
    edit: 'list_remove',
    token: 'q',
    base: 'a:1 and o:(p or q)',
    current: 'a:1 and o:(p)',
    target: 'a:1',
    right: [],
    wrong: ['a:1'],
  },
  'an exclusion, where the vendor added an alternative': {
    language: 'kuery',
    edit: 'exclusion',
    token: 'lab',
    base: 'a:1',
    current: 'a:1 and not host:"lab"',
    target: 'a:1 or b:2',
    right: ['(a:1 or b:2) and not host:"lab"', 'NOT (host:lab or (not b:2 and not a:1))'],
    wrong: ['a:1 or b:2 and not host:"lab"', 'a:1 or b:2', 'a:1 and not host:"lab"'],
    undecided: ['(a:1 or b:2 and not host:"lab"', 'a:1 or b:2 and'],
  },
  'an exclusion in Lucene': {
    language: 'lucene',
    edit: 'exclusion',
    token: 'lab',
    base: 'a:/x(y)/',
    current: 'a:/x(y)/ AND NOT host:"lab"',
    target: 'a:/x(y)/ OR b:[1 TO 5]',
    right: ['(a:/x(y)/ OR b:[1 TO 5]) AND NOT host:"lab"'],
    wrong: ['(a:/x(y)/ OR b:[1 TO 6]) AND NOT host:"lab"'],
    undecided: ['a:/x(y)/ OR b:[1 TO 5] AND NOT host:"lab"'],
  },
  'an exclusion in a sequence whose events changed places': {
    language: 'eql',
    edit: 'exclusion',
    token: 'lab',
    base: sequence('1m', 'a == 1', 'b == 2'),
    current: sequence('1m', 'a == 1 and not host : "lab"', 'b == 2'),
    target: sequence('2m', 'b == 2', 'a == 1'),
    right: [sequence('2m', 'b == 2', 'a == 1 and not host : "lab"')],
    wrong: [
      sequence('2m', 'b == 2 and not host : "lab"', 'a == 1'),
      sequence('1m', 'b == 2', 'a == 1 and not host : "lab"'),
    ],
  },
  'an exclusion in a pipeline that now drops its column': {
    language: 'esql',
    edit: 'exclusion',
    token: 'lab',
    base: pipeline('WHERE a == 1', STATS),
    current: pipeline('WHERE a == 1', SKIP, STATS),
    target: pipeline('WHERE a == 2', 'KEEP user.*, a', STATS),
    right: [
      pipeline('WHERE a == 2', SKIP, 'KEEP user.*, a', STATS),
      pipeline('where host.name != "lab" and a in (2)', 'keep user.*, a', STATS),
    ],
    wrong: [
      pipeline('WHERE a == 2', 'KEEP user.*, a', SKIP, STATS),
      pipeline('WHERE a == 2', SKIP, STATS),
    ],
  },
  'an exclusion before an aggregation': {
    language: 'esql',
    edit: 'exclusion',
    token: 'lab',
    base: pipeline(STATS),
    current: pipeline(SKIP, STATS),
    target: pipeline(STATS, 'WHERE n > 1'),
    right: [pipeline(SKIP, STATS, 'WHERE n > 1')],
    wrong: [pipeline(STATS, SKIP, 'WHERE n > 1')],
  },
  'a value added to a list whose field was renamed': {
    language: 'kuery',
    edit: 'list_add',
    token: 'mine',
    base: 'old:(a or b) and other:(a or b)',
    current: 'old:(a or b or mine) and other:(a or b)',
    target: 'other:(a or b) and new:(a or b or c)',
    right: ['other:(a or b) and (new:"mine" or new:(a or b or c))'],
    wrong: [
      'other:(a or b) and (old:mine or new:(a or b or c))',
      'other:(a or b or mine) and new:(a or b or c)',
      'other:(a or b) and new:(a or b or mine)',
      'other:(a or b) and new:(a or b or c)',
    ],
  },
  'a value added to a list that the vendor removed, beside its twin': {
    language: 'eql',
    edit: 'list_add',
    token: 'mine',
    base: 'any where name in ("a", "b") and parent in ("a", "b")',
    current: 'any where name in ("a", "b", "mine") and parent in ("a", "b")',
    target: 'any where parent in ("a", "b")',
    wrong: ['any where parent in ("a", "b", "mine")', 'any where parent in ("a", "b")'],
  },
  'a value added to a list that the vendor split': {
    language: 'kuery',
    edit: 'list_add',
    token: 'mine',
    base: 'f:(a or b)',
    current: 'f:(a or b or mine)',
    target: 'f:a and x:1 or f:b and y:1',
    undecided: ['f:(a or mine) and x:1 or f:b and y:1'],
  },
  'a removed value': {
    language: 'eql',
    edit: 'list_remove',
    token: 'b',
    base: 'any where f : ("a", "b")',
    current: 'any where f : ("a")',
    target: 'any where f : ("a", "b", "c") and g : ("b", "d")',
    right: ['any where f : ("c", "a") and g : ("b", "d")'],
    wrong: [
      'any where f : ("a", "b", "c") and g : ("b", "d")',
      'any where f : ("a", "c") and g : "d"',
      'any where f in ("a", "c") and g : ("b", "d")',
    ],
  },
  'a removed value that the vendor moved': {
    language: 'kuery',
    edit: 'list_remove',
    token: 'b',
    base: 'f:(a or b)',
    current: 'f:(a)',
    target: 'f:a or (f:b and g:1)',
    wrong: ['f:a or (f:b and g:1)'],
  },
  'a removed value that the vendor turned into a pattern': {
    language: 'kuery',
    edit: 'list_remove',
    token: 'python3',
    base: 'f:(perl or python3)',
    current: 'f:(perl)',
    target: 'f:(perl or python*)',
    undecided: ['f:(perl or python*)'],
  },
  'a changed span': {
    language: 'eql',
    edit: 'number',
    token: '9s',
    base: sequence('5s', 'a == 1', 'b > 5'),
    current: sequence('9s', 'a == 1', 'b > 5'),
    target: sequence('5s', 'a == 2', 'b > 5'),
    right: [sequence('9s', 'a == 2', 'b > 5')],
    wrong: [sequence('5s', 'a == 2', 'b > 9'), sequence('9s', 'a == 1', 'b > 5')],
  },
  'a bound that both changed': {
    language: 'kuery',
    edit: 'number',
    token: '9',
    base: 'n > 5',
    current: 'n > 9',
    target: 'n > 7',
    wrong: ['n > 9', 'n > 7'],
  },
  'a comment': {
    language: 'eql',
    edit: 'format',
    token: 'mine',
    base: 'any where a == 1 and b == 2',
    current: 'any where a == 1 // mine\n and b == 2',
    target: 'any where a == 1 and b == 3',
    right: ['any where a == 1 // mine\n and b == 3'],
    wrong: ['any where a == 1 and b == 3', 'any where a == 1 // mine and b == 3'],
  },
};

describe.each(Object.entries(CASES))('%s', (_, tuning) => {
  const merges = ['right', 'wrong', 'undecided'].flatMap((verdict) =>
    (tuning[verdict] ?? []).map((merged) => [verdict, merged]),
  );
  test.each(merges)('%s: %j', (verdict, merged) => {
    expect(judge(tuning, merged).verdict).toBe(verdict);
  });
});

test('one value in a thousand makes a difference, and their grouping makes none', () => {
  const values = Array.from({ length: 1000 }, (_, i) => `v${i}`);
  const whole = `f:(${values.join(' or ')})`;
  const apart = values.toReversed().map((value) => `f:${value}`);
  expect(compare('kuery', whole, apart.join(' or ')).verdict).toBe('right');
  expect(compare('kuery', whole, apart.toSpliced(500, 1).join(' or ')).verdict).toBe('wrong');
});
