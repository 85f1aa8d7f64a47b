// Replays the values and clauses that the user added.
import { groupBy } from '../../group-by.ts';
import { Clash } from '../clash.ts';
import { quote } from '../../wording.ts';
import { textOf } from '../syntax.ts';
import type { SetChange } from './align.ts';
import { isRange } from './covers.ts';
import { coversOf, termsOf, type Expr, type Op, type Scope } from './expr.ts';
import { candidatesOf, locateClause, locateList } from './locate.ts';
import {
  isLiteral,
  listOp,
  literalsOf,
  membersOf,
  soleField,
  type Literal,
  type Logic,
} from './logic.ts';
import { fits, pieceFor } from './pieces.ts';
import { canJoin, placeClause, placeInList } from './placement.ts';
import { named, type Replay, type Side } from './replay-state.ts';

export function replayAdditions(change: SetChange, replay: Replay): void {
  const { at, op, added, removed } = change;
  const families = groupBy(membersOf(at, op).filter(isLiteral), ({ family }) => family);
  const gone = new Set(removed);
  const isListed = new Map<Scope | undefined, boolean>();

  /** A value was added to a list of the base, unless the user wrote a new clause for it. */
  function joinsList(node: Logic): node is Literal {
    if (!isLiteral(node) || !node.expr.scope || !families.has(node.family)) return false;
    const { scope } = node.expr;
    if (!isListed.has(scope)) {
      const keepsValue = termsOf(scope).some((term) =>
        isOld(replay.current.literalOf.get(term), replay),
      );
      isListed.set(
        scope,
        keepsValue || families.get(node.family)?.every((old) => gone.has(old)) === true,
      );
    }
    return isListed.get(scope) === true;
  }

  for (const [family, values] of groupBy(added.filter(joinsList), (value) => value.family)) {
    addValues(values, families.get(family) ?? [], op, replay);
  }
  const clauses = added.filter((node) => !joinsList(node));
  if (clauses.length > 0) addClauses(clauses, change, replay);
}

function isOld(node: Logic | undefined, { byUser }: Replay): boolean {
  return node !== undefined && byUser.backward.has(node);
}

function addValues(
  values: readonly Literal[],
  anchors: readonly Literal[],
  op: Op,
  replay: Replay,
): void {
  const { current, draft, notes } = replay;
  const field = values[0]?.field ?? '';
  const list = locateList(anchors, replay) ?? sharedList(values, replay);
  if (!list)
    throw new Clash(
      `The vendor removed or rewrote the list of ${quote(field)} that you added ${quote(textOf(current.parse, values[0]?.expr ?? current.root))} to.`,
    );
  const { first, members } = list;
  if (members.length > 1 && first.parent?.op !== op) {
    throw new Clash(
      `The vendor changed how the values of ${quote(field)} are joined, in the list that you added to.`,
    );
  }
  const found = new Set(members);
  refuseOtherList(values, found, replay);
  const siblings =
    first.parent?.op === op
      ? first.parent.children.filter(isLiteral).filter(({ family }) => family === first.family)
      : [first];
  const present = new Set(siblings.map(({ expr }) => expr.key));
  for (const value of values) {
    if (present.has(value.expr.key)) {
      notes.shared();
      continue;
    }
    const [beside, isBefore] = placeInList(value, found, replay) ?? [
      (members.at(-1) ?? first).expr,
      false,
    ];
    if (!beside.scope || !canJoin(beside, op) || !fits(value.expr, beside, () => true)) {
      throw new Clash(
        `There is no list of ${quote(field)} left that could take ${named(current, value)}.`,
      );
    }
    draft.insert(beside, op, pieceFor(value.expr, beside, replay), isBefore);
    notes.addedValue(first.field, textOf(current.parse, value.expr));
  }
}

/** `f:a or f:(b or c)` is one list, until the vendor takes its two parts to different places. */
function refuseOtherList(
  values: readonly Literal[],
  found: ReadonlySet<Literal>,
  replay: Replay,
): void {
  const { current, byUser } = replay;
  for (const [scope, [value]] of groupBy(values, ({ expr }) => expr.scope)) {
    const heirs = (scope ? termsOf(scope) : []).flatMap((term) => {
      const old = byUser.backward.get(current.literalOf.get(term) ?? current.logic);
      return old && isLiteral(old) ? candidatesOf(old, replay) : [];
    });
    if (!value || heirs.length === 0 || heirs.some((heir) => found.has(heir))) continue;
    throw new Clash(
      `The vendor split the values of ${quote(value.field)}, so it is unclear where your ${named(current, value)} belongs.`,
    );
  }
}

/** Where both sides replaced a list's values, one that both added shows where the list is. */
function sharedList(
  values: readonly Literal[],
  { target, byVendor }: Replay,
): { members: Literal[]; first: Literal } | undefined {
  const keys = new Set(values.map(({ key }) => key));
  const members = literalsOf(target.logic).filter(
    (node) => keys.has(node.key) && !byVendor.backward.has(node),
  );
  return members[0] && members.length === keys.size ? { members, first: members[0] } : undefined;
}

