import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/arbitraries.js';
import { MERGED, upgradeKey } from '../../../test/support/upgrade.js';
import { prose } from './prose.ts';

/** `/` stands for a line break. */
function merge(...texts) {
  const [base, current, target] = texts.map((text) => text.replaceAll('/', '\n'));
  const merged = prose.combine({ hasBase: true, base, current, target });
  return merged.kind === 'merged' ? merged.value.replaceAll('\n', '/') : merged;
}

test.each([
  [
    'the first word and a later one',
    'Call the admin first.',
    'Ask the owner first.',
    'Ask the admin first.',
    'Call the owner first.',
  ],
  ['neighbouring lines', 'X/Y/z', 'x/y/z', 'X/y/z', 'x/Y/z'],
  ['a line inserted above an edit', 'x/new/Y', 'x/y', 'x/new/y', 'x/Y'],
  [
    'two words of a line',
    'Ask the admin of that host today.',
    'Ask the owner of that host first.',
    'Ask the admin of that host first.',
    'Ask the owner of that host today.',
  ],
  [
    'one edit on both sides, and another',
    'a B c d E f',
    'a b c d e f',
    'a B c d e f',
    'a B c d E f',
  ],
  ['two appended paragraphs', 'x//Theirs.//Mine.', 'x', 'x//Mine.', 'x//Theirs.'],
  [
    'two appended paragraphs after a final break',
    'x//Theirs.//Mine.',
    'x/',
    'x//Mine.',
    'x//Theirs./',
  ],
  [
    'a list that goes on, and a paragraph',
    '- a/- mine//Theirs.',
    '- a',
    '- a/- mine',
    '- a//Theirs.',
  ],
  ['two paragraphs at the top', 'Mine.//Theirs.//x', 'x', 'Mine.//x', 'Theirs.//x'],
  ['two texts where there was none', 'Theirs.//Mine.', '', 'Mine.', 'Theirs.'],
  ['an addition that holds the other', 'x/same/more', 'x', 'x/same', 'x/same/more'],
  [
    'a paragraph after a rewritten one',
    'x//All new.//Mine.',
    'x//Old words.',
    'x//Old words.//Mine.',
    'x//All new.',
  ],
  [
    'a sentence after a rewritten one',
    'Something else entirely. Call us.',
    'Finds netcat.',
    'Finds netcat. Call us.',
    'Something else entirely.',
  ],
  [
    'two appended sentences',
    'Finds it. Theirs too. Mine too.',
    'Finds it.',
    'Finds it. Mine too.',
    'Finds it. Theirs too.',
  ],
  ['your CRLF', 'X/y/Z', 'x/y/z', 'X\r/y\r/z', 'x/y/Z'],
  ["the vendor's CRLF", 'X\r/y\r/Z\r/', 'x/y/z/', 'X/y/z/', 'x\r/y\r/Z\r/'],
  ['a move far from an edit', 'b/c/a/D', 'a/b/c/d', 'a/b/c/D', 'b/c/a/d'],
  [
    'names of inherited keys',
    'toString/y/z',
    'constructor/y/__proto__',
    'toString/y/__proto__',
    'constructor/y/z',
  ],
])('merges %s', (_what, expected, ...texts) => {
  expect(merge(...texts)).toBe(expected);
});

const MOVED = 'Check the parent process of the shell';

