// Each case is: what it shows, base, current, target, and the merge or words of the conflict.
import { describe, expect, test } from 'vitest';
import { mergeQuery } from './merge-query.ts';

const P = 'process where ';
const FROM = 'FROM logs-* | ';

const MERGES = {
  kuery: [
    [
      'an exclusion on a rewritten query',
      'a:1',
      'a:1 and not h:x',
      'b:2 or c:3',
      '(b:2 or c:3) and not h:x',
    ],
    [
      'an exclusion round a top-level or',
      'a:1 or b:2',
      '(a:1 or b:2) and not h:x',
      'a:1 or b:2 or c:3',
      '(a:1 or b:2 or c:3) and not h:x',
    ],
    [
      'values that both added',
      'u:(root or adm)',
      'u:(root or adm or bak)',
      'u:(sys or root or adm)',
      'u:(sys or root or adm or bak)',
    ],
    [
      'a value added to a list of one',
      'a:1 and u:root',
      'a:1 and u:(root or adm)',
      'a:2 and u:root',
      'a:2 and u:(root or adm)',
    ],
    [
      'a value under a renamed field',
      'event.dataset:(x or y) and a:1',
      'event.dataset:(x or y or z) and a:1',
      'data_stream.dataset:(x or y) and a:1',
      'data_stream.dataset:(x or y or z) and a:1',
    ],
    [
      'a removal under a renamed field',
      'event.dataset:(x or y or z)',
      'event.dataset:(x or z)',
      'data_stream.dataset:(x or y or z)',
      'data_stream.dataset:(x or z)',
    ],
    [
      'a value in a list that moved',
      'a:1 and u:(p or q)',
      'a:1 and u:(p or q or r)',
      'a:1 and (u:(p or q) or g:w)',
      'a:1 and (u:(p or q or r) or g:w)',
    ],
    [
      'a value in exclusions that were regrouped',
      'a:1 and not u:(p or q) and not h:x',
      'a:1 and not u:(p or q or r) and not h:x',
      'a:2 and not (u:(p or q) or h:x)',
      'a:2 and not (u:(p or q or r) or h:x)',
    ],
    [
      'one value replaced by several',
      'a:1 and e:get',
      'a:1 and (e:put or e:tag)',
      'a:1 and e:get and o:ok',
      'a:1 and e:(put or tag) and o:ok',
    ],
    [
      'a removed clause',
      'a:1 and not (b:x and c:y)',
      'a:1',
      'a:2 and not (b:x and c:y) and d:3',
      'a:2 and d:3',
    ],
    ['a number', 'n > 5 and a:x', 'n > 9 and a:x', 'a:(x or y) and n > 5', 'a:(x or y) and n > 9'],
    [
      'the same edit, and one more',
      'u:(p or q) and a:1',
      'u:(p or q or r) and a:1 and not h:x',
      'u:(r or p or q) and a:1',
      'u:(r or p or q) and a:1 and not h:x',
    ],
    [
      'a reformatting',
      'a:1 and u:(p or q)',
      '(u:q OR u:"p")\n  AND a:1',
      'a:2 and u:(p or q)',
      'a:2 and u:(p or q)',
    ],
    [
      'a regrouping, where the vendor only reformatted',
      'a:1 and (b:2 or c:3)',
      'a:1 and b:2 or c:3',
      'a:1 AND (c:3 OR b:2)',
      'a:1 and b:2 or c:3',
    ],
    [
      'quotes that make a phrase',
      'm:Invoke-Thing and a:1',
      'm:"Invoke-Thing" and a:1',
      'm:Invoke-Thing and a:2',
      'm:"Invoke-Thing" and a:2',
    ],
    [
      "the vendor's layout",
      'a:1 and u:(p or q)',
      'a:1 and u:(p or q or r) and not h:x',
      'a:2\n    AND u:(\n      p OR\n      q\n    )\n',
      'a:2\n    AND u:(\n      p OR\n      q OR\n      r\n    )\n    AND not h:x\n',
    ],
    [
      'an exclusion on the one branch that you kept',
      'p:a or (m:1 and n:2)',
      'm:1 and n:2 and not h:x',
      'p:a or (m:1 and n:2) or q:b',
      '((m:1 and n:2) or q:b) and not h:x',
    ],
  ],
  lucene: [
    [
      'an exclusion',
      'a:1 AND b:2',
      'a:1 AND b:2 AND NOT h:x',
      'a:1 OR c:3',
      '(a:1 OR c:3) AND NOT h:x',
    ],
    [
      'a value',
      'u:p AND b:/x+/',
      'u:(p OR q) AND b:/x+/',
      'u:p AND b:/y+/',
      'u:(p OR q) AND b:/y+/',
    ],
    [
      'an exclusion round a doubtful query',
      'a:1',
      'a:1 AND NOT h:x',
      'a:1 b:2',
      '(a:1 b:2) AND NOT h:x',
    ],
  ],
  eql: [
    [
      '== as a list of one',
      `${P}n == "a" and x`,
      `${P}n in ("a", "b") and x`,
      `${P}n == "a" and y`,
      `${P}n in ("a", "b") and y`,
    ],
    [
      '!= as a list of one',
      `${P}n != "a" and x`,
      `${P}n not in ("a", "b") and x`,
      `${P}n != "a" and y`,
      `${P}n not in ("a", "b") and y`,
    ],
    [
      'an argument of cidrmatch',
      `${P}not cidrmatch(ip, "a", "b")`,
      `${P}not cidrmatch(ip, "a", "b", "c")`,
      `${P}not cidrmatch(ip, "z", "a", "b")`,
      `${P}not cidrmatch(ip, "z", "a", "b", "c")`,
    ],
    [
      'a changed operator',
      `${P}n in ("a", "b") and x`,
      `${P}n : ("a", "b") and x`,
      `${P}n in ("a", "b") and y`,
      `${P}n : ("a", "b") and y`,
    ],
    [
      'a span, and an exclusion in its stage',
      'sequence with maxspan=1m [file where a == "f"] [file where b == "g"]',
      'sequence with maxspan=5m [file where a == "f"] [file where b == "g" and not h]',
      'sequence by id with maxspan=1m [network where n] [file where a == "f"] [file where b == "g" and c]',
      'sequence by id with maxspan=5m [network where n] [file where a == "f"] [file where b == "g" and c and not h]',
    ],
    [
      'runs, until and a pipe',
      'sequence [file where a] with runs=3',
      'sequence [file where a] with runs=9 until [file where z] | head 5',
      'sequence [file where a and b] with runs=3',
      'sequence [file where a and b] with runs=9 until [file where z] | head 5',
    ],
    [
      'a comment, with its exclusion',
      `${P}a and\n  b`,
      `${P}a and\n  b and\n  /* backups */\n  not h`,
      `${P}a2 and\n    b`,
      `${P}a2 and\n    b and\n    /* backups */\n    not h`,
    ],
    [
      "the vendor's comment, on its line",
      `${P}n : (\n  "a",\n  "b" // why\n)`,
      `${P}n : (\n  "a",\n  "b", // why\n  "c"\n)`,
      `${P}n : (\n  "z",\n  "a",\n  "b" // why\n)`,
      `${P}n : (\n  "z",\n  "a",\n  "b", // why\n  "c"\n)`,
    ],
    [
      'a comment that you deleted',
      `${P}a /* old */ and b`,
      `${P}a and b`,
      `${P}a /* old */ and c`,
      `${P}a and c`,
    ],
    [
      'a line comment in mid-line',
      `${P}a and b`,
      `${P}a // mine\nand b`,
      `${P}a and c`,
      `${P}a // mine\n and c`,
    ],
    [
      'a comment above a leading operator',
      `${P}a\n  and b`,
      `${P}a\n  and b\n  // scanner\n  and not u`,
      `${P}a\n  and b\n  and c`,
      `${P}a\n  and b\n  and c\n  // scanner\n  and not u`,
    ],
    [
      'a comment at the end of a line',
      `${P}a\n  and b`,
      `${P}a // mine\n  and b`,
      `${P}a and\n  c`,
      `${P}a and // mine\n  c`,
    ],
    [
      'a respelled span',
      'sequence with maxspan=1m [a where x] [b where y]',
      'sequence with maxspan=60s [a where x] [b where y]',
      'sequence with maxspan=5m [a where x] [b where y]',
      'sequence with maxspan=5m [a where x] [b where y]',
    ],
  ],
  esql: [
    [
      'a new WHERE, before the aggregation',
      `${FROM}WHERE a == 1 | STATS c = COUNT(*) BY u`,
      `${FROM}WHERE a == 1 | WHERE h != "x" | STATS c = COUNT(*) BY u`,
      `${FROM}WHERE a == 1 AND b == 2 | KEEP u | STATS c = COUNT(*) BY u`,
      `${FROM}WHERE a == 1 AND b == 2 | WHERE h != "x" | KEEP u | STATS c = COUNT(*) BY u`,
    ],
    [
      'sources',
      'FROM a-* | LIMIT 5',
      'FROM a-*, mine-* | LIMIT 5',
      'FROM a-*, b-* METADATA _id | LIMIT 5',
      'FROM a-*, b-*, mine-* METADATA _id | LIMIT 5',
    ],
    [
      'columns, and upper-case keywords',
      `${FROM}WHERE n == "a" | KEEP x`,
      `${FROM}where n in ("a", "b") | keep x, y`,
      `${FROM}WHERE n == "a" | KEEP z, x`,
      `${FROM}WHERE n IN ("a", "b") | KEEP z, x, y`,
    ],
    [
      'aggregates',
      `${FROM}STATS a = SUM(x) BY u`,
      `${FROM}STATS a = SUM(x), m = MAX(x) BY u`,
      `${FROM}STATS a = SUM(y) BY u`,
      `${FROM}STATS a = SUM(y), m = MAX(x) BY u`,
    ],
    [
      'round an unknown command',
      `${FROM}WHERE n > 1 | TELEPORT x TO (y)`,
      `${FROM}WHERE n > 7 | TELEPORT x TO (y)`,
      `${FROM}WHERE n > 1 | TELEPORT x TO (z)`,
      `${FROM}WHERE n > 7 | TELEPORT x TO (z)`,
    ],
    [
      'commands in another letter case',
      `${FROM}STATS c = COUNT(*) | SORT c DESC | LIMIT 10`,
      `${FROM}STATS c = SUM(x) | SORT c DESC | LIMIT 50`,
      `${FROM}stats c = count(*) | sort c desc | limit 10`,
      `${FROM}stats c = SUM(x) | sort c desc | LIMIT 50`,
    ],
    [
      'a WHERE that was split',
      `${FROM}WHERE a == 1 AND b == 1`,
      `${FROM}WHERE a == 1 AND b IN (1, 2)`,
      `${FROM}WHERE a == 1 | WHERE b == 1`,
      `${FROM}WHERE a == 1 | WHERE b IN (1, 2)`,
    ],
    [
      'two WHEREs that were joined',
      `${FROM}WHERE a == 1 | WHERE b == 1`,
      `${FROM}WHERE a == 1 | WHERE b == 1 AND u != "r"`,
      `${FROM}WHERE a == 1 AND b == 1`,
      `${FROM}WHERE a == 1 AND b == 1 AND u != "r"`,
    ],
  ],
};