function addClauses(clauses: readonly Logic[], { at, now, op }: SetChange, replay: Replay): void {
  const { base, current, target, draft, notes } = replay;
  // In `((a or yours) and c) or b`, yours would be written beside `b`, outside the brackets.
  if (at.parent?.op === op) {
    throw new Clash(
      `You put ${named(base, at)} into two new brackets, and the vendor changed the condition too.`,
    );
  }
  // A condition on the whole query holds however much the vendor rewrote it.
  const isOnWhole =
    now === current.logic &&
    (op === 'and' || (at === base.logic && membersOf(at, op).length === 1));
  const place = isOnWhole ? target.logic : locateClause(at, op, replay);
  if (op === 'or' && place === target.logic) refuseNewConditions(clauses, replay);
  if (isOnWhole && membersOf(place, 'or').length > 1) refuseLiftedBound(clauses, replay);

  const present = new Set(membersOf(place, op).map(({ key }) => key));
  const missing = clauses.filter(({ key }) => !present.has(key));
  if (missing.length < clauses.length) notes.shared();
  refuseRivals(missing, membersOf(place, op), op, replay);

  for (const piece of coversOf(missing.flatMap(({ terms }) => terms))) {
    const [beside, isBefore] = placeClause(piece, place, op, replay);
    draft.insert(beside, op, pieceFor(piece, beside, replay), isBefore);
    notes.addedClause(nounFor(piece, op, replay), named(current, { expr: piece }));
  }
}

function nounFor(piece: Expr, op: Op, { noun }: Replay): string {
  const isNegative = termsOf(piece).some(({ isNegated }) => isNegated);
  if (op === 'and' && piece.isNegated && isNegative) return 'exclusion of';
  if (op === 'and') return noun ?? (isNegative ? 'exclusion' : 'condition');
  return isNegative ? 'condition' : 'alternative';
}

/** `(all) or yours` and `(all) and theirs` can be nested either way. */
function refuseNewConditions(
  clauses: readonly Logic[],
  { base, current, target, byVendor }: Replay,
): void {
  const families = new Set(literalsOf(base.logic).map(({ family }) => family));
  const condition = membersOf(target.logic, 'and').find(
    (node) =>
      !byVendor.backward.has(node) &&
      !(
        isLiteral(node) &&
        families.has(node.family) &&
        sharesList(node, target, byVendor.backward)
      ),
  );
  if (!condition || !clauses[0] || membersOf(target.logic, 'or').length > 1) return;
  throw new Clash(
    `It is unclear whether the vendor's new ${named(target, condition)} should also apply to your alternative ${named(current, clauses[0])}.`,
  );
}

/** A changed bound in the one alternative that the user kept looks like a condition on them all. */
function refuseLiftedBound(clauses: readonly Logic[], { base, current, byUser }: Replay): void {
  const gone = literalsOf(base.logic).filter((old) => !byUser.forward.has(old) && isRange(old));
  const families = new Set(gone.map(({ family }) => family));
  const bound = clauses.find((node) => isLiteral(node) && families.has(node.family));
  if (!bound) return;
  throw new Clash(
    `It is unclear whether your ${named(current, bound)} should apply to each of the vendor's alternatives.`,
  );
}

function sharesList({ expr }: Literal, side: Side, old: ReadonlyMap<Logic, Logic>): boolean {
  return termsOf(expr.scope ?? expr).some((term) =>
    old.has(side.literalOf.get(term) ?? side.logic),
  );
}

/** Two new demands on one field, such as `os:linux` and `os:windows`, may leave no event that meets both. */
function refuseRivals(
  clauses: readonly Logic[],
  members: readonly Logic[],
  op: Op,
  replay: Replay,
): void {
  const { byVendor, usersKeys, current, target } = replay;
  const isNew = (node: Logic): boolean =>
    byVendor.backward.get(node)?.key !== node.key &&
    !literalsOf(node).every(({ key }) => usersKeys.has(key));
  const demand = (node: Logic): string | undefined => {
    const [first] = literalsOf(node);
    return first && first.field !== '' && listOp(first) !== op ? soleField(node) : undefined;
  };
  const rivals = new Map(
    members
      .filter((node) => !byVendor.backward.has(node) && isNew(node))
      .map((node) => [demand(node), node]),
  );
  const opposites = new Map(
    members
      .filter(isLiteral)
      .filter(isNew)
      .map((node) => [claimOf(node, !node.isNegated), node]),
  );
  for (const clause of clauses) {
    const rival =
      (demand(clause) !== undefined && rivals.get(demand(clause))) ||
      (isLiteral(clause) && opposites.get(claimOf(clause, clause.isNegated)));
    if (rival)
      throw new Clash(
        `You added ${named(current, clause)} and the vendor ${named(target, rival)}, which may not hold together.`,
      );
  }
}

function claimOf({ field, expr }: Literal, isNegated: boolean): string {
  return `${isNegated} ${field} ${expr.plain}`;
}
