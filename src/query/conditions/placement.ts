// Chooses the neighbour that a new value or clause is written beside.
import { Clash } from '../clash.ts';
import { indexAt } from '../syntax.ts';
import { opAt, termsOf, wrappersOf, type Expr, type Op, type Scope } from './expr.ts';
import { isLiteral, type Literal, type Logic } from './logic.ts';
import { fits } from './pieces.ts';
import { named, type Replay } from './replay-state.ts';

/** A value that the user put first or last stays so; any other follows its neighbour. */
export function placeInList(
  value: Literal,
  members: ReadonlySet<Literal>,
  replay: Replay,
): [Expr, boolean] | undefined {
  const { parent } = value.expr;
  if (parent?.kind !== 'junction') return undefined;
  const index = indexAt(parent.items, value.expr.from);
  const nearest = (step: number): Literal | undefined => {
    for (let at = index + step; at >= 0 && at < parent.items.length; at += step) {
      replay.budget.spend(1);
      const item = parent.items[at];
      const found =
        item?.kind === 'term' ? inTarget(replay.current.literalOf.get(item), replay) : undefined;
      if (found && isLiteral(found) && members.has(found)) return found;
    }
    return undefined;
  };
  const [after, before] = [nearest(1), nearest(-1)];
  if (!before) return after && [after.expr, true];
  const list = before.expr.parent;
  const isList =
    list?.kind === 'junction' && list.scope && opAt(list, list.op) === opAt(parent, parent.op);
  const last = isList ? list.items.at(-1) : undefined;
  return [after || !last ? before.expr : last, false];
}

function inTarget(node: Logic | undefined, { byUser, byVendor }: Replay): Logic | undefined {
  const old = node && byUser.backward.get(node);
  return old && byVendor.forward.get(old);
}

/** Commas can only mean `or`, and some comparisons take one value only. */
export function canJoin(beside: Expr, op: Op): boolean {
  const { scope, parent } = beside;
  if (parent?.kind === 'junction' && parent.op === opAt(beside, op)) return true;
  if (!scope || scope.growth === 'operators') return true;
  return scope.growth !== undefined && opAt(beside, op) === 'or';
}

/** The node to put a clause beside, and whether it goes before that node. */
export function placeClause(piece: Expr, place: Logic, op: Op, replay: Replay): [Expr, boolean] {
  const sameList = (a: Scope, b: Scope): boolean =>
    a.match === b.match && (a.field === b.field || isRenamed(a, b, replay));
  const suits = (beside: Expr): boolean => fits(piece, beside, sameList) && canJoin(beside, op);
  const joins = (beside: Expr): boolean =>
    beside.parent?.kind === 'junction' && opAt(beside, beside.parent.op) === op;

  const near = besideNeighbour(
    piece,
    place,
    replay,
    (beside) =>
      joins(beside) &&
      suits(beside) &&
      beside.isNegated === piece.isNegated &&
      !beside.scope === !piece.scope,
  );
  if (near) return near;
  const last = place.kind === 'group' && place.op === op ? place.expr.items.slice(-1) : [];
  const around = wrappersOf(place.expr);
  const options = [
    ...last,
    ...around.filter(joins),
    ...(piece.scope ? around : around.toReversed()),
  ].filter(suits);
  const beside = options.find(({ isNegated }) => isNegated === piece.isNegated) ?? options[0];
  if (beside) return [beside, false];
  throw new Clash(
    `Your ${named(replay.current, { expr: piece })} has no place within the vendor's ${named(replay.target, place)}.`,
  );
}

function isRenamed(mine: Scope, theirs: Scope, replay: Replay): boolean {
  return termsOf(mine).some(
    (term) => inTarget(replay.current.literalOf.get(term), replay)?.expr.scope === theirs,
  );
}

/** Next to what stood next to it in the user's query; at the end of the vendor's, if it was last. */
function besideNeighbour(
  piece: Expr,
  place: Logic,
  replay: Replay,
  suits: (beside: Expr) => boolean,
): [Expr, boolean] | undefined {
  const { parent } = piece;
  if (parent?.kind !== 'junction') return undefined;
  const index = indexAt(parent.items, piece.from);
  const nearest = (step: number): Expr | undefined => {
    for (let at = index + step; at >= 0 && at < parent.items.length; at += step) {
      const terms = termsOf(parent.items[at] ?? piece);
      replay.budget.spend(terms.length);
      for (const term of terms) {
        let member = inTarget(replay.current.literalOf.get(term), replay);
        while (member && member.parent !== place) member = member.parent;
        const options = member ? ancestorsWithin(member.expr, place.expr).filter(suits) : [];
        const found = isOutermost(parent) ? options.at(-1) : options[0];
        if (found) return found;
      }
    }
    return undefined;
  };
  const [after, before] = [nearest(1), nearest(-1)];
  if (!before) return after && [after, true];
  return [
    after || before.parent?.kind !== 'junction' ? before : (before.parent.items.at(-1) ?? before),
    false,
  ];
}

/** Whether a junction is not just a bracketed part of a larger one with the same effect. */
function isOutermost(junction: Expr & { op: Op }): boolean {
  const outer = wrappersOf(junction).at(-1)?.parent;
  return outer?.kind !== 'junction' || opAt(outer, outer.op) !== opAt(junction, junction.op);
}

function ancestorsWithin(expr: Expr, outer: Expr): Expr[] {
  const chain: Expr[] = [];
  for (let up: Expr | undefined = expr; up && up !== outer; up = up.parent) chain.push(up);
  return chain;
}
