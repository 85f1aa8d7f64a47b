// Checks that what one side added is still a further condition, or still an alternative. If the two
// sides' removals empty its group, it would otherwise move up into a group with the other operator.
import { literalsIn } from './align-steps.ts';
import type { Op } from './conditions/expr.ts';
import type { Literal, Logic } from './conditions/logic.ts';
import type { Queries, Query } from './languages/profile.ts';

/** A comparison that only this side has, and that the merge joins to the rest by the other operator. */
export function turnedAddition(
  merged: Query,
  queries: Queries,
  side: 'current' | 'target',
): Literal | undefined {
  const others = [queries.base, side === 'current' ? queries.target : queries.current];
  const known = new Set(others.flatMap(literalsIn).map(({ key }) => key));
  const [before, after] = [jointsOfNew(queries[side], known), jointsOfNew(merged, known)];
  // A new value of an old list stands in for that list, however it is joined.
  const lists = new Set(literalsIn(queries.base).map(({ family }) => family));
  return literalsIn(merged).find(({ key, family }) => {
    if (lists.has(family)) return false;
    const [was, now] = [before.get(key), after.get(key)];
    return was !== undefined && now !== undefined && [...now].some((op) => !was.has(op));
  });
}

/** By key, the operators that join each new comparison, with the new ones round it, to known ones. */
function jointsOfNew(query: Query, known: ReadonlySet<string>): Map<string, Set<Op>> {
  const literals = literalsIn(query);
  const holdsKnown = new Set<Logic>();
  for (const literal of literals.filter(({ key }) => known.has(key))) {
    for (let up = literal.parent; up && !holdsKnown.has(up); up = up.parent) holdsKnown.add(up);
  }
  const joints = new Map<string, Set<Op>>();
  for (const { key, parent } of literals.filter((literal) => !known.has(literal.key))) {
    let up = parent;
    while (up && !holdsKnown.has(up)) up = up.parent;
    if (up) joints.set(key, (joints.get(key) ?? new Set<Op>()).add(up.op));
  }
  return joints;
}
