// How a new item is set off from its neighbour: as the vendor sets off the others.
import { indentAt, lineEndOf } from '../layout.ts';
import type { Parse } from '../syntax.ts';
import type { Expr, Junction } from './expr.ts';

/** An operator or comma, and the white space around it. */
export interface Separator {
  readonly before: string;
  readonly word: string;
  readonly after: string;
}

/** How many joints on each side of a place show the style of its list. */
const NEARBY = 40;

export function separatorAt(
  parse: Parse,
  { items, joints }: Junction,
  index: number,
): Separator | undefined {
  const [left, joint, right] = [items[index], joints[index], items[index + 1]];
  if (!left || !joint || !right) return undefined;
  const space = (from: number, to: number): string => {
    const gap = parse.text.slice(from, to);
    return gap.includes('\n') ? lineEndOf(parse) + indentAt(parse, to) : gap && ' ';
  };
  const word = parse.text.slice(joint.from, joint.to);
  const [before, after] = [space(left.to, joint.from), space(joint.to, right.from)];
  // A word may touch a bracket of the vendor's, but not a name of the user's.
  return word === ','
    ? { before, word, after }
    : { before: before || ' ', word, after: after || ' ' };
}

function breaks({ before, after }: Separator): boolean {
  return (before + after).includes('\n');
}

/** A new item starts a line if the user's did, or if each of the vendor's does. */
export function separatorOf(
  parse: Parse,
  beside: Expr,
  { word, junction, index = 0 }: { word: string; junction?: Junction; index?: number },
  users: Separator | undefined,
): Separator {
  const offsets = Array.from({ length: Math.min(NEARBY, junction?.joints.length ?? 0) }, (_, i) => [
    index - 1 - i,
    index + i,
  ]);
  const nearby = offsets
    .flat()
    .flatMap((at) => (junction && separatorAt(parse, junction, at)) ?? []);
  const wantsBreak =
    (users !== undefined && breaks(users)) || (nearby.length > 0 && nearby.every(breaks));
  const alike = nearby.find((separator) => breaks(separator) === wantsBreak);
  if (alike) return alike;

  const inline = nearby[0] ?? { before: word === ',' ? '' : ' ', word, after: ' ' };
  const isOneOfSeveral = junction !== undefined || beside.scope === undefined;
  if (!wantsBreak || !isOneOfSeveral) return inline;
  const own = indentAt(parse, beside.from);
  const startsLine = /(?:^|\n)[ \t]*$/.test(
    parse.text.slice(Math.max(0, beside.from - own.length - 1), beside.from),
  );
  const newLine = lineEndOf(parse) + own + (startsLine ? '' : '  ');
  return users?.before.includes('\n')
    ? { ...inline, before: newLine }
    : { ...inline, after: newLine };
}
