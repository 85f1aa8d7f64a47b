// Edits that each merge in their own place, but not with what the other side did elsewhere.
import { expect, test } from 'vitest';
import { mergeQuery } from './merge-query.ts';

const merge = (language, base, current, target) => mergeQuery({ language, base, current, target });
const P = 'process where ';
const STATS = 'FROM a | STATS c = COUNT(*)';

test.each([
  // You narrowed a list, and the vendor dropped it.
  ['kuery', 'a:1 and o:(p or q)', 'a:1 and o:p', 'a:1', /undoes your edit/],
  ['kuery', 'a:1 and o:(p or q)', 'a:1 and o:p', 'a:1 and not o:r', /undoes your edit/],
  ['kuery', 'a:1 and o:(p or q)', 'a:1 and o:p and not h:b', 'a:1 and z:1', /undoes your edit/],
  ['kuery', 'o:(p or q)', 'o:p', 'z:1', /undoes your edit/],
  ['eql', `${P}a == 1 and n in ("p", "q")`, `${P}a == 1 and n == "p"`, `${P}a == 1`, /undoes/],
  [
    'kuery',
    'a:1 and not (p:(x or y) and u:r)',
    'a:1 and not (p:x and u:r)',
    'a:1 and not u:r',
    /undoes your edit/,
  ],
  // You removed a bound that the vendor changed, in a clause that looks like one that it dropped.
  [
    'kuery',
    'n:a and ((n:(b or c) and n:(d or e)) or not (not n:(f or g) or s > 20))',
    'n:(m or a) and ((n:(b or c) and n:(d or e)) or not (not n:(f or g)))',
    'n:a and not (not n:(f or g) or s > 30)',
    /You removed `20` in `s`, which the vendor changed to `30`/,
  ],
  // Together you removed all that one side's new condition narrowed.
  [
    'kuery',
    'n > 1 or ((p:a or m > 1) and s > 1)',
    'n > 1 or (p:a and e:(x or y) and s > 1)',
    'n > 1 or m > 1',
    /Nothing would be left of what you added `x`/,
  ],
  // Your alternative could stand within the vendor's new condition, or outside it.
  ['kuery', 'n:a', 'n:a or e:1', 'n:a and u:x', /should also apply to your alternative/],
  // Both added one value, and one side put its list under a condition.
  ['kuery', 's:1 or n:a', 's:1 or n:b or n:a', 's:1 or (n:(b or a) and not u:x)', /both added `b`/],
  [
    'kuery',
    's:1 and not n:a',
    's:1 and not n:b and not n:a',
    's:1 and not (n:(b or a) and u:x)',
    /both added `b`/,
  ],
  ...['n:(a or b or c) and u:x', 'n:(a or b) and n:c and u:x'].map((clause) => [
    'kuery',
    's:1 or n:(a or b)',
    `s:1 or (${clause})`,
    's:1 or n:(a or b or c)',
    /to which the vendor added `c`/,
  ]),
  // Two lists of one field, of which the vendor moved the one that you did not edit.
  [
    'kuery',
    'n:a or n:(b or c)',
    'n:(a or m) or n:(b or c)',
    'n:a or (n:(b or c) and u:x)',
    /split/,
  ],
  // Your inner bracket has the operator of the group round the outer one.
  ['kuery', 'n:a or g:b', '((n:a or x:1 or y:2) and x:1) or g:b', 'n:a or g:c', /two new brackets/],
  // A comparison that you wrote twice must be joined rightly in both places.
  [
    'kuery',
    'g:(a or b) and g:c',
    '(g:(a or b) and g:c and x:1) or x:(1 or 2)',
    'g:(a or b or d)',
    /would join/,
  ],
  // You changed a bound that the vendor removed, and put the whole query in brackets.
  ...['p:a and p:b and k > 20', 'p:a and p:b and p:c and p:d'].flatMap((clause) =>
    ['', ' or m > 20'].map((rest) => [
      'kuery',
      `n > 20 or (${clause})${rest}`,
      `(n > 30 or (${clause.replace('p:a', 'p:(a or z)')})${rest}) and not u:x`,
      `(${clause})${rest}`,
      /You changed `n > 20` to `n > 30`/,
    ]),
  ),
  // Your new conditions do not fill the clause that both sides' removals empty.
  ...['not p:(a or z) and not u:x', 'p:z and not p:a'].map((mine) => [
    'kuery',
    'n > 20 or not p:a or m > 20',
    mine,
    'n > 20 or m > 20',
    /would empty a clause/,
  ]),
  // You took a changed bound out of its alternative, and the vendor added another.
  [
    'kuery',
    '(n > 20 and k:1) or p:a',
    'n > 30 and p:a',
    'e:x or (n > 20 and k:1) or p:a',
    /each of the vendor's alternatives/,
  ],
  // Your doubtful Lucene still holds what the vendor removed.
  [
    'lucene',
    '(NOT p:a AND q:b) OR r:c OR s:d',
    'NOT p:a OR r:c OR s:d',
    'r:c OR s:d',
    /the vendor removed it/,
  ],
  [
    'lucene',
    'NOT n:(a OR b) AND NOT ((NOT n:(c OR d) AND n:(e OR f)) OR n:(g OR h))',
    'NOT n:(a OR b) AND NOT (NOT n:(c OR d) OR n:(g OR h))',
    'NOT n:b AND NOT ((NOT n:(c OR d) AND n:(e OR f)) OR n:h)',
    /the vendor removed it/,
  ],
  [
    'lucene',
    '((a:>20 AND NOT b:>20) OR (c:>20 AND NOT p:(v OR w))) AND ((d:>20 AND p:(x OR y)) OR e:>20)',
    '(NOT b:>20 OR (c:>20 AND NOT p:(m OR v OR w))) AND (d:>20 AND p:(x OR y))',
    '(a:>20 OR (c:>20 AND NOT p:(v OR w))) AND ((d:>20 AND p:(x OR y)) OR e:>20)',
    /may still hold .*which the vendor removed/,
  ],
  // You removed a clause that the vendor changed, in a query that it also put in brackets.
  ...[
    ['n > 20', 'n > 30'],
    ['n:k', 'n:l'],
    ['n:(j or k)', 'n:(l or m)'],
  ].map(([old, now]) => [
    'kuery',
    `s:a or (${old} and p:b and q:c and r:d)`,
    's:a',
    `(s:a or ${now}) and not u:x`,
    /which the vendor changed to/,
  ]),
  // One side's doubtful Lucene still holds what the other removed.
  ...['NOT p:a OR r:c', 'r:(c OR d) OR NOT p:a'].map((clause) => [
    'lucene',
    '((NOT p:a AND q:b) OR r:c) AND s:d',
    's:d',
    `(${clause}) AND s:d`,
    /may still hold/,
  ]),
  // You widened an exclusion, and the vendor dropped a condition of it.
  ...['p:(x or m) and u:r', '(p:x or q:m) and u:r'].map((mine) => [
    'kuery',
    'a:1 and not (p:x and u:r)',
    `a:1 and not (${mine})`,
    'a:1 and not p:x',
    /took `u:r` out/,
  ]),
  [
    'kuery',
    'a:1 and not (p:x and u:r and c:3)',
    'a:1 and not (p:x and u:r)',
    'a:1 and not (p:x and c:3)',
    /took `u:r` out/,
  ],
  [
    'eql',
    `${P}a == 1 and not (p : ("x", "y") and s == true and t == 1)`,
    `${P}a == 1 and not (p : ("x", "y", "m") and s == true and t == 1)`,
    `${P}a == 1 and not (p : ("x", "y") and t == 1)`,
    /took `s == true` out/,
  ],
  [
    'kuery',
    '(p:aa and g:(x or y)) or (p:bb and g:z)',
    '(p:aa and g:(x or y or m)) or (p:bb and g:z)',
    '(p:aa and g:z) or (p:bb and g:(x or y))',
    /different clauses/,
  ],
  // Your excluded value would stand on other terms.
  ...[
    ['not u:x and not (p:a and w:1)', 'p:a and u:(x or m)', /no longer depend on `p:a`/],
    ['not p:a and not u:x', 'p:a and u:(x or m)', /no longer depend/],
    ['not (p:a and u:*)', 'p:(a or m) and u:x', /no longer depend on `u:x`/],
    ['not (p:a and u:y)', 'p:(a or m) and u:x', /no longer depend on `u:x`/],
    ['not (p:a and u:x and s:1)', 'p:(a or m) and u:x', /also depend on `s:1`/],
    ['not (p:a and u:x) and not p:a', 'p:a and u:x and h:1', /excludes those events again/],
  ].map(([theirs, mine, words]) => [
    'kuery',
    'e:1 and not (p:a and u:x)',
    `e:1 and not (${mine})`,
    `e:1 and ${theirs}`,
    words,
  ]),
  [
    'kuery',
    'e:1 and not p:(a or b)',
    'e:1 and not p:(a or b or m)',
    'e:1 and not (p:(a or b) and s:true)',
    /also depend on `s:true`/,
  ],
  [
    'kuery',
    'e:1 and not u:(x or y)',
    'e:1 and not u:(x or y or m)',
    'e:1 and (not u:(x or y) or q:z)',
    /only one of several/,
  ],
  // The place is no longer one place.
  ['kuery', '(p:a or n:1) and p:b', '(p:a or n:1) and p:(b or m)', 'p:z', /or for another/],
  [
    'kuery',
    '((p:(a or b) and q:(c or d)) or n:1) and m:1',
    '(e:1 or (p:(a or b) and q:c) or n:1) and m:1',
    'p:(a or b) and q:(z or d) and m:1',
    /took `d` in `q` out of/,
  ],
  [
    'kuery',
    '(p:a and u:(x or y)) or (p:b and u:(x or y))',
    '(p:a and u:x) or (p:b and u:(x or y))',
    'p:(a or b) and u:(x or y)',
    /each still have `y`/,
  ],
  [
    'kuery',
    'e:1 and not u:(a or b)',
    'e:1 and not u:(a or b or m)',
    'e:1 and not u:z and not v:(a or b)',
    /still tests/,
  ],
  [
    'kuery',
    'source.ip:(a or b)',
    'source.ip:(a or b or m)',
    'destination.ip:(a or b)',
    /tests something else/,
  ],
  [
    'eql',
    `sequence [${P}a == 1 and t == 1] [${P}b == 1 and t == 1]`,
    `sequence [${P}a == 1 and t == 1 and u != "x"] [${P}b == 1 and t == 1]`,
    `sequence [${P}b == 1 and t == 1] [${P}c == 1 and t == 1]`,
    /removed or rewrote/,
  ],
  [
    'eql',
    `sequence [${P}a] by pid [network where b] by pid`,
    `sequence [${P}a] by host [network where b] by host`,
    `sequence [${P}a] by pid [network where b] by pid [file where c] by pid`,
    /join keys/,
  ],
  // A new clause of the vendor's undoes your edit.
  [
    'kuery',
    'e:1 and p:(a or b)',
    'e:1 and p:a',
    'e:1 and (p:(a or b) or not p:z)',
    /bring it back/,
  ],
  ['kuery', 'e:1 and n > 5', 'e:1 and n > 10', 'e:1 and (n > 5 or n > 7)', /added `n > 7`/],
  ['kuery', 'e:1 and n > 5', 'e:1 and n > 2', 'e:1 and n > 5 and n > 4', /added `n > 4`/],
  [
    'esql',
    'FROM a | LIMIT 1',
    'FROM a, b-x | LIMIT 1',
    'FROM a, -b-* | LIMIT 1',
    /take away your source/,
  ],
  [
    'kuery',
    'os:linux and p:a',
    'os:windows and p:a',
    'os:linux and p:a and os:unix',
    /added `os:unix`/,
  ],
  [
    'esql',
    'FROM l | WHERE a',
    'FROM l | WHERE a AND KQL("h:x")',
    'FROM l | EVAL k = 1 | WHERE a',
    /may not follow/,
  ],
  // Everything would match.
  ['kuery', 'a:1 and b:2 and not c:3', 'a:1 and not c:3', 'b:2 and not c:3', /has to match/],
  [
    'esql',
    'FROM l | WHERE a == 1 | WHERE p == 2',
    'FROM l | WHERE a == 1',
    'FROM l | WHERE p == 2',
    /has to match/,
  ],
  // Nothing could match.
  ['kuery', 'e:1', 'e:1 and h:web', 'e:1 and not h:*', /contradict/],
  ['kuery', 'a:1', 'a:1 and not (c:3 and d:4)', 'a:1 and c:3 and d:4', /contradict/],
  ['eql', `${P}a`, `${P}a and not u : "Bob"`, `${P}a and u : "bob"`, /contradict/],
  ['kuery', 'n > 10 and a:1', 'n > 100 and a:1', 'n > 10 and n < 50 and a:1', /`n`.*contradict/],
  ['kuery', 'a:1 and p:(x or y)', 'a:1 and p:x', 'a:1 and p:(x or y) and not p:x', /contradict/],
  ['kuery', 'a:1 and p:(x or y)', 'a:1 and p:(x or y) and not p:x', 'a:1 and p:x', /contradict/],
  [
    'kuery',
    'z:1 or (n >= 5 and a:1)',
    'z:1 or (n >= 5 and n < 9 and a:1)',
    'z:1 or (n >= 9 and a:1)',
    /contradict/,
  ],
  [
    'esql',
    `${STATS} | WHERE c >= 5`,
    `${STATS} | WHERE c >= 5 | WHERE c < 15`,
    `${STATS} | WHERE c >= 20`,
    /contradict/,
  ],
  // The columns no longer fit.
  [
    'esql',
    'FROM l | WHERE a | STATS COUNT(*) BY h',
    'FROM l | WHERE a | STATS COUNT(*) BY h | WHERE `COUNT(*)` > 5',
    'FROM l | WHERE b | STATS count(*) BY h',
    /no longer has/,
  ],
  [
    'esql',
    'FROM l | WHERE p NOT IN ("a", "b")',
    'FROM l | WHERE p NOT IN ("a", "b", "M")',
    'FROM l | EVAL p = TO_LOWER(p) | WHERE p NOT IN ("a", "b")',
    /tests something else/,
  ],
  [
    'esql',
    `${STATS} BY h`,
    `${STATS} BY h, u`,
    `${STATS}, n = COUNT_DISTINCT(u) BY h`,
    /groups by `u`/,
  ],
  ['esql', `${STATS} BY h`, `${STATS} BY h, u`, `${STATS}, u = VALUES(u) BY h`, /groups by `u`/],
  [
    'esql',
    `${STATS} BY h`,
    `${STATS}, ips = VALUES(ip) BY h`,
    `${STATS} BY h | KEEP c, h`,
    /`ips`/,
  ],
  [
    'esql',
    'FROM a | WHERE x == 1 AND NOT p IN ("aa", "bb")',
    'FROM a | WHERE x == 1 AND NOT p IN ("aa", "bb", "Cc")',
    'FROM a | EVAL q = TO_LOWER(p) | WHERE x == 1 AND NOT q IN ("aa", "bb")',
    /tests something else/,
  ],
  [
    'kuery',
    'a:1 and not ip:("fe80::1" or "x")',
    'a:1 and not ip:"x"',
    'a:1 and not ip:("fe80::1" or "x" or "FE80::/10")',
    /bring it back/,
  ],
])('conflicts in %s: %s, tuned to %s, against %s', (language, base, current, target, words) => {
  expect(merge(language, base, current, target)).toEqual({
    clean: false,
    explanation: expect.stringMatching(words),
  });
});

