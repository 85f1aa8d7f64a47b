// Edits the members of a JSON object that differ, in the layout that the text has.
import { parseTree, type Node } from 'jsonc-parser';
import { isObject, jsonEqual, objectOf, own, type JsonObject } from '../../rule/json.ts';
import type { Parsed } from './dialect.ts';

export function spliceJson({ text, value }: Parsed, next: JsonObject): string {
  const root = parseTree(text);
  if (!root) return text;
  return (
    text.slice(0, root.offset) +
    objectText(text, root, value, next) +
    text.slice(root.offset + root.length)
  );
}

function objectText(text: string, node: Node, old: JsonObject, next: JsonObject): string {
  const sourceOf = ({ offset, length }: Node): string => text.slice(offset, offset + length);
  const members = node.children ?? [];
  const [first, second] = members;
  const last = members.at(-1);
  if (!first || !last) return JSON.stringify(next);
  const opening = text.slice(node.offset, first.offset);
  const closing = text.slice(last.offset + last.length, node.offset + node.length);
  const comma = second
    ? text.slice(first.offset + first.length, second.offset)
    : `,${opening.slice(1)}`;
  const [firstKey, firstValue] = first.children ?? [];
  const colon =
    firstKey && firstValue ? text.slice(firstKey.offset + firstKey.length, firstValue.offset) : ':';
  const indent = /\n([ \t]*)$/.exec(opening)?.[1];
  const step = indent?.slice(/\n([ \t]*)\}$/.exec(closing)?.[1]?.length);

  const valueText = (value: unknown, was?: Node): string =>
    indent === undefined || (was?.children?.length && !sourceOf(was).includes('\n'))
      ? JSON.stringify(value, undefined, colon.endsWith(' ') ? 1 : 0).replace(
          /(,)?\n */g,
          (_, mark) => (mark ? ', ' : ''),
        )
      : JSON.stringify(value, undefined, step).replaceAll('\n', `\n${indent}`);

  const kept = members.flatMap((member) => {
    const [key, was] = member.children ?? [];
    const name = String(key?.value);
    const [before, after] = [own(old, name), own(next, name)];
    if (after === undefined || !was) return [];
    if (jsonEqual(before, after)) return sourceOf(member);
    const inner =
      was.type === 'object' && isObject(after)
        ? objectText(text, was, objectOf(before), after)
        : valueText(after, was);
    return text.slice(member.offset, was.offset) + inner;
  });
  const added = Object.entries(next)
    .filter(([name, value]) => value !== undefined && !Object.hasOwn(old, name))
    .map(([name, value]) => JSON.stringify(name) + colon + valueText(value));
  return opening + [...kept, ...added].join(comma) + closing;
}
