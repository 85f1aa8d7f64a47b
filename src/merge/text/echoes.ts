// Finds text that a merge would say twice, or bring back after one side had removed it.
import { quote } from '../../rule/wording.ts';
import type { Three } from '../algorithm.ts';
import type { Tokens } from './weave.ts';

const WORD = /[\p{L}\p{N}]+/gu;
const WORDED = /[\p{L}\p{N}]/u;

/** Fewer phrases than this are shared by chance. */
const MIN_PHRASES = 3;

/** Each run of three words, whatever their case and punctuation. */
function phrasesIn(text: string): string[] {
  const words = text.toLowerCase().match(WORD) ?? [];
  return words.slice(2).map((word, i) => `${words[i]} ${words[i + 1]} ${word}`);
}

function isMostlyIn(phrases: readonly string[], test: (phrase: string) => boolean): boolean {
  const found = phrases.filter(test).length;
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
        (WORDED.test(line) && whole.has(line.trim())) ||
        isMostlyIn(phrasesIn(line), (phrase) => phrases.has(phrase)),
    );
  };
  return repeats(a, b) || repeats(b, a);
}

/** A diff sees a move as a removal and an addition, so only the whole result shows these faults. */
export function moveFault(texts: Three<Tokens>, merged: Tokens): string | undefined {
  const [base, current, target] = [tally(texts.base), tally(texts.current), tally(texts.target)];
  const result = tally(merged);
  for (const [line, count] of result) {
    const [before = 0, mine = 0, theirs = 0] = [
      base.get(line),
      current.get(line),
      target.get(line),
    ];
    // A line that no version has is one that was merged by word.
    if (before + mine + theirs === 0) continue;
    const [byUser, byVendor] = [mine - before, theirs - before];
    let most = before + byUser + byVendor;
    if (byUser * byVendor > 0) most = byUser > 0 ? Math.max(mine, theirs) : Math.min(mine, theirs);
    if (count <= most) continue;
    if (byUser < 0 || byVendor < 0) return broughtBack(line, byUser < 0);
    return `A merge would repeat ${quote(line)}.`;
  }

  // A line that was moved and reworded is known by its phrases.
  const gone = [...base.keys()].filter((line) => !current.has(line) && !target.has(line));
  if (gone.length === 0) return undefined;
  const newPhrases = (lines: Map<string, number>): Set<string> =>
    new Set([...lines.keys()].filter((line) => !base.has(line)).flatMap(phrasesIn));
  const inResult = newPhrases(result);
  for (const side of [current, target]) {
    const inSide = newPhrases(side);
    const line = gone.find((old) =>
      isMostlyIn(phrasesIn(old), (phrase) => inResult.has(phrase) && !inSide.has(phrase)),
    );
    if (line !== undefined) return broughtBack(line, side === current);
  }
  return undefined;
}

function broughtBack(line: string, byUser: boolean): string {
  return `A merge would bring back ${quote(line)}, which ${byUser ? 'you' : 'the vendor'} removed.`;
}

/** Blank lines, rules and fences repeat in any text, and are not counted. */
function tally(lines: Tokens): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of lines) {
    if (!WORDED.test(line)) continue;
    const text = line.trim();
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return counts;
}
