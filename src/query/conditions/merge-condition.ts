// Replays the user's edits of one condition on the vendor's version of it.
import { groupBy } from '../../group-by.ts';
import { Clash, type Budget } from '../clash.ts';
import type { Notes } from '../explain.ts';
import type { Profile } from '../languages/profile.ts';
import type { Splice } from '../layout.ts';
import { quote } from '../../wording.ts';
import { replayAdditions } from './additions.ts';
import { align, type Alignment, type SetChange } from './align.ts';
import { Draft } from './draft.ts';
import { termsOf, type Condition, type Term } from './expr.ts';
import {
  holdsByDefault,
  isLiteral,
  literalsOf,
  logicOf,
  valueOf,
  type Literal,
  type Logic,
} from './logic.ts';
import { replayRemovals } from './removals.ts';
import { replayReplacement } from './replacements.ts';
import type { Replay, Side } from './replay-state.ts';
import { refuseLostGuard, refuseSwappedPartner, refuseWiderTwin } from './surroundings.ts';

export interface Context {
  readonly profile: Profile;
  readonly notes: Notes;
  readonly budget: Budget;
}

function sideOf(condition: Condition): Side {
  const logic = logicOf(condition.root);
  const literalOf = new Map<Term, Literal>();
  for (const literal of literalsOf(logic)) {
    for (const term of literal.terms) literalOf.set(term, literal);
  }
  return { ...condition, logic, literalOf };
}

function broughtIn({ logic }: Side, { backward }: Alignment): Literal[] {
  return literalsOf(logic).filter((literal) => backward.get(literal)?.key !== literal.key);
}

export function mergeCondition(
  versions: Readonly<Record<'base' | 'current' | 'target', Condition>>,
  context: Context,
  noun?: string,
): Splice[] {
  const [base, current, target] = [
    sideOf(versions.base),
    sideOf(versions.current),
    sideOf(versions.target),
  ];
  if (current.logic.key === base.logic.key) return [];
  if (current.logic.key === target.logic.key) {
    context.notes.shared();
    return [];
  }
  const byUser = align(base.logic, current.logic, context.budget, false);
  const byVendor = align(base.logic, target.logic, context.budget, true);
  const replay: Replay = {
    ...context,
    noun,
    base,
    current,
    target,
    byUser,
    byVendor,
    newcomers: groupBy(
      literalsOf(target.logic).filter((literal) => !byVendor.backward.has(literal)),
      valueOf,
    ),
    usersKeys: new Set(broughtIn(current, byUser).map(({ key }) => key)),
    draft: new Draft(target, context.profile),
  };

  // Each edit may look through both conditions.
  context.budget.spend(
    (byUser.replacements.length + byUser.changes.length) *
      (base.literalOf.size + target.literalOf.size),
  );
  for (const [old, now] of byUser.replacements) {
    replayReplacement(old, now, replay);
    refuseLostGuard(old, replay);
    refuseSwappedPartner(old, replay);
  }
  for (const change of byUser.changes) {
    const removed = change.removed.length > 0 ? replayRemovals(change, replay) : [];
    replayAdditions(change, replay);
    refuseEmptied(removed, change, replay);
    if (change.op === 'and' && change.added.length > 0) refuseLostGuard(change.at, replay);
    if (change.op === 'or' && removed.length > 0) {
      refuseLostGuard(change.removed.find(holdsByDefault) ?? change.at, replay);
    }
    refuseSwappedPartner(change.at, replay);
    refuseWiderTwin(change, replay);
  }
  warnOfCancelled(replay);
  warnOfOldNames(replay);
  return replay.draft.splices();
}

/** Each side may remove a part of a group or list, and the two together all of it. */
function refuseEmptied(
  removed: readonly Logic[],
  { removed: olds, added }: SetChange,
  { draft, byUser }: Replay,
): void {
  const gone = new Set(olds);
  const survivors =
    olds[0]?.parent?.children.filter((node) => !gone.has(node) && byUser.forward.has(node)) ?? [];
  const keptFamilies = new Set(survivors.filter(isLiteral).map(({ family }) => family));
  const isGone = ({ terms }: Logic): boolean => terms.every((term) => draft.isGone(term));
  for (const [group, nodes] of groupBy(removed, ({ parent }) => parent)) {
    if (!group) continue;
    const left = new Set(
      group.children
        .filter((node) => !isGone(node))
        .filter(isLiteral)
        .map(({ family }) => family),
    );
    const emptied = nodes
      .filter(isLiteral)
      .find(({ family, expr }) => expr.scope && keptFamilies.has(family) && !left.has(family));
    if (emptied)
      throw new Clash(
        `Your removals and the vendor's together would empty the list of ${quote(emptied.field)}.`,
      );
    // What another edit joined to the group from outside does not fill it.
    const isEmpty =
      added.length > 0
        ? draft.isGone(group.expr)
        : group.terms.every((term) => draft.isRemoved(term));
    if (isEmpty && survivors.length > 0) {
      throw new Clash("Your removals and the vendor's together would empty a clause.");
    }
  }
}

/** An exclusion of one side wins over the other's new value, which the user may not expect. */
function warnOfCancelled({ current, target, byUser, byVendor, notes }: Replay): void {
  const claim = ({ field, expr }: Literal): string => `${field} ${expr.plain.toLowerCase()}`;
  const mine = groupBy(broughtIn(current, byUser), claim);
  for (const literal of broughtIn(target, byVendor)) {
    if (
      !literal.expr.scope ||
      !mine.get(claim(literal))?.some(({ isNegated }) => isNegated !== literal.isNegated)
    )
      continue;
    const what = `${quote(literal.expr.plain)} in ${quote(literal.field)}`;
    notes.warn(
      literal.isNegated
        ? `The vendor now excludes ${what}, which you look for.`
        : `The vendor now looks for ${what}, which you exclude.`,
    );
  }
}

/** A new clause of the user's keeps its field names, even one that the vendor has given up. */
function warnOfOldNames({ current, target, byUser, byVendor, notes }: Replay): void {
  const inUse = new Set(literalsOf(target.logic).map(({ field }) => field));
  const renames = new Map<string, string>();
  for (const [old, now] of byVendor.replacements) {
    if (!isLiteral(old) || !isLiteral(now) || valueOf(old) !== valueOf(now)) continue;
    if (!inUse.has(old.field) && now.field !== `?${old.field}`) renames.set(old.field, now.field);
  }
  for (const [scope, literals] of groupBy(broughtIn(current, byUser), ({ expr }) => expr.scope)) {
    const name = scope && renames.get(scope.field);
    if (
      !name ||
      termsOf(scope).length > literals.length ||
      literals.some((node) => byUser.backward.has(node))
    )
      continue;
    notes.warn(
      `The vendor now tests ${quote(name)} where your own clause still tests ${quote(scope.field)}.`,
    );
  }
}
