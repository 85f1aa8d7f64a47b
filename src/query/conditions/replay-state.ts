// What replaying the user's edits on the vendor's condition works with.
import type { Budget } from '../clash.ts';
import type { Notes } from '../explain.ts';
import type { Profile } from '../languages/profile.ts';
import { quote } from '../../wording.ts';
import { textOf } from '../syntax.ts';
import type { Alignment } from './align.ts';
import type { Draft } from './draft.ts';
import { wrappersOf, type Condition, type Expr, type Term } from './expr.ts';
import type { Literal, Logic } from './logic.ts';

export interface Side extends Condition {
  readonly logic: Logic;
  readonly literalOf: ReadonlyMap<Term, Literal>;
}

export interface Replay {
  readonly base: Side;
  readonly current: Side;
  readonly target: Side;
  readonly byUser: Alignment;
  readonly byVendor: Alignment;
  /** The target's literals that are not the base's where they stand, by `valueOf`. */
  readonly newcomers: ReadonlyMap<string, readonly Literal[]>;
  /** The keys of the literals that the user brought in. */
  readonly usersKeys: ReadonlySet<string>;
  /** What explanations call a member of the list, if this is no condition. */
  readonly noun?: string | undefined;
  readonly draft: Draft;
  readonly profile: Profile;
  readonly notes: Notes;
  readonly budget: Budget;
}

/** A node in its author's words. A single value is named with its field. */
export function named(side: Condition, { expr }: { expr: Expr }): string {
  const outer = wrappersOf(expr).at(-1) ?? expr;
  const text = quote(textOf(side.parse, outer));
  return outer.scope ? `${text} in ${quote(outer.scope.field)}` : text;
}

/** `in` compares as `==` does, but its author would not call it so. */
export function operatorOf({ match, expr }: Literal): string {
  return quote(match === '==' && expr.parent?.kind === 'junction' ? 'in' : match);
}