const CONFLICTS = {
  kuery: [
    [
      'one value changed differently',
      'port:22 and a:1',
      'port:2222 and a:1',
      'port:222 and a:1',
      /`port:22` to `port:2222`, and the vendor to `port:222`/,
    ],
    [
      'one list value replaced differently',
      'u:(p or q)',
      'u:(p or mine)',
      'u:(p or theirs)',
      /`mine`.*`theirs`/,
    ],
    [
      'a list that the vendor removed',
      'a:1 and not u:(p or q)',
      'a:1 and not u:(p or q or r)',
      'a:1',
      /removed or rewrote the list of `u`/,
    ],
    [
      'a list that now stands twice',
      'a:1 and u:(p or q)',
      'a:1 and u:(p or q or r)',
      '(a:1 and u:(p or q)) or (b:2 and u:(p or q))',
      /`u`.*more than one place/,
    ],
    ['an emptied list', 'a:1 and u:(p or q)', 'a:1 and u:p', 'a:1 and u:q', /empty/],
    [
      'an emptied exclusion',
      'a:1 and not u:(p or q)',
      'a:1 and not u:p',
      'a:1 and not u:q',
      /empty the list of `u`/,
    ],
    [
      'a reversed list',
      'a:1 and u:(p or q or r)',
      'a:1 and u:(p or q)',
      'a:1 and not u:(p or q or r)',
      /`r`/,
    ],
    [
      'a value that got a condition',
      'u:(p or q or r)',
      'u:(p or q)',
      'u:(p or q) or (u:r and s:1)',
      /`r`/,
    ],
    [
      'a value that a wildcard brings back',
      'u:(curl or wget)',
      'u:wget',
      'u:(curl or wget or cu*)',
      /`curl`.*`cu\*`.*bring it back/,
    ],
    [
      'a value that another field brings back',
      'n:(curl or wget)',
      'n:wget',
      'n:(curl or wget) or exe:/bin/curl',
      /bring it back/,
    ],
    [
      'a removed clause that the vendor extended',
      'a:1 and not u:(p or q)',
      'a:1',
      'a:1 and not u:(p or q or r)',
      /to which the vendor added `r`/,
    ],
    [
      'two demands on one field',
      'a:1',
      'a:1 and os:linux',
      'a:1 and os:windows',
      /`os:linux`.*`os:windows`/,
    ],
    [
      'an alternative against a new condition',
      'a:1 and b:2',
      '(a:1 and b:2) or m:x',
      'a:1 and b:2 and os:linux',
      /`os:linux`.*`m:x`/,
    ],
    [
      'a regrouping against an edit',
      'a:1 and (b:2 or c:3)',
      'a:1 and b:2 or c:3',
      'a:1 and (b:2 or c:3 or d:4)',
      /regrouped/,
    ],
    [
      'a query that does not parse',
      'a:1',
      'a:1 and (',
      'a:2',
      /Your query does not parse as KQL.*line 1, column 10/,
    ],
    [
      'an address that a network brings back',
      't:1 and not ip:(10.0.0.1 or 192.0.2.8)',
      't:1 and not ip:192.0.2.8',
      't:1 and not ip:(10.0.0.0/8 or 192.0.2.8)',
      /bring it back/,
    ],
    [
      'a list that became any value',
      'a:1 and p:(cmd or pwsh)',
      'a:1 and p:cmd',
      'a:1 and p:*',
      /`pwsh`/,
    ],
    [
      'a removed bound that the vendor changed',
      'm > 20 or n > 20',
      'n > 20',
      '(m > 30 or n > 20) and not u:x',
      /`m > 20`/,
    ],
    ['a reversed query', 'p:a', 'p:(a or b)', 'not p:a', /`p`/],
  ],
  lucene: [
    [
      'mixed operators',
      'a:1 AND b:2 OR c:3',
      'a:1 AND b:2 OR c:3 AND NOT h:x',
      'a:9 AND b:2 OR c:3',
      /grouping .* in doubt/,
    ],
    ['lower-case operators', 'a:1 and b:2', 'a:1 and b:2 and c:3', 'a:9 and b:2', /in doubt/],
    [
      'a removed value within a doubtful query',
      'a:1 OR (NOT u:(p OR q) AND n:2)',
      'a:1 OR (NOT u:q AND n:2)',
      'a:1 OR NOT u:(p OR q)',
      /`p`/,
    ],
    ['a prohibition on the whole query', 'a:x', 'a:x -h:x', 'a:x OR b:y', /in doubt/],
  ],
  eql: [
    [
      'another operator',
      `${P}n in ("a", "b")`,
      `${P}n in ("a", "b", "c*")`,
      `${P}n : ("a", "b")`,
      /from `in` to `:`/,
    ],
    [
      'another event category',
      `${P}a`,
      `${P}a and not h`,
      'file where a',
      /event category from `process` to `file`/,
    ],
    [
      'a span changed twice',
      'sequence with maxspan=1m [a where x] [b where y]',
      'sequence with maxspan=2m [a where x] [b where y]',
      'sequence with maxspan=3m [a where x] [b where y]',
      /maxspan/,
    ],
    [
      'a query that became a sequence',
      `${P}a`,
      `${P}a and not h`,
      `sequence [${P}a] [file where b]`,
      /removed or rewrote/,
    ],
    [
      'a value copied to another stage',
      'sequence [a where n in ("p", "q")] [b where y]',
      'sequence [a where n in ("p")] [b where y]',
      'sequence [a where n in ("p", "q")] [b where y and n in ("p", "q")]',
      /`"q"`.*another step/,
    ],
    [
      'join keys that no longer pair up',
      'sequence [a where x] [b where y]',
      'sequence [a where x] by i [b where y] by j',
      'sequence [a where x] [b where y] [c where z]',
      /join keys/,
    ],
    [
      'a value that a regex may bring back',
      `${P}t and p : ("c", "b")`,
      `${P}t and p : "b"`,
      `${P}t and p regex~ "[a-c]"`,
      /`"c"`/,
    ],
    [
      'a value that a call brings back',
      `${P}t and not p : ("ab", "c")`,
      `${P}t and not p : "c"`,
      `${P}t and not p : ("ab", "c") and not startsWith(p, "a")`,
      /bring it back/,
    ],
    [
      'a bound on something else',
      `${P}length(c) > 5`,
      `${P}length(c) > 9`,
      `${P}args_count > 5`,
      /tests something else/,
    ],
    [
      'a missing event without a span',
      'sequence with maxspan=1m [a where x] [b where y]',
      'sequence [a where x] [b where y]',
      'sequence with maxspan=1m [a where x] ![b where y]',
      /needs a `maxspan`/,
    ],
  ],
  esql: [
    [
      'a column that is dropped before your filter',
      `${FROM}WHERE a == 1`,
      `${FROM}WHERE a == 1 AND h != "x"`,
      `${FROM}KEEP a | WHERE a == 1`,
      /`h`.*no longer has/,
    ],
    [
      'a column that was renamed',
      `${FROM}STATS c = COUNT(*) BY u | WHERE u != "a"`,
      `${FROM}STATS c = COUNT(*) BY u | WHERE u != "a" AND c > 5`,
      `${FROM}STATS n = COUNT(*) BY u | WHERE u != "a"`,
      /`c`/,
    ],
    [
      'a column that the vendor needs and you drop',
      `${FROM}KEEP a, b | LIMIT 5`,
      `${FROM}KEEP a | LIMIT 5`,
      `${FROM}KEEP a, b | WHERE b > 1 | LIMIT 5`,
      /`b`/,
    ],
    [
      'two new commands in one place',
      `${FROM}WHERE a == 1`,
      `${FROM}WHERE a == 1 | LIMIT 5`,
      `${FROM}WHERE a == 1 | SORT t`,
      /`LIMIT 5`.*unclear/,
    ],
    [
      'a column that RENAME took',
      `${FROM}WHERE c > 1`,
      `${FROM}WHERE c > 1 AND h != "r"`,
      `${FROM}RENAME h AS host | WHERE c > 1`,
      /`h`/,
    ],
    ...['GROK m "%{WORD:@}"', 'DISSECT m "%{@} x"', 'ENRICH p ON ip WITH @'].map((command) => [
      `a column that ${command} no longer makes`,
      `${FROM}${command.replace('@', 'o')} | WHERE a == 1`,
      `${FROM}${command.replace('@', 'o')} | WHERE a == 1 AND o != "x"`,
      `${FROM}${command.replace('@', 'n')} | WHERE a == 1`,
      /`o`/,
    ]),
    [
      'a column that got a name',
      `${FROM}STATS COUNT(*) BY h`,
      `${FROM}STATS COUNT(*) BY h | WHERE \`COUNT(*)\` > 5`,
      `${FROM}STATS c = COUNT(*) BY h`,
      /COUNT/,
    ],
    [
      'one new column, made twice',
      `${FROM}EVAL x = 1 | LIMIT 5`,
      `${FROM}EVAL x = 1 | EVAL z = 1 | LIMIT 5`,
      `${FROM}EVAL x = 1, z = 3 | LIMIT 5`,
      /`z`/,
    ],
    [
      'a list that is now lower-cased',
      `${FROM}WHERE p IN ("a", "b")`,
      `${FROM}WHERE p IN ("a", "b", "C")`,
      `${FROM}WHERE TO_LOWER(p) IN ("a", "b")`,
      /tests something else/,
    ],
    [
      'a removed filter that comes back',
      `${FROM}WHERE c > 5 | LIMIT 9`,
      `${FROM}LIMIT 9`,
      `${FROM}WHERE c > 5 | WHERE c >= 6 | LIMIT 9`,
      /`WHERE c > 5`/,
    ],
  ],
};

