// White space: where lines break, and how far they are indented.
import { indexAt, within, type Parse, type Span } from './syntax.ts';

/** Indents further than this are not looked for, which keeps a query on one long line linear. */
const MAX_LINE = 2000;

export function lineEndOf({ text }: Parse): string {
  return text.slice(0, MAX_LINE).includes('\r\n') ? '\r\n' : '\n';
}

/** The indent of the line that holds an offset. */
export function indentAt({ text }: Parse, offset: number): string {
  const before = text.slice(Math.max(0, offset - MAX_LINE), offset);
  return /^[ \t]*/.exec(before.slice(before.lastIndexOf('\n') + 1))?.[0] ?? '';
}

/** The white space and comments between an offset and the token before it. */
export function gapBefore({ text, tokens }: Parse, offset: number): string {
  return text.slice(tokens[indexAt(tokens, offset) - 1]?.to ?? 0, offset);
}

/** The comment that follows an offset on the same line, and ends that line. */
export function trailingComment({ text, comments }: Parse, offset: number): Span | undefined {
  const comment = comments[indexAt(comments, offset)];
  if (!comment || comment.from - offset > MAX_LINE) return undefined;
  const isNext = /^[ \t]*$/.test(text.slice(offset, comment.from));
  return isNext && /^[ \t]*(?:\r?\n|$)/.test(text.slice(comment.to, comment.to + 80))
    ? comment
    : undefined;
}

/** A stretch of one query, for a line of another that has this indent. */
export function moved(source: Parse, span: Span, indent: string, lineEnd: string): string {
  const text = source.text.slice(span.from, span.to);
  const hasLongToken = within(source.tokens, span).some(({ from, to }) =>
    source.text.slice(from, to).includes('\n'),
  );
  if (hasLongToken) return text;
  const old = indentAt(source, span.from).length;
  return text.replace(/\r?\n([ \t]*)/g, (_, own: string) => lineEnd + indent + own.slice(old));
}

export interface Splice extends Span {
  readonly insert: string;
}

/** Splices at one offset keep their order. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const pieces: string[] = [];
  let next = 0;
  for (const { from, to, insert } of splices.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    pieces.push(text.slice(next, from), insert);
    next = Math.max(next, to);
  }
  return pieces.join('') + text.slice(next);
}

/** Removes a span with the white space before it, or with its whole line if it fills one. */
export function removal({ text }: Parse, { from, to }: Span): Splice {
  let start = from;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  const rest = /^[ \t]*(\r?\n)?/.exec(text.slice(to, to + MAX_LINE)) ?? [''];
  if (start > 0 && text[start - 1] !== '\n') {
    return { from: start, to, insert: /^[\s,)\]]?$/.test(text.charAt(to)) ? '' : ' ' };
  }
  return { from: rest[1] ? start : from, to: to + rest[0].length, insert: '' };
}
