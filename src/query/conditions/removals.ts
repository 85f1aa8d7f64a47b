// Replays what the user removed.
import { groupBy } from '../../group-by.ts';
import { Clash } from '../clash.ts';
import { keyOfSpan, textOf } from '../syntax.ts';
import type { SetChange } from './align.ts';
import { bringsBack, isRange } from './covers.ts';
import { coversOf, termsOf, wrappersOf, type Expr } from './expr.ts';
import { candidatesOf, locateList } from './locate.ts';
import {
  isLiteral,
  isPlainValue,
  literalsOf,
  membersOf,
  nodesOf,
  soleField,
  valueOf,
  type Literal,
  type Logic,
} from './logic.ts';
import { named, operatorOf, type Replay } from './replay-state.ts';
import { refuseDroppedWhole } from './surroundings.ts';

/** Returns the target's nodes that it removed. */
export function replayRemovals(change: SetChange, replay: Replay): Logic[] {
  const { base, draft, notes } = replay;
  const families = groupBy(
    membersOf(change.at, change.op).filter(isLiteral),
    ({ family }) => family,
  );
  const found = new Map<Logic, Logic>();
  const shared: Logic[] = [];
  const listOf = memoized(
    (family: string) => new Set(locateList(families.get(family) ?? [], replay)?.members),
  );
  for (const node of change.removed) {
    const now = isLiteral(node) ? locateValue(node, listOf, replay) : locateWhole(node, replay);
    if (now) found.set(node, checked(node, now, change, replay));
    else shared.push(node);
  }
  refuseReturns(change.removed, new Set(found.values()), replay);
  refuseExtensions(change, found, replay);
  refuseRewrites(shared, change, replay);
  refuseHidden(shared, replay);
  refuseRestated(shared, change, replay);
  refuseMovedBound(shared, replay);
  refuseDroppedWhole(shared, change, replay);

  for (const { terms } of found.values()) for (const term of terms) draft.remove(term);
  for (const expr of coversOf([...found.keys()].flatMap(({ terms }) => terms))) {
    if (expr.kind === 'term' && expr.scope)
      notes.removedValue(expr.scope.field, textOf(base.parse, expr));
    else notes.removedClause(named(base, { expr }));
  }
  if (shared.length > 0) notes.shared();
  return [...found.values()];
}

function memoized<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    const value = known.get(key) ?? compute(key);
    known.set(key, value);
    return value;
  };
}

/** Undefined if the vendor removed it too, or made the same thing of it as the user. */
function locateValue(
  node: Literal,
  listOf: (family: string) => ReadonlySet<Literal>,
  replay: Replay,
): Logic | undefined {
  if (replay.byVendor.forward.has(node)) return locateWhole(node, replay);
  const candidates = candidatesOf(node, replay).filter(({ key }) => !replay.usersKeys.has(key));
  return candidates.length === 1
    ? candidates.find((literal) => listOf(node.family).has(literal))
    : undefined;
}

export function locateWhole(
  node: Logic,
  { byVendor, target, usersKeys, budget }: Replay,
): Logic | undefined {
  const paired = byVendor.forward.get(node);
  if (paired)
    return paired.key !== node.key && literalsOf(paired).every(({ key }) => usersKeys.has(key))
      ? undefined
      : paired;
  const nodes = nodesOf(target.logic);
  budget.spend(nodes.length);
  const same = nodes.filter((other) => other.key === node.key && !byVendor.backward.has(other));
  return same.length === 1 ? same[0] : undefined;
}

/** Removing a node has the user's effect only if it still is what it was, joined as it was. */
function checked(
  node: Logic,
  now: Logic,
  { at, op, added }: SetChange,
  { base, target }: Replay,
): Logic {
  const isSame =
    isLiteral(node) && isLiteral(now) ? node.expr.plain === now.expr.plain : node.key === now.key;
  if (!isSame)
    throw new Clash(
      `You removed ${named(base, node)}, which the vendor changed to ${named(target, now)}.`,
    );
  if (isLiteral(node) && isLiteral(now) && node.match !== now.match) {
    throw new Clash(
      `You removed ${named(base, node)}, and the vendor changed that operator from ${operatorOf(node)} to ${operatorOf(now)}, which matches differently.`,
    );
  }
  // What the user put in its place will stand just there.
  const isSwapped =
    node === at &&
    added.length > 0 &&
    (at.parent !== undefined || op === 'or' || now === target.logic);
  if (now.parent?.op === op || isSwapped) return now;
  throw new Clash(
    `You removed ${named(base, node)}. In the vendor's version that would empty its list, or change the sense of its clause.`,
  );
}