test.each([
  ['one word', 'line 2', 'x/Wait 5 minutes', 'x/Wait 9 minutes', 'x/Wait 7 minutes'],
  [
    'neighbouring words',
    'line 1',
    'So it is harmful here',
    'So it is not harmful here',
    'So it is harmless here',
  ],
  [
    'two parts of an address',
    'line 1',
    'Block 10.0.0.1 at once',
    'Block 11.0.0.1 at once',
    'Block 10.0.0.2 at once',
  ],
  [
    'a hunk that resolves only in part',
    'line 1',
    'a b c d e/f g h',
    'A b c d e/f G h',
    'a b c d E/f Q h',
  ],
  [
    'an edit of a rewritten line',
    'line 1',
    'a b c d e f g h',
    'a B c d e f g h',
    'a b c T U V W X Y',
  ],
  ['an edit of a deleted line', 'line 2', 'x/y/z', 'x/z', 'x/Y/z'],
  ['an insertion among deleted lines', 'line 2', 'w/x/y/z', 'w/x/new/y/z', 'w/z'],
  ['an edit of a removed text', 'removed the text', 'x', 'x/more', ''],
  ['two wordings of one addition', 'line 1', 'x', `x/${MOVED}.`, `x/${MOVED} too.`],
  ['a line that both moved', 'repeat `a`', 'a/b/c/d/e', 'b/c/a/d/e', 'b/c/d/e/a'],
  ['a line that both added, apart', 'repeat `new`', 'a/b/c', 'new/a/b/c', 'a/b/c/new'],
  ['a deleted line that was moved', 'bring back `a`, which you', 'a/b/c/d', 'b/c/d', 'b/c/d/a'],
  [
    'a deleted line that was moved and reworded',
    'bring back',
    `${MOVED}/b/c`,
    'b/c',
    `b/c/${MOVED} first`,
  ],
  [
    'a deleted sentence that was moved',
    'bring back',
    `One. ${MOVED}./b/Two.`,
    'One./b/Two.',
    `One./b/Two. ${MOVED}.`,
  ],
  ['a deleted word that was moved', 'line 1', 'a b c d e f', 'a c d e f', 'a c d e b f'],
])('conflicts on %s', (_what, reason, ...texts) => {
  expect(merge(...texts)).toEqual({ kind: 'conflict', reason: expect.stringContaining(reason) });
});

test('line endings alone are no edit', () => {
  expect(upgradeKey('note', ['a\nb', 'a\r\nb', 'c\nd'])).toMatchObject({
    conflict: 'NONE',
    overwritten: [],
    rule: { note: 'c\nd' },
  });
});

test('says what it kept and took', () => {
  expect(upgradeKey('setup', ['a\nb\nc', 'a\nb\nc\n\nd', 'A\nc']).fields.setup).toMatchObject({
    ...MERGED,
    explanation:
      "Kept your addition of 1 line. Took the vendor's removal of 1 line and edit of 1 line.",
  });
});

test.each([
  ['lines', '/'],
  ['sentences in one line', ' '],
])('merges thousands of edits in 5,000 %s', (_what, separator) => {
  const text = (byUser, byVendor) =>
    Array.from(
      { length: 5000 },
      (_, i) =>
        `Step ${i}: ${byUser && i % 3 === 0 ? 'ask' : 'tell'} the owner of that ${byVendor && i % 2 === 0 ? 'server' : 'host'}.`,
    ).join(separator);
  expect(merge(text(), text(true), text(false, true))).toBe(text(true, true));
});

test('edits of different lines give the text that has them all, or conflict', () => {
  const edit = fc.tuple(
    fc.constantFrom('current', 'target'),
    fc.constantFrom('keep', 'keep', 'drop', 'reword', 'follow'),
  );
  let clean = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 12 }), (edits) => {
      const text = (...sides) => {
        const lines = edits.flatMap(([side, kind], i) => {
          const made = {
            keep: [`old${i}`],
            drop: [],
            reword: [`new${i}`],
            follow: [`old${i}`, `more${i}`],
          };
          return made[sides.includes(side) ? kind : 'keep'];
        });
        return ['top', ...lines].join('/');
      };
      const merged = merge(text(), text('current'), text('target'));
      if (merged.kind === 'conflict') return;
      clean++;
      expect(merged).toBe(text('current', 'target'));
    }),
    seeded(),
  );
  expect(clean).toBeGreaterThan(280);
});

test('in any texts, an untouched side yields the other, and no new word is lost', () => {
  const text = fc
    .array(fc.constantFrom('a', 'b', 'c', 'd', 'e.', 'f', '/', '//'), { maxLength: 12 })
    .map((words) => `Top ${words.join(' ')} end`);
  const added = (words, mark) => (at) => words.split(' ').toSpliced(at, 0, mark).join(' ');
  fc.assert(
    fc.property(text, text, text, fc.nat(14), fc.nat(14), (base, one, other, i, j) => {
      expect([merge(base, one, base), merge(base, base, one)]).toEqual([one, one]);
      for (const [current, target] of [
        [base, base],
        [one, base],
        [one, other],
      ]) {
        const merged = merge(base, added(current, 'MINE')(i), added(target, 'THEIRS')(j));
        const marks = merged.kind === 'conflict' ? undefined : merged.match(/MINE|THEIRS/g).sort();
        expect([undefined, ['MINE', 'THEIRS']]).toContainEqual(marks);
      }
    }),
    seeded(1000),
  );
});
