import { expect, test } from 'vitest';
import { SIGNS, wordDiff } from './word-diff.ts';

function shown(before, after) {
  return wordDiff(before, after).map(
    ({ kind, spans }) =>
      SIGNS[kind] + spans.map(({ text, stressed }) => (stressed ? `[${text}]` : text)).join(''),
  );
}

test('stresses the changed words, and folds what is far from them', () => {
  const lines = ['1', '2', '3', '4', '5', 'user.name:root', '6'];
  expect(shown(lines.join('\n'), lines.with(5, 'user.name:admin').join('\n'))).toEqual([
    '…3 unchanged lines',
    ' 4',
    ' 5',
    '-user.name:[root]',
    '+user.name:[admin]',
    ' 6',
  ]);
});

test('a rewritten text is shown whole', () => {
  const text = (word) => Array.from({ length: 3000 }, (_, i) => `${word}${i}`).join('\n');
  const lines = shown(text('old'), text('new'));
  expect([lines.length, lines[0], lines.at(-1)]).toEqual([6000, '-old0', '+new2999']);
});

test('texts of over a million characters are not shown', () => {
  expect(wordDiff('a\n'.repeat(300_000), 'b\n'.repeat(250_000))).toEqual([
    { kind: 'gap', spans: [{ text: 'Too long to show: 600,000 characters become 500,000' }] },
  ]);
});
