// Checks that a merge reaches as far as its sides do, and no further. Like verify.ts, it looks at
// the four queries and knows nothing of how the merge was made.
import { groupBy } from '../group-by.ts';
import { quote } from '../wording.ts';
import { literalsIn } from './align-steps.ts';
import type { Budget } from './clash.ts';
import { wrappersOf } from './conditions/expr.ts';
import {
  holdsByDefault,
  isLiteral,
  jointOf,
  literalsOf,
  logicOf,
  valueOf,
  type Literal,
  type Logic,
} from './conditions/logic.ts';
import { CONDITION, type Profile, type Queries, type Query } from './languages/profile.ts';
import { keyOfSpan, textOf } from './syntax.ts';
import { turnedAddition } from './turned-additions.ts';

/** Undefined when the merge holds. */
export function objectionToReach(
  merged: Query,
  queries: Queries,
  profile: Profile,
  budget: Budget,
): string | undefined {
  return (
    lostByNeither(merged, queries) ??
    hiddenRemoval(merged, queries, budget) ??
    changedAndRemoved(merged, queries) ??
    addedTwice(merged, queries, budget) ??
    shiftedExclusion(merged, queries, budget) ??
    shiftedValue(merged, queries, 'current', budget) ??
    shiftedValue(merged, queries, 'target', budget) ??
    demandsNothing(merged, queries, profile) ??
    turned(merged, queries)
  );
}

function named({ expr, field }: Literal): string {
  return expr.scope ? `${quote(expr.key)} in ${quote(field)}` : quote(expr.key);
}

function turned(merged: Query, queries: Queries): string | undefined {
  const mine = turnedAddition(merged, queries, 'current');
  const added = mine ?? turnedAddition(merged, queries, 'target');
  return (
    added &&
    `Nothing would be left of what ${mine ? 'you' : 'the vendor'} added ${named(added)} to, so it would mean something else.`
  );
}

/** Where the vendor joined two clauses, a removal from one of them would apply to both. */
function lostByNeither(merged: Query, { current, target }: Queries): string | undefined {
  const [mine, kept] = [current, merged].map((query) => new Set(literalsIn(query).map(valueOf)));
  const lost = literalsIn(target).find(
    (literal) => mine?.has(valueOf(literal)) && !kept?.has(valueOf(literal)),
  );
  return lost && `You and the vendor each still have ${named(lost)}, but a merge would not.`;
}

/** One side's doubtful Lucene is not looked into, and may still hold what the other side removed. */
function hiddenRemoval(
  merged: Query,
  { base, current, target }: Queries,
  budget: Budget,
): string | undefined {
  const opaque = literalsIn(merged).filter(({ expr }) => expr.isLoose);
  if (opaque.length === 0) return undefined;
  for (const [who, side] of [
    ['you', current],
    ['the vendor', target],
  ] as const) {
    const kept = new Set(literalsIn(side).map(({ key }) => key));
    const removed = literalsIn(base).filter(({ key }) => !kept.has(key));
    for (const holder of opaque.filter(({ key }) => !kept.has(key))) {
      const text = ` ${keyOfSpan(merged, holder.expr)} `;
      budget.spend(removed.length * (1 + text.length / 250));
      const old = removed.find(({ expr }) => text.includes(` ${keyOfSpan(base, expr)} `));
      if (old) return `${named(holder)} may still hold ${named(old)}, which ${who} removed.`;
    }
  }
  return undefined;
}

/**
 * One side no longer tests a field in some way, and the other replaced that test's value. However the
 * clauses round it were paired, a merge with the new value would undo the removal.
 */
function changedAndRemoved(merged: Query, { base, current, target }: Queries): string | undefined {
  const [before, mine, theirs] = [byFamily(base), byFamily(current), byFamily(target)];
  for (const [family, literals] of byFamily(merged)) {
    const olds = before.get(family) ?? [];
    if (mine.has(family) === theirs.has(family)) continue;
    const [oldKeys, newKeys] = [olds, literals].map((all) => new Set(all.map(({ key }) => key)));
    const old = olds.find(({ key }) => !newKeys?.has(key));
    const now = literals.find(({ key }) => !oldKeys?.has(key));
    if (!old?.expr.scope || !now) continue;
    return mine.has(family)
      ? `You changed ${named(old)} to ${quote(now.expr.key)}, and the vendor removed it.`
      : `You removed ${named(old)}, which the vendor changed to ${quote(now.expr.key)}.`;
  }
  return undefined;
}

function byKey(query: Query): Map<string, Literal[]> {
  return groupBy(literalsIn(query), ({ key }) => key);
}

function byFamily(query: Query): Map<string, Literal[]> {
  return groupBy(literalsIn(query), ({ family }) => family);
}

/**
 * A value that both sides put beside the same old value is one change. If one side also put that
 * list under a condition, a second copy would stand outside the condition.
 */
function addedTwice(
  merged: Query,
  { base, current, target }: Queries,
  budget: Budget,
): string | undefined {
  const [before, mine, theirs] = [byKey(base), byKey(current), byKey(target)];
  function neighboursOf({ parent, family }: Literal): string[] {
    const members = parent?.children ?? [];
    budget.spend(members.length);
    return members
      .filter((node) => isLiteral(node) && node.family === family)
      .map(({ key }) => key)
      .filter((key) => before.get(key)?.length === 1);
  }
  for (const [key, copies] of byKey(merged)) {
    if (copies.length === 1) continue;
    const [old = [], users = [], vendors = []] = [before, mine, theirs].map((all) => all.get(key));
    if (copies.length <= Math.max(users.length, vendors.length)) continue;
    if (copies.length < users.length + vendors.length - old.length) continue;
    const known = new Set(old.flatMap(neighboursOf));
    const beside = new Set(users.flatMap(neighboursOf).filter((other) => !known.has(other)));
    const twin = vendors.find((value) => neighboursOf(value).some((other) => beside.has(other)));
    if (twin) return `You and the vendor both added ${named(twin)}, under different conditions.`;
  }
  return undefined;
}

