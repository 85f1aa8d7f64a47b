// What the engine needs to know of a language.
import type { LRParser } from '@lezer/lr';
import type { Expr } from '../conditions/expr.ts';
import type { KeyOf, Parse, Span, Syntax, SyntaxFault } from '../syntax.ts';

/** A part of a step. One that is absent has an empty span, at the place where it would stand. */
export interface Part extends Span {
  /** What explanations call it. */
  readonly name: string;
  /** A condition, or a list that merges like one. A part without is taken whole. */
  readonly expr?: Expr | undefined;
  /** The order of the list's items has a meaning. */
  readonly isOrdered?: boolean;
  /** The other parts mean something else when this one changes, as an event category does. */
  readonly isDefining?: boolean;
}

/** A query is a row of steps: the stages of a sequence, the commands of a pipeline. */
export interface Step extends Span {
  /** Only steps of one kind are versions of each other, and they have the same parts. */
  readonly kind: string;
  readonly parts: readonly Part[];
  readonly syntax: Syntax;
}

export interface Query extends Parse {
  readonly steps: readonly Step[];
}

export type Queries = Readonly<Record<'base' | 'current' | 'target', Query>>;

export interface Profile {
  readonly name: string;
  readonly parser: LRParser;
  readonly keyOf: KeyOf;
  readonly stepsOf: (parse: Parse) => Step[];
  /** What is invalid in a query although the grammar accepts it. */
  readonly faultIn?: (query: Query) => SyntaxFault | undefined;
  /** Operators are valid in upper case only. */
  readonly isUpperCase?: boolean;
  /** A negation after `or` needs brackets to mean what it says. */
  readonly bracketsNegations?: boolean;
  /** Steps of this kind only filter, so that two of them are one `and`. */
  readonly filterKind?: string;
  /** Why a query is not read in full, to be added to the explanation of a conflict. */
  readonly doubtIn?: (query: Query) => string | undefined;
  /** Why a merge is unsound in this language, though each of its parts merged. */
  readonly objectTo?: (merged: Query, queries: Queries) => string | undefined;
  readonly warningsOn?: (merged: Query, queries: Queries) => string[];
}

export const CONDITION = 'condition';

export function partOf(name: string, node: Span | undefined, after: Span): Part {
  return { name, from: node?.from ?? after.to, to: node?.to ?? after.to };
}

export function conditionPart(expr: Expr): Part {
  return { name: CONDITION, from: expr.from, to: expr.to, expr };
}
