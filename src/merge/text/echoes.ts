// Finds text that a merge would say twice, or bring back after one side had removed it.
import { quote } from '../../wording.ts';
import type { Three } from '../algorithm.ts';
import type { Tokens } from './weave.ts';

const WORD = /[\p{L}\p{N}]+/gu;
const WORDED = /[\p{L}\p{N}]/u;

/** Fewer phrases than this are shared by chance. */
const MIN_PHRASES = 3;

/** Each run of three words, whatever their case and punctuation. */
function* phrasesIn(text: string): Generator<string> {
  let [first, second] = ['', ''];
  for (const [word] of text.toLowerCase().matchAll(WORD)) {
    if (first !== '') yield [first, second, word].join(' ');
    [first, second] = [second, word];
  }
}

function isMostlyIn(phrases: readonly string[], known: ReadonlySet<string>): boolean {
  const found = phrases.filter((phrase) => known.has(phrase)).length;
  return found >= MIN_PHRASES && found * 2 >= phrases.length;
}

/** Whether two texts have a line in common, or one that says nearly the same. */
export function echoes(a: Tokens, b: Tokens): boolean {
  if (a.length === 0 || b.length === 0) return false;
  const repeats = (lines: Tokens, other: Tokens): boolean => {
    const whole = new Set(other.map((line) => line.trim()));
    const phrases = new Set(phrasesIn(other.join('\n')));
    return lines.some(
      (line) =>
        (WORDED.test(line) && whole.has(line.trim())) || isMostlyIn([...phrasesIn(line)], phrases),
    );
  };
  return repeats(a, b) || repeats(b, a);
}

/** How often a piece of text occurs in each version, and in their merge. */
type Counts = Record<keyof Three<unknown> | 'merged', number>;

const TEXTS = ['base', 'current', 'target', 'merged'] as const;

/** A diff sees a move as a removal and an addition, so only the whole result shows these faults. */
export function moveFault(texts: Three<Tokens>, merged: Tokens): string | undefined {
  const lines = [...tally({ ...texts, merged })].filter(([, counts]) => isChanged(counts));
  for (const [line, counts] of lines) {
    const { base, current, target } = counts;
    // A line that both added is one addition.
    const isRepeated =
      Math.min(current, target) > base && counts.merged > Math.max(current, target);
    if (isRepeated || (base > 0 && isSurplus(counts))) return faultOf(line, counts);
  }
  // A sentence that was moved, or a line that was moved and reworded, is known by its phrases.
  // Only those of a line that both sides changed can be in surplus: other edits simply add up.
  const phrases = new Map<string, Counts>();
  for (const [line, { base, current, target }] of lines) {
    if (Math.max(current, target) >= base) continue;
    for (const phrase of phrasesIn(line)) countsOf(phrases, phrase);
  }
  if (phrases.size === 0) return undefined;
  for (const [line, counts] of lines) {
    for (const phrase of phrasesIn(line)) {
      const sum = phrases.get(phrase);
      if (sum) for (const text of TEXTS) sum[text] += counts[text];
    }
  }
  const surplus = [...phrases].find(([, counts]) => isSurplus(counts));
  return surplus && faultOf(...surplus);
}

/** Whether a merge of words has one of the base's more often than the two edits allow. */
export function hasSurplus(texts: Three<Tokens>, merged: Tokens): boolean {
  const words = [...tally({ ...texts, merged }).values()];
  return words.some((counts) => counts.base > 0 && isSurplus(counts));
}

function isChanged({ base, current, target, merged }: Counts): boolean {
  return base !== current || base !== target || base !== merged;
}

/** Where both sides removed a piece, they may have meant the same one. */
function isSurplus({ base, current, target, merged }: Counts): boolean {
  const bothRemoved = Math.max(current, target) < base;
  return merged > (bothRemoved ? Math.min(current, target) : current + target - base);
}

function faultOf(text: string, { base, current, target }: Counts): string {
  if (Math.min(current, target) >= base) return `A merge would repeat ${quote(text)}.`;
  const who = current < base ? 'you' : 'the vendor';
  return `A merge would bring back ${quote(text)}, which ${who} removed.`;
}

/** Blank lines, fences and punctuation repeat in any text, and are not counted. */
function tally(texts: Record<keyof Counts, Tokens>): Map<string, Counts> {
  const all = new Map<string, Counts>();
  for (const text of TEXTS) {
    for (const token of texts[text]) if (WORDED.test(token)) countsOf(all, token.trim())[text]++;
  }
  return all;
}

function countsOf(all: Map<string, Counts>, piece: string): Counts {
  let counts = all.get(piece);
  if (!counts) all.set(piece, (counts = { base: 0, current: 0, target: 0, merged: 0 }));
  return counts;
}