/**
 * Where each version tests a field with one value or bound, and a side changed it, that is one
 * comparison. The merge must have it once, joined to the other side's new ones as that side has it.
 */
function shiftedValue(
  merged: Query,
  queries: Queries,
  side: 'current' | 'target',
  budget: Budget,
): string | undefined {
  const [who, whose, other] =
    side === 'current'
      ? ['You', "the vendor's", queries.target]
      : ['The vendor', 'your', queries.current];
  const [before, beside, after] = [byFamily(queries.base), byFamily(other), byFamily(merged)];
  const known = new Set([queries.base, queries[side]].flatMap(literalsIn).map(({ key }) => key));
  const kept = byKey(merged);
  const fresh = literalsIn(other).filter(({ key }) => !known.has(key));
  for (const [family, literals] of byFamily(queries[side])) {
    const [changed, old, twin] = [literals, before.get(family), beside.get(family)].map((all) =>
      all?.length === 1 ? all[0] : undefined,
    );
    if (!changed?.expr.scope || !old || !twin || changed.key === old.key) continue;
    const [now, second] = after.get(family) ?? [];
    const change = `${who} changed ${named(old)} to ${quote(changed.expr.key)}`;
    if (second) return `${change}, but a merge would test that field twice.`;
    budget.spend(fresh.length);
    const stray = fresh.find((literal) => {
      const joint = jointOf(twin, literal);
      if (literal === twin || joint === 'same') return false;
      return kept.get(literal.key)?.every((copy) => jointOf(now, copy) !== joint);
    });
    if (stray) return `${change}, and it is unclear how ${whose} new ${named(stray)} joins it.`;
  }
  return undefined;
}

/** The other conditions of the exclusion that a value stands in. */
function guardsOf(literal: Literal): Logic[] {
  const guards: Logic[] = [];
  for (let part: Logic = literal; part.parent; part = part.parent) {
    if (part.parent.op !== 'or' || !holdsByDefault(part)) continue;
    for (const node of part.parent.children) {
      if (node !== part && holdsByDefault(node)) guards.push(node);
    }
  }
  return guards;
}

/** A guard that has no value in common with any of the others. */
function unmatched(
  guards: readonly Logic[],
  others: readonly Logic[],
  budget: Budget,
): Logic | undefined {
  const valuesOf = (node: Logic): string[] =>
    literalsOf(node).map((literal) => valueOf(literal).toLowerCase());
  const values = new Set(others.flatMap(valuesOf));
  budget.spend(values.size + guards.length);
  return guards.find((guard) => !valuesOf(guard).some((value) => values.has(value)));
}

/**
 * A value that the user excluded must be excluded on the same terms. Under a further condition its
 * events would alert again, and under fewer, others would be hidden.
 */
function shiftedExclusion(
  merged: Query,
  { base, current }: Queries,
  budget: Budget,
): string | undefined {
  const [before, mine, after] = [base, current, merged].map((query) =>
    groupBy(literalsIn(query), valueOf),
  );
  const seen = new Set<Logic | undefined>();
  for (const [value, literals] of mine ?? []) {
    const [literal] = literals;
    if (!literal?.isNegated || before?.has(value) || seen.has(literal.parent)) continue;
    if (literal.parent?.parent) seen.add(literal.parent);
    const guards = guardsOf(literal);
    const shifts = (after?.get(value) ?? []).map((now) => {
      const found = guardsOf(now);
      const [lost, gained] = [unmatched(guards, found, budget), unmatched(found, guards, budget)];
      if (lost) return `no longer depend on ${clause(current, lost)}`;
      if (gained) return `also depend on ${clause(merged, gained)}`;
      return isOnWhole(literal) && !isOnWhole(now)
        ? 'hold for only one of several alternatives'
        : undefined;
    });
    if (shifts.length === 0 || shifts.includes(undefined)) continue;
    return `The vendor changed the exclusion that you added ${named(literal)} to, so that yours would ${shifts[0]}.`;
  }
  return undefined;
}

function isOnWhole({ parent }: Literal): boolean {
  return !parent || (parent.op === 'and' && !parent.parent);
}

function clause(query: Query, { expr }: Logic): string {
  return quote(textOf(query, wrappersOf(expr).at(-1) ?? expr));
}

/** Each side may drop a condition, and the two together every one that an event had to meet. */
function demandsNothing(
  merged: Query,
  { current, target }: Queries,
  { filterKind }: Profile,
): string | undefined {
  const openSteps = ({ steps }: Query): number => {
    const isOpen = ({ parts }: Query['steps'][number]): boolean =>
      parts.every(({ name, expr }) => name !== CONDITION || !expr || holdsByDefault(logicOf(expr)));
    if (filterKind !== undefined) return Number(steps.every(isOpen));
    return steps.filter((step) => step.parts.some(({ name }) => name === CONDITION) && isOpen(step))
      .length;
  };
  if (openSteps(merged) <= openSteps(current) + openSteps(target)) return undefined;
  return "Your removals and the vendor's together would leave nothing that an event has to match.";
}
