// Replays a value or clause that the user put in the place of another.
import { Clash } from '../clash.ts';
import { isRange } from './covers.ts';
import { wrappersOf, type Expr } from './expr.ts';
import { locateList } from './locate.ts';
import { isLiteral, literalsOf, soleField, type Literal, type Logic } from './logic.ts';
import { pieceFor } from './pieces.ts';
import { locateWhole } from './removals.ts';
import { named, type Replay } from './replay-state.ts';

export function replayReplacement(old: Logic, mine: Logic, replay: Replay): void {
  const { base, current, target, byVendor, draft, notes } = replay;
  const now =
    byVendor.forward.get(old) ??
    (isLiteral(old) ? locateList([old], replay)?.first : locateWhole(old, replay));
  const yours = `You changed ${named(base, old)} to ${named(current, mine)}`;
  if (!now) {
    if (
      literalsOf(target.logic).some((node) => node.key === mine.key && !byVendor.backward.has(node))
    )
      return notes.shared();
    throw new Clash(`${yours}, and the vendor removed or rewrote it.`);
  }
  if (
    now.key === mine.key ||
    now.parent?.children.some(({ key }) => key === mine.key && !byVendor.backward.has(now)) === true
  )
    return notes.shared();
  if (isLiteral(old)) locateList([old], replay);
  // What is not looked into may be a condition on the whole query.
  if (mine === current.logic && isLiteral(mine) && mine.expr.isLoose && now !== target.logic) {
    throw new Clash(`${yours}, and the vendor added to the query.`);
  }

  const isValue =
    isLiteral(old) &&
    isLiteral(mine) &&
    isLiteral(now) &&
    old.family === mine.family &&
    old.expr.scope !== undefined;
  if (isValue && mine.expr.key === now.expr.key && mine.match === now.match) return notes.shared();
  const isUnchanged = isValue
    ? old.expr.plain === now.expr.plain && old.match === now.match
    : old.key === now.key;
  if (!isUnchanged && !isLiteral(old)) {
    throw new Clash(`You regrouped or rewrote ${named(base, old)}, and the vendor changed it too.`);
  }
  if (!isUnchanged) throw new Clash(`${yours}, and the vendor to ${named(target, now)}.`);

  const rival = isLiteral(old) && (rivalBound(old, replay) ?? rivalDemand(old, now, replay));
  if (rival) throw new Clash(`${yours}, and the vendor added ${named(target, rival)}.`);

  const [from, to] = isValue ? [mine.expr, now.expr] : [clauseOf(mine), clauseOf(now)];
  if (to.scope && !isValue) throw new Clash(`${yours}, and the vendor added to that list.`);
  for (const term of now.terms) if (term.from < to.from || term.to > to.to) draft.remove(term);
  draft.replace(to, pieceFor(from, to, replay));
  notes.changed(named(base, old), named(current, mine));
}

/** A second bound on the same side would undo a changed one, or make it idle. */
function rivalBound(old: Literal, { newcomers }: Replay): Literal | undefined {
  const sideOf = ({ match, isNegated }: Literal): boolean | undefined =>
    /^[<>]/.test(match) ? match.startsWith('>') !== isNegated : undefined;
  if (sideOf(old) === undefined) return undefined;
  return [...newcomers.values()]
    .flat()
    .find((now) => now.field === old.field && now.key !== old.key && sideOf(now) === sideOf(old));
}

/** A second value that the field must have, beside the one that the user changed. */
function rivalDemand(old: Literal, { parent }: Logic, { byVendor }: Replay): Logic | undefined {
  if (old.isNegated || isRange(old) || !old.expr.scope || parent?.op !== 'and') return undefined;
  return parent.children.find(
    (node) =>
      !byVendor.backward.has(node) &&
      soleField(node) === soleField(old) &&
      !literalsOf(node).some(isRange),
  );
}

/** The smallest node that says it with its field. */
function clauseOf({ expr }: Logic): Expr {
  const chain = wrappersOf(expr);
  return chain.find(({ scope }) => !scope) ?? expr;
}