describe.each(Object.keys(MERGES))('%s', (language) => {
  test.each(MERGES[language])('merges %s', (_what, base, current, target, merged) => {
    expect(mergeQuery({ language, base, current, target })).toMatchObject({ clean: true, merged });
  });

  test.each(CONFLICTS[language])('conflicts on %s', (_what, base, current, target, words) => {
    expect(mergeQuery({ language, base, current, target })).toEqual({
      clean: false,
      explanation: expect.stringMatching(words),
    });
  });
});

test('a side that is untouched yields the other, even if that does not parse', () => {
  const versions = { language: 'eql', base: '(', current: '(', target: ' ) ' };
  expect(mergeQuery(versions).merged).toBe(' ) ');
  expect(mergeQuery({ ...versions, current: '[', target: '(' }).merged).toBe('[');
});

test('explains what it kept and took', () => {
  const versions = {
    language: 'kuery',
    base: 'n:(a or b)',
    current: 'n:a and not h:"build-7"',
    target: 'n:(a or b or c or d)',
  };
  expect(mergeQuery(versions).explanation).toBe(
    'Left `b` out of `n`, as you did. Kept your exclusion `not h:"build-7"`. Took 2 new values of `n`.',
  );
});

test.each([
  [
    'kuery',
    'a:1 and n:(x or y)',
    'a:1 and n:(x or y or z)',
    'a:1 and n:(x or y) and not n:z',
    /which you look for/,
  ],
  ['kuery', 'a:1 or p:x', 'a:1 or p:(x or z)', 'a:1 or (p:x and u:r)', /further condition/],
  [
    'kuery',
    'event.dataset:aa and b:1',
    'event.dataset:aa and b:1 and not (event.dataset:aa and u:x)',
    'data_stream.dataset:aa and b:1',
    /still tests `event.dataset`/,
  ],
  [
    'esql',
    'FROM a-*, b | LIMIT 1',
    'FROM b | LIMIT 1',
    'FROM a-*, b, c-* | LIMIT 1',
    /`c-\*`.*narrowed/,
  ],
  ['kuery', 'n:(a or b)', 'n:(a or b or c)', 'name:(a or b)', /changed `n` to `name`/],
  [
    'kuery',
    'x:1 and n:(a or b)',
    'x:1 and n:(a or b) and not n:c',
    'x:1 and n:(a or b or c)',
    /`c` in `n`, which you exclude/,
  ],
  ['esql', 'FROM a | WHERE x > 1', 'FROM a | WHERE x > 5', 'FROM b | WHERE x > 1', /sources/],
  [
    'esql',
    `${FROM}STATS c = COUNT(x) | WHERE c > 1`,
    `${FROM}STATS c = COUNT(x) | WHERE c > 5`,
    `${FROM}STATS c = SUM(x) | WHERE c > 1`,
    /how `c` is computed/,
  ],
])('warns in %s: %s', (language, base, current, target, words) => {
  expect(mergeQuery({ language, base, current, target }).warnings).toEqual([
    expect.stringMatching(words),
  ]);
});