test.each([
  [
    'esql',
    'FROM a-* | LIMIT 1',
    'FROM a-*, -a-loud* | LIMIT 1',
    'FROM a-*, b-* | LIMIT 1',
    'FROM a-*, b-*, -a-loud* | LIMIT 1',
  ],
  [
    'kuery',
    'e:1 and not (p:a and u:x)',
    'e:1 and not (p:(a or m) and u:x)',
    'e:1 and not (p:a and u:(x or y))',
    'e:1 and not (p:(a or m) and u:(x or y))',
  ],
  ['kuery', 'a:1 and not o:(p or q)', 'a:1 and not o:p', 'a:1', 'a:1'],
  ['kuery', '(o:(p or q) and g:1) or r:2', '(o:p and g:1) or r:2', 'r:2', 'r:2'],
  ['kuery', 'a:1 and o:(p or q)', 'a:1 and o:p', 'a:1 and o:(v or w)', 'a:1 and o:(v or w)'],
  [
    'kuery',
    'p:(x or y) or not t:1 or z:1',
    'p:x or not t:1 or z:1',
    'p:(x or y) or z:1',
    'p:(x) or z:1',
  ],
  [
    'kuery',
    'n >= 5 and a:1',
    'n >= 5 and n <= 9 and a:1',
    'n >= 9 and a:1',
    'n >= 9 and n <= 9 and a:1',
  ],
  [
    'kuery',
    'a:1 and not ip:("::1" or "x")',
    'a:1 and not ip:"x"',
    'a:1 and not ip:("::1" or "x" or "FE80::/10")',
    'a:1 and not ip:("x" or "FE80::/10")',
  ],
  [
    'esql',
    `${STATS} BY h | WHERE c > 40`,
    `${STATS} BY h | WHERE c > 100`,
    'FROM a | STATS Esql.events = COUNT(*) BY h | WHERE Esql.events > 40',
    'FROM a | STATS Esql.events = COUNT(*) BY h | WHERE Esql.events > 100',
  ],
  [
    'eql',
    `${P}a == 1\nand b == 2`,
    `${P}a == 1 // one\nand b == 2 // two`,
    `${P}a == 1`,
    `${P}a == 1 // one\n// two`,
  ],
])('merges in %s: %s, tuned to %s, against %s', (language, base, current, target, merged) => {
  expect(merge(language, base, current, target)).toMatchObject({ clean: true, merged });
});

