// Where a YAML text's comments stand, and keeping them through an edit.
import { isMap, isNode, isSeq, parseDocument, Parser, visit, type Pair } from 'yaml';
import { unique } from '../../rule/json.ts';
import type { Sides } from './dialect.ts';
import { applyEdits, type Edit } from './edits.ts';

/** The library gives a value the indented comments below it too, which stay where they are. */
export function dropCommentsOutside({ value }: Pair, source: string): void {
  if (!isNode(value)) return;
  visit(value, {
    Node(_, node) {
      const within = node.comment?.split('\n').filter((line) => source.includes(`#${line}`));
      node.comment = within?.join('\n') || undefined;
    },
  });
}

/** Indented comments and blank lines that come to stand under a block of text would become part of it. */
export function outdents(text: string, edits: readonly Edit[]): Edit[] {
  const exposing = edits.filter(({ insert }) =>
    /^(?:#.*\n)*$| [|>][\d+-]*(?: #.*)?\n/.test(insert),
  );
  return unique(exposing.map(({ to }) => to)).map((from) => {
    const lines = /^(?:[ \t]*(?:#.*)?\n)*/.exec(text.slice(from))?.[0] ?? '';
    return { from, to: from + lines.length, insert: lines.replace(/^[ \t]+/gm, '') };
  });
}

/** A block's own range takes in the comments that lead to the next key. */
export function lastLeafEnd({ key, value }: Pair): number {
  let end = 0;
  for (const root of [key, value].filter(isNode)) {
    visit(root, {
      Node(_, node) {
        const isBlock = (isMap(node) || isSeq(node)) && !node.flow;
        if (!isBlock) end = Math.max(end, node.range?.[1] ?? 0);
      },
    });
  }
  return end;
}

export function startsLine(text: string, offset: number): boolean {
  return offset === 0 || text[offset - 1] === '\n';
}

interface Comment {
  readonly source: string;
  readonly offset: number;
}

function commentsIn(text: string): Comment[] {
  const comments: Comment[] = [];
  JSON.stringify(
    [...new Parser().parse(text)],
    (_, token: (Comment & { type?: string }) | null) => {
      if (token?.type === 'comment') comments.push(token);
      return token;
    },
  );
  return comments;
}

/** The comments of a text that none of the others has. */
function commentsBeyond(text: string, ...others: string[]): Comment[] {
  const known = new Set(others.flatMap(commentsIn).map(({ source }) => source.trim()));
  return commentsIn(text).filter(({ source }) => !known.has(source.trim()));
}

export function lostComments(old: string, next: string): string {
  return commentsBeyond(old, next)
    .map(({ source }) => `${source}\n`)
    .join('');
}

/** Each goes above the top-level key that it stood above or within, or else to the top. */
export function mergeComments(text: string, { base, target }: Sides<string>): string {
  const added = commentsBeyond(target, base, text);
  if (added.length === 0) return text;
  const [theirs = [], ours = []] = [target, text].map((each) => {
    const { contents } = parseDocument(each);
    return (isMap(contents) && !contents.flow ? contents.items : []).map((pair) => ({
      key: String(pair.key),
      from: pair.key.range[0],
      to: `${each}\n`.indexOf('\n', lastLeafEnd(pair) - 1),
    }));
  });
  const edits = added.map(({ source, offset }) => {
    const key = theirs.find(({ to }) => to > offset)?.key;
    const at = ours.find((pair) => pair.key === key && startsLine(text, pair.from))?.from ?? 0;
    return { from: at, to: at, insert: `${source}\n` };
  });
  return applyEdits(text, edits);
}