/** A condition that seems gone may have been changed, in a clause that was also regrouped. */
function refuseRestated(
  shared: readonly Logic[],
  { at }: SetChange,
  { base, target, byVendor, newcomers, usersKeys, budget }: Replay,
): void {
  if (shared.length === 0) return;
  const added = [...newcomers.values()].flat().filter(({ key }) => !usersKeys.has(key));
  const byField = groupBy(added, soleField);
  const known = new Set(literalsOf(base.logic).map(({ key }) => key));
  // Without the group round a clause, any new test of one of its fields may be what is left of it.
  const remnantOf = (node: Logic): Literal | undefined => {
    if (isLiteral(node) || byVendor.forward.has(at)) return undefined;
    budget.spend(added.length);
    const fields = [...new Set(literalsOf(node).map(soleField))];
    return fields.flatMap((field) => byField.get(field) ?? []).find(({ key }) => !known.has(key));
  };
  for (const node of shared) {
    const isListValue =
      isLiteral(node) && !isRange(node) && wrappersOf(node.expr).at(-1)?.scope !== undefined;
    const [now = remnantOf(node)] =
      (!isListValue && soleField(node) !== undefined && byField.get(soleField(node))) || [];
    if (now)
      throw new Clash(
        `You removed ${named(base, node)}, which the vendor changed to ${named(target, now)}.`,
      );
  }
}

/** The same on the user's side: a bound that both seem to have removed, the user may have changed. */
function refuseMovedBound(shared: readonly Logic[], replay: Replay): void {
  const { base, current, target, byUser } = replay;
  const bounds = groupBy(shared.flatMap(literalsOf).filter(isRange), ({ family }) => family);
  if (bounds.size === 0) return;
  const vendors = new Set(literalsOf(target.logic).map(({ key }) => key));
  for (const mine of literalsOf(current.logic).filter(isRange)) {
    const [old] = bounds.get(mine.family) ?? [];
    if (!old || byUser.backward.has(mine) || vendors.has(mine.key)) continue;
    throw new Clash(
      `You changed ${named(base, old)} to ${named(current, mine)}, and the vendor removed it.`,
    );
  }
}

/** What seems gone from the vendor's condition may stand in doubtful Lucene, a call or another step. */
function refuseHidden(shared: readonly Logic[], { base, current, target, budget }: Replay): void {
  if (!shared[0]) return;
  const known = new Set(
    [base, current].flatMap(({ logic }) => literalsOf(logic).map(({ key }) => key)),
  );
  const opaque = literalsOf(target.logic).find(({ key, expr }) => expr.isLoose && !known.has(key));
  if (opaque) {
    throw new Clash(
      `You removed ${named(base, shared[0])}, which the vendor's ${named(target, opaque)} may still hold.`,
    );
  }
  const texts = [base, current, target].map(
    ({ parse }) => ` ${keyOfSpan(parse, { from: 0, to: Infinity })} `,
  );
  for (const node of shared) {
    const literals = literalsOf(node).filter(
      (literal) => !isPlainValue(literal) || isLiteral(node),
    );
    const isHidden = ({ expr }: Literal): boolean => {
      budget.spend(target.parse.tokens.length / 50);
      const key = ` ${keyOfSpan(base.parse, expr)} `;
      const [before = 0, mine = 0, theirs = 0] = texts.map((text) => text.split(key).length);
      return theirs >= before && theirs > mine;
    };
    if (literals.length > 0 && literals.every(isHidden)) {
      throw new Clash(
        `You removed ${named(base, node)}, which the vendor's query now has in another place.`,
      );
    }
  }
}

/** The vendor may add, in another place or spelling, just what the user took out. */
function refuseReturns(removed: readonly Logic[], going: ReadonlySet<Logic>, replay: Replay): void {
  const { base, target, newcomers, usersKeys, budget } = replay;
  const leaving = new Set([...going].flatMap(literalsOf));
  const added = [...newcomers.values()]
    .flat()
    .filter((literal) => !leaving.has(literal) && !usersKeys.has(literal.key));
  for (const node of removed) {
    const literals = literalsOf(node);
    budget.spend(literals.length * added.length);
    const returning = literals.map((old) => added.find((now) => bringsBack(now, old)));
    // A part of a clause, such as one of its conditions, turns up in other clauses by chance.
    const [now] =
      returning.filter(Boolean).length * 2 > literals.length ? returning.filter(Boolean) : [];
    if (now)
      throw new Clash(
        `You removed ${named(base, node)}, and the vendor's new ${named(target, now)} may bring it back.`,
      );
  }
}