// One side changed a value, and also put brackets round the whole query or took them away.
test.each([
  ...['n > 30', 'm:z'].map((changed) => [
    'n > 20 or (p:a and p:(b or c))',
    `(${changed} or (p:a and p:(b or c))) and not u:x`,
    'n > 20 or (e:1 and p:a and p:(b or c))',
    `(${changed} or (e:1 and p:a and p:(b or c))) and not u:x`,
  ]),
  [
    'n > 20 or (k > 20 and p:a) or (p:b and m > 20)',
    '(n > 50 or (k > 20 and p:a)) and not u:x',
    'n > 50 or (k > 20 and p:a) or (p:b and m > 20)',
    '(n > 50 or (k > 20 and p:a)) and not u:x',
  ],
  [
    '(k > 20 and p:(a or b) and p:c) or (m > 20 and n > 20)',
    '((k > 20 and p:(a or b or d) and p:c) or n > 30) and not u:x',
    '(k > 20 and p:(a or b) and p:c and e:1) or (m > 20 and n > 20)',
    '((k > 20 and p:(a or b or d) and p:c and e:1) or n > 30) and not u:x',
  ],
  [
    'n:a or s > 20',
    '(n:a or s > 30) and not u:x',
    'not e:1 or n:a or s > 20',
    '(not e:1 or n:a or s > 30) and not u:x',
  ],
  ['s > 20 or n:a', 'n:(b or a) and not u:x', 's > 20 or n:(b or a)', 'n:(b or a) and not u:x'],
  ['n:(a or b)', 'n:(b or c) and u:x', 'n:(b or c) or e:1', '(n:(b or c) or e:1) and u:x'],
  [
    '(n > 20 and p:a and k > 20) or m > 20',
    'n > 30 and p:a',
    '(n > 20 and p:a and k > 20) or m > 20 or e:x',
    '(n > 30 and p:a) or e:x',
  ],
])('%s, changed to %s and to %s, keeps its alternatives apart', (base, one, other, merged) => {
  expect(merge('kuery', base, one, other)).toMatchObject({ clean: true, merged });
  expect(merge('kuery', base, other, one)).toMatchObject({ clean: true, merged });
});

test("warns when your KEEP hides the vendor's new columns", () => {
  const result = merge(
    'esql',
    'FROM a | WHERE x == 1',
    'FROM a | WHERE x == 1 | KEEP h',
    'FROM a METADATA _id | WHERE x == 1',
  );
  expect(result.warnings).toEqual([expect.stringMatching(/`_id` out of the results/)]);
});

test('warns when the vendor changed a column that yours is computed from', () => {
  const query = (source, bound) =>
    `FROM l | EVAL b = ${source} | STATS s = SUM(b) BY h | WHERE s > ${bound}`;
  const result = merge('esql', query('bytes', 0), query('bytes', 5000), query('bytes / 1024', 0));
  expect(result.warnings).toEqual([expect.stringMatching(/how `s` is computed/)]);
});

test('names a changed bound and a dropped test', () => {
  expect(
    merge('kuery', 'n > 5 and u:r and a:1', 'n > 5 and u:r and a:1 and b:1', 'n > 20 and a:1')
      .explanation,
  ).toBe(
    'Kept your condition `b:1`. Took `n > 20`. Dropped `n > 5` and the test of `u`, as the vendor did.',
  );
});
