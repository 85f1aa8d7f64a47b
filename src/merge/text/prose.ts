// Prose, merged by line, and by word where both sides edited the same lines.
import { withLineFeeds } from '../../rule/normal.ts';
import { counted } from '../../wording.ts';
import { keptAndTook } from '../account.ts';
import { conflict, type Algorithm, type Three } from '../algorithm.ts';
import { echoes, moveFault } from './echoes.ts';
import { hunksOf, type Hunk } from './hunks.ts';
import { weave, type Tokens } from './weave.ts';
import { mergeWords } from './words.ts';

/** The white space at the end is set apart, so that a final line break hinders no appending. */
interface Text {
  readonly lines: Tokens;
  readonly tail: string;
  readonly lineEnding: string | undefined;
}

export const prose: Algorithm = {
  combine(values) {
    const [base, current, target] = [read(values.base), read(values.current), read(values.target)];
    if (base.lines.length > 0 && (current.lines.length === 0 || target.lines.length === 0)) {
      return conflict('One side removed the text that the other edited.');
    }
    const sides = {
      current: hunksOf(base.lines, current.lines),
      target: hunksOf(base.lines, target.lines),
    };
    const woven = weave(base.lines, sides, {
      joins: (earlier, later) => echoes(earlier.insert, later.insert),
      resolve: (range, start) =>
        range.base.length === 0 ? bothInserted(range, base.lines, start) : bothEdited(range),
    });
    if (!woven.clean) {
      const line = Math.max(1, Math.min(woven.at + 1, base.lines.length));
      return conflict(`The two edits meet at line ${line} of the base.`);
    }
    const lines = { base: base.lines, current: current.lines, target: target.lines };
    const fault = moveFault(lines, woven.tokens);
    if (fault) return conflict(fault);

    const text = woven.tokens.join('\n') + (current.tail === base.tail ? target : current).tail;
    return {
      kind: 'merged',
      value: text.replaceAll('\n', target.lineEnding ?? current.lineEnding ?? '\n'),
      explanation: keptAndTook(
        summaryOf(sides.current, base.lines),
        summaryOf(sides.target, base.lines),
      ),
    };
  },
};

function read(value: unknown): Text {
  const given = typeof value === 'string' ? value : '';
  const text = withLineFeeds(given);
  const body = text.trimEnd();
  return {
    lines: body === '' ? [] : body.split('\n'),
    tail: text.slice(body.length),
    lineEnding: /\r\n|\n|\r/.exec(given)?.[0],
  };
}

function isBlank(line: string | undefined): boolean {
  return line?.trim() === '';
}

function bothEdited({ base, current, target }: Three<Tokens>): Tokens | undefined {
  // To the words, no line at all would look like one empty line.
  if (current.length === 0 || target.length === 0) return undefined;
  const texts = { base: base.join('\n'), current: current.join('\n'), target: target.join('\n') };
  return mergeWords(texts)?.split('\n');
}

/** Two insertions at one place both stay, unless they are two wordings of one thing. */
function bothInserted(
  { current, target }: Three<Tokens>,
  base: Tokens,
  at: number,
): Tokens | undefined {
  const [shorter, longer] = current.length < target.length ? [current, target] : [target, current];
  if (`\n${longer.join('\n')}\n`.includes(`\n${shorter.join('\n')}\n`)) return longer;
  if (echoes(current, target)) return undefined;
  if (base.length === 0) return [...target, '', ...current];
  // A line that goes on with the paragraph above, or leads into the one below, stays beside it.
  const userLeans = Number(isBlank(current.at(-1))) - Number(isBlank(current[0]));
  const vendorLeans = Number(isBlank(target.at(-1))) - Number(isBlank(target[0]));
  const isUserFirst = userLeans === vendorLeans ? at === 0 : userLeans > vendorLeans;
  return isUserFirst ? [...current, ...target] : [...target, ...current];
}

function summaryOf(hunks: readonly Hunk[], base: Tokens): string[] {
  const counts = { addition: 0, removal: 0, edit: 0 };
  const filled = (lines: Tokens): number => lines.filter((line) => !isBlank(line)).length;
  for (const { start, end, insert } of hunks) {
    const [old, now] = [filled(base.slice(start, end)), filled(insert)];
    const edited = Math.min(old, now);
    counts.addition += now - edited;
    counts.removal += old - edited;
    counts.edit += edited;
  }
  const phrases = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `${what} of ${counted(count, 'line')}`);
  return phrases.length > 0 ? phrases : ['spacing'];
}
