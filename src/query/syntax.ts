// Runs a grammar, and gives its tree as plain nodes, with the tokens and comments beside it.
import type { Tree } from '@lezer/common';
import type { LRParser } from '@lezer/lr';
import { digits } from '../wording.ts';

export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Syntax extends Span {
  readonly name: string;
  readonly children: Syntax[];
}

export interface Token extends Span {
  /** The same for spellings that mean the same. */
  readonly key: string;
}

export interface Parse {
  readonly text: string;
  readonly top: Syntax;
  readonly tokens: readonly Token[];
  readonly comments: readonly Span[];
}

export interface SyntaxFault {
  readonly at: number;
  readonly reason: string;
}

/** Five times the largest of Elastic's queries. */
const MAX_LENGTH = 250_000;
const MAX_DEPTH = 200;
const TOO_DEEP = `It is nested more than ${MAX_DEPTH} levels deep`;

export type KeyOf = (name: string, text: string) => string;

export function parse(parser: LRParser, text: string, keyOf: KeyOf): Parse | SyntaxFault {
  if (text.length > MAX_LENGTH) {
    return { at: MAX_LENGTH, reason: `It is longer than ${digits(MAX_LENGTH)} characters` };
  }
  let tree: Tree;
  try {
    tree = parser.parse(text);
  } catch (error) {
    if (error instanceof RangeError) return { at: 0, reason: TOO_DEEP };
    if (!(error instanceof SyntaxError)) throw error;
    return faultAt(text, Number(/\d+/.exec(error.message)?.[0] ?? 0));
  }
  return walk(tree, text, keyOf);
}

function faultAt(text: string, offset: number): SyntaxFault {
  const at = text.length - text.slice(offset).trimStart().length;
  if (at === text.length) return { at, reason: 'It ends too soon' };
  if (text[at] === '"' && !/^"[^"\\\n]*"/.test(text.slice(at, at + 2000))) {
    return { at, reason: 'A quote is never closed, or its text has a bad escape' };
  }
  const [word] = /^(?:[\w.@]{1,30}|[^])/u.exec(text.slice(at, at + 30)) ?? [];
  return { at, reason: `\`${word}\` is not expected` };
}

function walk(tree: Tree, text: string, keyOf: KeyOf): Parse | SyntaxFault {
  const top: Syntax = { name: '', from: 0, to: text.length, children: [] };
  const open = [top];
  const tokens: Token[] = [];
  const comments: Span[] = [];
  let fault: SyntaxFault | undefined;
  let end = 0;

  /** Punctuation has no node of its own. */
  function skipTo(offset: number): void {
    for (; end < offset; end++) {
      const key = text.charAt(end);
      if (key.trim() !== '') tokens.push({ from: end, to: end + 1, key });
    }
  }

  tree.iterate({
    enter({ name, from, to, type }) {
      // Lezer also gives up on very deep nesting by leaving an error node.
      if (type.isError || open.length > MAX_DEPTH) fault ??= { at: from, reason: TOO_DEEP };
      if (fault) return false;
      if (name === 'Comment') {
        if (text.startsWith('/*', from) && !text.slice(from + 2, to).endsWith('*/')) {
          fault = { at: from, reason: 'A comment is never closed' };
        }
        skipTo(from);
        comments.push({ from, to });
        end = to;
        return false;
      }
      const node = { name, from, to, children: [] };
      open.at(-1)?.children.push(node);
      open.push(node);
      return true;
    },
    leave() {
      const node = open.pop();
      if (!node || node.children.length > 0 || node.from < end || open.length === 1) return;
      skipTo(node.from);
      const { from, to } = node;
      // A bare name is what the node around it says: a command, a function, a field.
      const parent = open.at(-1);
      const { name } =
        node.name === 'Name' && parent?.from === from && parent.to === to ? parent : node;
      tokens.push({ from, to, key: keyOf(name, text.slice(from, to)) });
      end = to;
    },
  });
  skipTo(text.length);
  return fault ?? { text, top: top.children[0] ?? top, tokens, comments };
}

export function childOf(node: Syntax | undefined, name: string): Syntax | undefined {
  return node?.children.find((child) => child.name === name);
}

export function descendantsOf(node: Syntax, name: string, found: Syntax[] = []): Syntax[] {
  if (node.name === name) found.push(node);
  else for (const child of node.children) descendantsOf(child, name, found);
  return found;
}

/** The index of the first span that ends after the offset. The spans are in order. */
export function indexAt(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.to ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The spans that lie within another. */
export function within<T extends Span>(spans: readonly T[], { from, to }: Span): T[] {
  return spans.slice(indexAt(spans, from), indexAt(spans, to));
}

/** What a stretch of a query says, whatever its layout and comments. */
export function keyOfSpan({ tokens }: Parse, span: Span): string {
  return within(tokens, span)
    .map(({ key }) => key)
    .join(' ');
}

export function textOf({ text }: Parse, { from, to }: Span): string {
  return text.slice(from, to);
}

export function placeOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split('\n');
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
