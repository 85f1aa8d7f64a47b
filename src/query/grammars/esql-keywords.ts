import type { Stack } from '@lezer/lr';
import * as terms from './esql.grammar.terms';

const KEYWORDS = new Map(
  Object.entries({
    and: terms.AndOp,
    or: terms.OrOp,
    not: terms.NotOp,
    true: terms.Constant,
    false: terms.Constant,
    null: terms.Constant,
    from: terms.from,
    ts: terms.from,
    metadata: terms.metadata,
    where: terms.where,
    eval: terms.assign,
    row: terms.assign,
    inline: terms.inline,
    stats: terms.stats,
    inlinestats: terms.stats,
    by: terms.by,
    keep: terms.select,
    drop: terms.select,
    in: terms.within,
    like: terms.like,
    rlike: terms.like,
    is: terms.is,
    lookup: terms.lookup,
    join: terms.join,
    as: terms.preposition,
    on: terms.preposition,
    with: terms.preposition,
    append_separator: terms.preposition,
    asc: terms.direction,
    desc: terms.direction,
    nulls: terms.nulls,
    first: terms.position,
    last: terms.position,
  }),
);

/** A word is a keyword in any letter case, but only where one can stand: a column may be `from`. */
export function keyword(word: string, stack: Stack): number {
  const term = KEYWORDS.get(word.toLowerCase());
  if (term === undefined) return -1;
  // Where a value is due, `and` and `or` are a mistake rather than the name of a column.
  const isMisplaced =
    (term === terms.AndOp || term === terms.OrOp) && stack.canShift(terms.Constant);
  return isMisplaced || stack.canShift(term) ? term : -1;
}
