// A diff for people: changed lines with a little context, and within them the changed words.
import { diffArrays } from 'diff';
import { digits } from '../wording.ts';

export interface DiffLine {
  /** `gap` stands for lines that are left out. */
  readonly kind: 'same' | 'removed' | 'added' | 'gap';
  readonly spans: readonly { readonly text: string; readonly stressed?: boolean }[];
  /** The lines that a gap stands for. */
  readonly folded?: readonly DiffLine[];
}

/** Colour is never the only signal. */
export const SIGNS = { same: ' ', removed: '-', added: '+', gap: '…' } as const;

const CONTEXT_LINES = 2;
/** Beyond this many edits two texts count as rewritten, which bounds the work by steps. */
const MAX_LINE_EDITS = 1000;
const MAX_WORD_EDITS = 200;
/** Of both texts together. Nobody reads more, and each line costs far more memory than its text. */
const MAX_CHARACTERS = 1_000_000;

export function wordDiff(before: string, after: string): DiffLine[] {
  if (before.length + after.length > MAX_CHARACTERS) {
    const text = `Too long to show: ${digits(before.length)} characters become ${digits(after.length)}`;
    return [{ kind: 'gap', spans: [{ text }] }];
  }
  const [old, now] = [linesOf(before), linesOf(after)];
  const changes = diffArrays(old, now, { maxEditLength: MAX_LINE_EDITS });
  if (!changes) return replaced(old, now);
  return changes.flatMap(({ value, added, removed }, index) => {
    const next = changes[index + 1];
    if (removed) return replaced(value, next?.added ? next.value : []);
    if (added) return changes[index - 1]?.removed ? [] : replaced([], value);
    return context(value, index > 0, next !== undefined);
  });
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.split('\n');
}

function plain(kind: DiffLine['kind'], lines: readonly string[]): DiffLine[] {
  return lines.map((text) => ({ kind, spans: [{ text }] }));
}

function context(
  lines: readonly string[],
  followsChange: boolean,
  precedesChange: boolean,
): DiffLine[] {
  const head = followsChange ? CONTEXT_LINES : 0;
  const tail = precedesChange ? CONTEXT_LINES : 0;
  const hidden = lines.length - head - tail;
  if (hidden <= 1) return plain('same', lines);
  return [
    ...plain('same', lines.slice(0, head)),
    {
      kind: 'gap',
      spans: [{ text: `${hidden} unchanged lines` }],
      folded: plain('same', lines.slice(head, head + hidden)),
    },
    ...plain('same', lines.slice(lines.length - tail)),
  ];
}

function replaced(old: readonly string[], now: readonly string[]): DiffLine[] {
  const words =
    old.length > 0 &&
    now.length > 0 &&
    diffArrays(wordsOf(old), wordsOf(now), { maxEditLength: MAX_WORD_EDITS });
  if (!words) return [...plain('removed', old), ...plain('added', now)];
  const spans = (kind: 'removed' | 'added'): DiffLine['spans'] =>
    words
      .filter((change) => change[kind] || !(change.added || change.removed))
      .map((change) => ({ text: change.value.join(''), stressed: change[kind] }));
  return [...intoLines('removed', spans('removed')), ...intoLines('added', spans('added'))];
}

function wordsOf(lines: readonly string[]): string[] {
  return lines.join('\n').match(/[\p{L}\p{N}\p{M}_]+| +|[^]/gu) ?? [];
}

function intoLines(kind: DiffLine['kind'], spans: DiffLine['spans']): DiffLine[] {
  const lines: DiffLine['spans'][number][][] = [[]];
  for (const { text, stressed } of spans) {
    for (const [index, piece] of text.split('\n').entries()) {
      if (index > 0) lines.push([]);
      if (piece !== '') lines.at(-1)?.push({ text: piece, stressed });
    }
  }
  return lines.map((line) => ({ kind, spans: line }));
}
