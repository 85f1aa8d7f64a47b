// A condition as it is written, in any of the languages. Every node knows its place in the text.
import type { Parse, Span } from '../syntax.ts';

export type Op = 'and' | 'or';

function opposite(op: Op): Op {
  return op === 'and' ? 'or' : 'and';
}

/** Filled in by `link`. */
interface Placed extends Span {
  parent?: Expr;
  /** Whether an odd number of negations stand around this node. */
  isNegated?: boolean;
  /** The comparison whose values this node is among. */
  scope?: Scope;
}

export interface Junction extends Placed {
  readonly kind: 'junction';
  readonly op: Op;
  readonly items: readonly Expr[];
  /** The operators or commas between the items. */
  readonly joints: readonly Span[];
  /** Joined by commas. Such a list may have one item. */
  readonly isList: boolean;
}

export interface Wrapper extends Placed {
  readonly kind: 'not' | 'brackets';
  readonly inner: Expr;
}

/** A field that is compared with one value or several: `f:(a or b)`, `f not in (a, b)`, `f > 1`. */
export interface Scope extends Placed {
  readonly kind: 'scope';
  readonly field: string;
  /** What a computed column holds, whatever it is called. The language's profile fills it in. */
  formula?: string | undefined;
  /** How it compares. The same for operators that differ only in how many values they take. */
  readonly match: string;
  /** Whether the operator itself negates, as `!=` does. */
  readonly negates: boolean;
  readonly inner: Expr;
  /** How a single value becomes several: by operators, or in a list after this operator. */
  readonly growth?:
    'operators' | { readonly operator: Span; readonly spelling: string } | undefined;
}

/** A value within a scope; outside one, a condition that is not looked into. */
export interface Term extends Placed {
  readonly kind: 'term';
  readonly key: string;
  /** Without quotes and escapes. */
  readonly plain: string;
  /** What a term outside a scope is about, such as the column that it assigns. */
  readonly subject?: string | undefined;
  /** Needs brackets to stand beside an operator. */
  readonly isLoose?: boolean;
}

export type Expr = Junction | Wrapper | Scope | Term;

/** A condition, with the query that it stands in. */
export interface Condition {
  readonly parse: Parse;
  readonly root: Expr;
}

function childrenOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'term') return [];
  return expr.kind === 'junction' ? expr.items : [expr.inner];
}

export function link(expr: Expr): Expr {
  const negates = expr.kind === 'not' || (expr.kind === 'scope' && expr.negates);
  expr.isNegated ??= false;
  for (const child of childrenOf(expr)) {
    child.parent = expr;
    child.isNegated = expr.isNegated !== negates;
    child.scope = expr.kind === 'scope' ? expr : expr.scope;
    link(child);
  }
  return expr;
}

/** The operator that has the effect of `op` at this place, or the effect of one written there. */
export function opAt({ isNegated }: Expr, op: Op): Op {
  return isNegated ? opposite(op) : op;
}

export function scopesOf(expr: Expr): Scope[] {
  return expr.kind === 'scope' ? [expr] : childrenOf(expr).flatMap(scopesOf);
}

/** About how many characters the keys of logic.ts take: each group repeats those of its members. */
export function weightOf(expr: Expr, depth = 1): number {
  if (expr.kind === 'term') return depth * (20 + (expr.scope?.field.length ?? 0) + expr.key.length);
  if (expr.kind !== 'junction') return weightOf(expr.inner, depth);
  return expr.items.reduce((sum, item) => sum + weightOf(item, depth + 1), 0);
}

export function termsOf(expr: Expr): Term[] {
  const found: Term[] = [];
  const visit = (node: Expr): void => {
    if (node.kind === 'term') found.push(node);
    else childrenOf(node).forEach(visit);
  };
  visit(expr);
  return found;
}

/** The node, then each node around it that holds nothing else. */
export function wrappersOf(expr: Expr): Expr[] {
  const chain = [expr];
  for (let up = expr.parent; up && childrenOf(up).length === 1; up = up.parent) chain.push(up);
  return chain;
}

/** The largest nodes that hold only these terms, in the order of the text. */
export function coversOf(
  terms: Iterable<Term>,
  canCover: (expr: Expr) => boolean = () => true,
): Expr[] {
  const covers = new Set<Expr>();
  const counts = new Map<Expr, number>();
  function cover(expr: Expr): void {
    covers.add(expr);
    const { parent } = expr;
    if (!parent || !canCover(parent)) return;
    counts.set(parent, (counts.get(parent) ?? 0) + 1);
    if (counts.get(parent) !== childrenOf(parent).length) return;
    for (const child of childrenOf(parent)) covers.delete(child);
    cover(parent);
  }
  for (const term of new Set(terms)) cover(term);
  return [...covers].sort((a, b) => a.from - b.from);
}