/** Where the user removed a whole clause, the vendor must not have added to that clause. */
function refuseExtensions(
  { removed, added }: SetChange,
  found: ReadonlyMap<Logic, Logic>,
  replay: Replay,
): void {
  const { base, target, byVendor, usersKeys } = replay;
  const refilled = new Set(added.filter(isLiteral).map(({ family }) => family));
  const addedKeys = new Set(added.map(({ key }) => key));
  const gone = new Set(removed.flatMap(literalsOf));
  const going = new Set(found.values());
  const oldOf = (literal: Literal | undefined): Logic | undefined =>
    literal && byVendor.backward.get(literal);
  const staysPut = (expr: Expr): boolean =>
    termsOf(expr).some((term) => {
      const old = oldOf(target.literalOf.get(term));
      return old !== undefined && isLiteral(old) && !gone.has(old);
    });
  for (const clause of coversOf(removed.flatMap(({ terms }) => terms))) {
    const literals = termsOf(clause).flatMap((term) => base.literalOf.get(term) ?? []);
    if (clause.kind === 'term' || literals.every(({ family }) => refilled.has(family))) continue;
    const heirs = literals.flatMap((literal) => found.get(literal)?.expr ?? []);
    let region: Expr | undefined = heirs[0];
    while (region?.parent && !staysPut(region.parent)) region = region.parent;
    replay.budget.spend(target.literalOf.size);
    // A new value of the removed list stays in that place, so the user must have it just there.
    const lists = new Set(heirs.map(({ scope }) => scope));
    const isUsers = ({ key, expr }: Literal): boolean =>
      (expr.scope && lists.has(expr.scope) ? addedKeys : usersKeys).has(key);
    const extra = (region ? termsOf(region) : [])
      .map((term) => target.literalOf.get(term))
      .find((literal) => literal && !oldOf(literal) && !isUsers(literal) && !going.has(literal));
    if (extra)
      throw new Clash(
        `You removed ${named(base, { expr: clause })}, to which the vendor added ${named(target, extra)}.`,
      );
  }
}

/** What both sides removed, each may have replaced with something else. */
function refuseRewrites(
  shared: readonly Logic[],
  { at, op, added }: SetChange,
  replay: Replay,
): void {
  const { base, current, target, byVendor } = replay;
  if (shared.length === 0) return;
  const vendors =
    byVendor.changes.find((change) => change.at === at && change.op === op)?.added ?? [];
  const targetKeys = new Set(literalsOf(target.logic).map(({ key }) => key));
  const mine = added.filter((node) => !literalsOf(node).every(({ key }) => targetKeys.has(key)));
  const theirs = vendors.filter(
    (node) => !literalsOf(node).every(({ key }) => replay.usersKeys.has(key)),
  );
  replay.budget.spend(shared.length * (mine.length + theirs.length));
  // What is not looked into may still hold what the user seems to have removed.
  const opaque = mine.find((other) => isLiteral(other) && other.expr.isLoose);
  for (const node of shared) {
    const isValue = isLiteral(node) && wrappersOf(node.expr).at(-1)?.scope !== undefined;
    const [myNew, theirNew] = [
      opaque ?? mine.find((other) => isRelated(node, other)),
      theirs.find((other) => isRelated(node, other)),
    ];
    // A list's values come and go on their own, so only two new ones are rivals.
    const isRival = isValue ? myNew && theirNew : (myNew ?? theirNew ?? (mine[0] && theirs[0]));
    if (!isRival && !opaque) continue;
    const yours = myNew ?? mine[0];
    const theirsNamed = theirNew ?? theirs[0];
    throw new Clash(
      `You ${yours ? `changed ${named(base, node)} to ${named(current, yours)}` : `removed ${named(base, node)}`}, and the vendor ${theirsNamed ? `changed it to ${named(target, theirsNamed)}` : 'removed it'}.`,
    );
  }
}

function isRelated(a: Logic, b: Logic): boolean {
  const marks = new Set(literalsOf(a).flatMap((literal) => [literal.field, valueOf(literal)]));
  return literalsOf(b).some((literal) => marks.has(literal.field) || marks.has(valueOf(literal)));
}
