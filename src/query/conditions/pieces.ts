// Respells a part of the user's condition for its place in the vendor's.
import { moved } from '../layout.ts';
import { indexAt, textOf } from '../syntax.ts';
import { spell, topOf, type Piece } from './draft.ts';
import { wrappersOf, type Expr, type Scope } from './expr.ts';
import type { Replay } from './replay-state.ts';
import { separatorAt, type Separator } from './separator.ts';

/** Whether a piece can stand beside a node: anywhere as a clause, but as bare values only in their like. */
export function fits(
  piece: Expr,
  beside: Expr,
  sameList: (a: Scope, b: Scope) => boolean,
): boolean {
  if (!beside.scope) return true;
  if (!piece.scope || !sameList(piece.scope, beside.scope)) return false;
  return (
    beside.scope.growth === 'operators' ||
    (piece.kind === 'term' && piece.isNegated === beside.isNegated)
  );
}

export function pieceFor(expr: Expr, beside: Expr, replay: Replay): Piece {
  const { parse } = replay.current;
  const separator = usersSeparator(expr, replay);
  const isClause = expr.scope !== undefined && beside.scope === undefined;
  let isNegated = expr.isNegated;
  let core = expr;
  // Under a negation of the vendor's, the user's own `not` is left off rather than doubled.
  if (!isClause && isNegated !== beside.isNegated && core.kind === 'not') {
    [core, isNegated] = [core.inner, !isNegated];
  }
  let piece: Piece = {
    print: (indent, end) => moved(parse, core, indent, end),
    top: topOf(core),
    separator,
  };
  if (isClause && expr.scope) {
    piece = asClause(piece, expr.scope, replay);
    isNegated = isNegated !== expr.scope.negates;
  }
  if (isNegated === beside.isNegated) return piece;
  const { print, top } = piece;
  const not = spell('not', replay.target, replay.profile);
  return {
    print: (...at) => (top ? `${not} (${print(...at)})` : `${not} ${print(...at)}`),
    top: 'not',
    separator,
  };
}

/** Puts some of a list's values behind the list's own field and operator. */
function asClause({ print, top, separator }: Piece, scope: Scope, { current }: Replay): Piece {
  const { inner } = scope;
  const head = textOf(current.parse, { from: scope.from, to: inner.from });
  const tail = textOf(current.parse, { from: inner.to, to: scope.to });
  const needsBrackets =
    inner.kind === 'brackets' && (top !== undefined || scope.growth !== 'operators');
  return {
    print: (...at) => head + (needsBrackets ? `(${print(...at)})` : print(...at)) + tail,
    separator,
  };
}

function usersSeparator(expr: Expr, { current }: Replay): Separator | undefined {
  const item = wrappersOf(expr).findLast(({ scope }) => scope === expr.scope) ?? expr;
  const { parent } = item;
  if (parent?.kind !== 'junction') return undefined;
  return separatorAt(current.parse, parent, Math.max(0, indexAt(parent.items, item.from) - 1));
}
