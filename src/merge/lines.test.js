import fc from 'fast-check';
import { diff3Merge } from 'node-diff3';
import { expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitraries.js';
import { lines } from './lines.ts';

/** `/` stands for a line break. */
function merge(...texts) {
  const [base, current, target] = texts.map((text) => text.replaceAll('/', '\n'));
  const merged = lines.combine({ hasBase: true, base, current, target });
  return merged.kind === 'merged'
    ? { ...merged, value: merged.value.replaceAll('\n', '/') }
    : merged;
}

test.each([
  ['neighbouring lines', 'x/y/z', 'X/y/z', 'x/Y/z', 'X/Y/z'],
  ['a line inserted below an edit', 'x/y', 'x/new/y', 'X/y', 'X/new/y'],
  ['a deletion far from an edit', 'w/x/y/z', 'x/y/z', 'w/x/y/Z', 'x/y/Z'],
  ['one edit on both sides', 'x/y/z', 'X/Y/z', 'x/Y/Z', 'X/Y/Z'],
  ['CRLF', 'x\r/y\r/z\r/', 'X\r/y\r/z\r/', 'x\r/y\r/Z\r/', 'X\r/y\r/Z\r/'],
  [
    'names of inherited keys',
    'constructor/y/__proto__',
    'toString/y/__proto__',
    'constructor/y/z',
    'toString/y/z',
  ],
])('merges %s', (_what, base, current, target, value) => {
  expect(merge(base, current, target)).toEqual({ kind: 'merged', value });
});

test.each([
  ['two edits of a line', 'x/one two', 'x/1 two', 'x/one 2', 2],
  ['a line inserted above an edit', 'x/y', 'x/new/y', 'x/Y', 2],
  ['two appended lines', 'x', 'x/mine', 'x/theirs', 1],
  ['an edit of a deleted line', 'x/y/z', 'x/z', 'x/Y/z', 2],
])('clashes on %s', (_what, base, current, target, line) => {
  const reason = `The two edits meet at line ${line} of the base.`;
  expect(merge(base, current, target)).toEqual({ kind: 'conflict', reason });
});

test('a deleted line that comes back is a loss', () => {
  expect(merge('old/p/q/r', 'p/q/r', 'p/q/r/old')).toEqual({
    kind: 'merged',
    value: 'p/q/r/old',
    loss: 'The merged text brings back a line that you removed: `old`.',
  });
});

test('a line that both moved, and that now stands twice, is a loss', () => {
  expect(merge('m/p/q/r/s/t', 'p/q/r/m/s/t', 'p/q/r/s/t/m').loss).toMatch(/too often: `m`/);
});

test('merges 2,000 line breaks, and no more', () => {
  const body = Array.from({ length: 1999 }, (_, i) => `line ${i}`).join('/');
  expect(merge(`a/${body}/z`, `A/${body}/z`, `a/${body}/Z`).value).toBe(`A/${body}/Z`);
  expect(merge(`a/${body}/z`, `A/${body}/z/`, `a/${body}/Z`).reason).toMatch(/over 2,000/);
});

test('agrees with node-diff3, which Kibana runs on the same tokens', () => {
  const text = fc.array(fc.constantFrom('a', 'b', 'c', 'd', ''), { minLength: 1, maxLength: 8 });
  const edit = fc.tuple(
    fc.nat(7),
    fc.nat(2),
    fc.array(fc.constantFrom('a', 'b', 'x', 'y', ''), { maxLength: 2 }),
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(text, edit, edit, (base, byUser, byVendor) => {
      const edited = ([at, count, added]) => base.toSpliced(at, count, ...added);
      const texts = [base, edited(byUser), edited(byVendor)].map((list) => list.join('/'));
      const [o, a, b] = texts.map((joined) => joined.split(/(\/)/));
      const regions = diff3Merge(a, o, b);
      const isClean = regions.every((region) => region.ok);
      outcomes.add(isClean);
      expect(merge(...texts).value).toBe(
        isClean ? regions.flatMap((region) => region.ok).join('') : undefined,
      );
    }),
    seeded(3000),
  );
  expect(outcomes.size).toBe(2);
});
