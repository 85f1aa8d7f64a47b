// A few lines or a name, merged word by word. Either all of it resolves, or none.
import type { Three } from '../algorithm.ts';
import { echoes, hasSurplus } from './echoes.ts';
import { hunksOf, type Hunk } from './hunks.ts';
import { weave, type Tokens } from './weave.ts';

const PUNCTUATED = /\S[.,;:!?]/;
const SENTENCE_END = /^[.!?]$/;

export function mergeWords(texts: Three<string>): string | undefined {
  const known = new Map<string, string>();
  const base = wordsOf(texts.base, known);
  const words = {
    base,
    current: wordsOf(texts.current, known),
    target: wordsOf(texts.target, known),
  };
  const sides = { current: hunksOf(base, words.current), target: hunksOf(base, words.target) };
  // What a rewrite has in common with the old text is chance, and no place for the other's edit.
  const isRewrite = (hunks: Hunk[]): boolean =>
    hunks.reduce((sum, { start, end }) => sum + end - start, 0) * 2 > base.length;
  const onlyAppends = (hunks: Hunk[]): boolean =>
    hunks.every(({ start, insert }) => start === base.length && standsAlone(base, start, insert));
  if (isRewrite(sides.current) && !onlyAppends(sides.target)) return undefined;
  if (isRewrite(sides.target) && !onlyAppends(sides.current)) return undefined;

  const woven = weave(base, sides, {
    // Edits of neighbouring words make a phrase that neither side wrote.
    joins: () => true,
    resolve({ base: old, current, target }, start) {
      const areApart =
        old.length === 0 &&
        [current, target].every((insert) => standsAlone(base, start, insert)) &&
        !echoes(current.join('').split('\n'), target.join('').split('\n'));
      if (!areApart) return undefined;
      // What goes on in the same line comes before what starts a new one.
      const isUserFirst = startsLine(target) && !startsLine(current);
      return isUserFirst ? [...current, ...target] : [...target, ...current];
    },
  });
  if (!woven.clean || hasSurplus(words, woven.tokens)) return undefined;
  return woven.tokens.join('').slice(1);
}

/**
 * Each word has the white space before it, and the first is given some. Punctuation counts as a
 * word only at the end of one, so that an address or a path stays whole.
 */
function wordsOf(text: string, known: Map<string, string>): string[] {
  const words: string[] = [];
  // One string for all the repeats of a word keeps a long text small in memory.
  const add = (word: string): void => {
    if (!known.has(word)) known.set(word, word);
    words.push(known.get(word) ?? word);
  };
  for (const [word] of ` ${text}`.matchAll(/\s+\S*/g)) {
    const isPunctuated = PUNCTUATED.test(word.slice(-2));
    add(isPunctuated ? word.slice(0, -1) : word);
    if (isPunctuated) add(word.slice(-1));
  }
  return words;
}

function startsLine([first = '']: Tokens): boolean {
  return first.includes('\n');
}

/** Whether words inserted at a place are whole sentences or whole lines. */
function standsAlone(base: Tokens, at: number, words: Tokens): boolean {
  if (startsLine(words) && (at === base.length || startsLine(base.slice(at, at + 1)))) return true;
  const isClosed = at === base.length || SENTENCE_END.test(words.at(-1) ?? '');
  return SENTENCE_END.test(base[at - 1] ?? '') && isClosed;
}
