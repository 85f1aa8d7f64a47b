// The new text of one `key = value`, with the comments that stood within the old value.
import type { AST } from 'toml-eslint-parser';
import { isList } from '../../rule/json.ts';
import { alignItems } from '../documents/align.ts';
import type { Edit } from '../documents/edits.ts';
import type { Layout, Pair } from './layout.ts';
import { valueText } from './print.ts';

/** `borrowed` is how another file spells the new value, if one does. */
export function valueEdits(
  layout: Layout,
  pair: Pair,
  old: unknown,
  next: unknown,
  borrowed?: string,
): Edit[] {
  const { value } = pair.node;
  const [from, to] = value.range;
  const comments = layout.commentsIn({ from, to });
  if (value.type === 'TOMLArray' && isList(old) && isList(next)) {
    const isTall = layout.text.slice(from, to).includes('\n');
    if (isTall && (comments.length > 0 || borrowed === undefined) && next.length > 0) {
      return [{ from, to, insert: tallList(layout, value, old, next) }];
    }
  }
  const above = comments.map(({ text }) => `${text}\n`).join('');
  return [
    { from: pair.from, to: pair.from, insert: above },
    { from, to, insert: borrowed ?? valueText(next, pair.path.at(-1)) },
  ];
}

/** One item a line. An item that stays keeps its spelling and its comments. */
function tallList(
  layout: Layout,
  node: AST.TOMLArray,
  old: readonly unknown[],
  next: readonly unknown[],
): string {
  const { text } = layout;
  const first = node.elements[0]?.range[0] ?? 0;
  const indent =
    /^[ \t]*$/.exec(text.slice(layout.linesOf(first, first).from, first))?.[0] ?? '    ';
  const items = node.elements.map(({ range: [from, to] }) => ({
    from,
    to,
    above: [] as string[],
    beside: '',
  }));
  const last: string[] = [];
  let opening = '';
  for (const comment of layout.commentsIn({ from: node.range[0], to: node.range[1] })) {
    const isOnLineOf = (end: number): boolean => !text.slice(end, comment.from).includes('\n');
    const previous = items.findLast(({ to }) => to <= comment.from);
    const following = items.find(({ to }) => to > comment.from);
    if (previous && isOnLineOf(previous.to)) previous.beside = ` ${comment.text}`;
    else if (isOnLineOf(node.range[0])) opening = ` ${comment.text}`;
    else (following?.above ?? last).push(comment.text);
  }

  const lines: string[] = [];
  let done = 0;
  const passOver = (end: number): void => {
    for (const { above, beside } of items.slice(done, end))
      lines.push(...above, ...(beside ? [beside.trim()] : []));
  };
  for (const [index, source] of alignItems(old, next).entries()) {
    const item = items[source ?? -1];
    if (source === undefined || !item) {
      lines.push(`${valueText(next[index])},`);
      continue;
    }
    passOver(source);
    const isKept = typeof next[index] !== 'object';
    lines.push(
      ...item.above,
      `${isKept ? text.slice(item.from, item.to) : valueText(next[index])},${item.beside}`,
    );
    done = source + 1;
  }
  passOver(items.length);
  return `[${opening}\n${[...lines, ...last].map((line) => `${indent}${line}\n`).join('')}]`;
}
