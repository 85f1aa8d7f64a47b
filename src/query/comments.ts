// Carries the user's comments into a merged query, and takes out those that the user deleted.
import { groupBy } from '../group-by.ts';
import type { Budget } from './clash.ts';
import type { Queries } from './languages/profile.ts';
import { indentAt, lineEndOf, moved, removal, type Splice } from './layout.ts';
import { indexAt, textOf, type Parse, type Span } from './syntax.ts';

/** How many tokens on each side of a place tell it from others, and how far a lost place is sought. */
const CONTEXT = 8;
const REACH = 40;
const JOINTS = new Set<string | undefined>(['and', 'or', ',']);

/** A query's comments, by their words. */
export function commentsOf(parse: Parse): Map<string, Span[]> {
  return groupBy(parse.comments, (span) => textOf(parse, span).trim().replace(/\s+/g, ' '));
}

export function commentSplices(
  merged: Parse,
  queries: Queries,
  budget: Budget,
): { splices: Splice[]; added: number } {
  const { current } = queries;
  const [before, mine, theirs, now] = [
    commentsOf(queries.base),
    commentsOf(current),
    commentsOf(queries.target),
    commentsOf(merged),
  ];
  const splices: Splice[] = [];
  const missing: Span[] = [];
  let added = 0;
  for (const words of new Set([...before.keys(), ...mine.keys()])) {
    const [old = [], users = [], vendors = [], present = []] = [before, mine, theirs, now].map(
      (comments) => comments.get(words),
    );
    if (users.length > old.length) {
      added += users.length - old.length;
      const wanted = Math.max(
        vendors.length,
        users.length - Math.max(0, old.length - vendors.length),
      );
      if (present.length < wanted) missing.push(...users.slice(present.length - wanted));
    } else if (users.length < old.length && vendors.length <= old.length) {
      splices.push(...present.slice(users.length).map((span) => removal(merged, span)));
    }
  }
  const places =
    missing.length > 0
      ? groupBy(merged.tokens.keys(), (index) => merged.tokens[index]?.key)
      : undefined;
  // A line comment runs to the end of its line, so another at the same place needs a new line.
  const taken = new Set<number>();
  for (const comment of missing.sort((a, b) => a.from - b.from)) {
    const splice = insertion(comment, current, merged, (index) =>
      twinOf(index, current, merged, places?.get(current.tokens[index]?.key) ?? [], budget),
    );
    const { from, insert } = splice;
    const newLine = lineEndOf(merged) + indentAt(merged, from);
    splices.push(taken.has(from) ? { ...splice, insert: newLine + insert.trimStart() } : splice);
    if (insert.includes('//', insert.lastIndexOf('\n') + 1)) taken.add(from);
    else taken.delete(from);
  }
  return { splices, added };
}

/** The token of the merged query that has the most neighbours in common with one of the user's. */
function twinOf(
  index: number,
  current: Parse,
  merged: Parse,
  candidates: readonly number[],
  budget: Budget,
): Span | undefined {
  budget.spend(candidates.length);
  const run = (at: number, step: number): number => {
    let length = 1;
    while (
      length <= CONTEXT &&
      current.tokens[index + length * step]?.key === merged.tokens[at + length * step]?.key
    )
      length++;
    return length - 1;
  };
  let best = { at: -1, score: candidates.length === 1 ? -1 : 1 };
  for (const at of candidates) {
    const score = run(at, 1) + run(at, -1);
    if (score > best.score) best = { at, score };
  }
  return merged.tokens[best.at];
}

/** A comment that starts its line belongs to what follows; any other to what precedes. */
function insertion(
  comment: Span,
  current: Parse,
  merged: Parse,
  twin: (index: number) => Span | undefined,
): Splice {
  const next = indexAt(current.tokens, comment.from);
  const previous = current.tokens[next - 1];
  const leads = !previous || current.text.slice(previous.to, comment.from).includes('\n');
  const isAhead = leads && next < current.tokens.length;
  // Operators are all alike, so a comment goes by the operand beyond one.
  const step = isAhead ? 1 : -1;
  const nearest = isAhead ? next : next - 1;
  const start = nearest + (JOINTS.has(current.tokens[nearest]?.key) ? step : 0);
  let anchor: Span | undefined = previous ? undefined : merged.tokens[0];
  for (let distance = 0; !anchor && distance < REACH; distance++) {
    anchor = twin(start + distance * step);
    // What it stood beside is gone. The edge of a line is a better place than its middle.
    if (anchor && distance > 0) anchor = edgeOfLine(anchor, step, merged);
  }
  anchor &&= withJoint(anchor, step, merged);
  const lineEnd = lineEndOf(merged);
  const at = isAhead || !anchor ? (anchor?.from ?? 0) : anchor.to;
  const indent = indentAt(merged, at);
  const text = moved(current, comment, indent, lineEnd).trimEnd();
  const isLine = text.startsWith('//');

  if (isAhead || !anchor) {
    const ownsLine = isLine || /^[ \t]*\r?\n/.test(current.text.slice(comment.to, comment.to + 80));
    const startsLine = at === indent.length || merged.text[at - indent.length - 1] === '\n';
    const lead = /\s|^$/.test(merged.text.charAt(at - 1)) ? '' : ' ';
    return {
      from: at,
      to: at,
      insert: lead + text + (isLine || (ownsLine && startsLine) ? lineEnd + indent : ' '),
    };
  }
  const endsLine = /^[ \t]*(?:\r?\n|$)/.test(merged.text.slice(at, at + 80));
  const lead = leads && endsLine ? lineEnd + indent : ' ';
  return { from: at, to: at, insert: lead + text + (isLine && !endsLine ? lineEnd + indent : '') };
}

function edgeOfLine(anchor: Span, step: number, { text, tokens }: Parse): Span {
  let index = indexAt(tokens, anchor.from);
  for (let left = REACH; left > 0; left--, index -= step) {
    const [here = anchor, beyond] = [tokens[index], tokens[index - step]];
    if (!beyond || breaksBetween(here, beyond, text)) return here;
  }
  return anchor;
}

function breaksBetween(a: Span, b: Span, text: string): boolean {
  return text.slice(Math.min(a.to, b.to), Math.max(a.from, b.from)).includes('\n');
}

/** The operator that starts or ends the anchor's line, if one stands right beside the anchor. */
function withJoint(anchor: Span, step: number, { text, tokens }: Parse): Span {
  const index = indexAt(tokens, anchor.from) - step;
  const [joint, beyond] = [tokens[index], tokens[index - step]];
  if (!joint || !beyond || !JOINTS.has(joint.key)) return anchor;
  return breaksBetween(joint, beyond, text) && !breaksBetween(anchor, joint, text) ? joint : anchor;
}
