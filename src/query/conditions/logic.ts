// What a condition means: and/or sets of single comparisons, with each negation moved onto the
// comparisons. Layout, order, brackets, repeats and De Morgan's laws make no difference here, and
// `f:(a or b)` is the same as `f:a or f:b`.
import { opAt, type Expr, type Junction, type Op, type Term } from './expr.ts';

interface Member {
  /** The same for nodes that mean the same. */
  readonly key: string;
  parent?: Group;
  /** Every term that stands for it, repeats included. */
  terms: Term[];
}

export interface Literal extends Member {
  readonly kind: 'literal';
  readonly expr: Term;
  readonly field: string;
  readonly match: string;
  readonly isNegated: boolean;
  /** The same for literals that can share a list. */
  readonly family: string;
  /** Filled in by `valueOf`. */
  value?: string;
}

export interface Group extends Member {
  readonly kind: 'group';
  readonly expr: Junction;
  readonly op: Op;
  /** At least two, all different, and none a group with the same operator. */
  readonly children: readonly Logic[];
}

export type Logic = Literal | Group;

const logics = new WeakMap<Expr, Logic>();

/** `root` is a whole condition. */
export function logicOf(root: Expr): Logic {
  let logic = logics.get(root);
  if (!logic) logics.set(root, (logic = build(root)));
  return logic;
}

function build(expr: Expr): Logic {
  if (expr.kind === 'term') return literalOf(expr);
  if (expr.kind !== 'junction') return build(expr.inner);
  const op = opAt(expr, expr.op);
  const distinct = new Map<string, Logic>();
  for (const item of expr.items) {
    for (const child of membersOf(build(item), op)) {
      const first = distinct.get(child.key);
      if (first) absorb(first, child);
      else distinct.set(child.key, child);
    }
  }
  const children = [...distinct.values()];
  if (children.length === 1 && children[0]) return children[0];
  const key = `${op}(${[...distinct.keys()].sort().join('\0')})`;
  const group: Group = {
    kind: 'group',
    key,
    expr,
    op,
    children,
    terms: children.flatMap(({ terms }) => terms),
  };
  for (const child of children) child.parent = group;
  return group;
}

function literalOf(term: Term): Literal {
  const field = term.scope?.field ?? term.subject ?? '';
  const match = term.scope?.match ?? '';
  const isNegated = term.isNegated === true;
  // The lengths keep the parts apart, whatever signs they have.
  const family = `${isNegated} ${field.length} ${field} ${match} `;
  const key = `${family}${term.key.length} ${term.key}`;
  return { kind: 'literal', key, expr: term, field, match, isNegated, family, terms: [term] };
}

/** A repeat goes wherever the first goes. */
function absorb(first: Logic, repeat: Logic): void {
  for (const term of repeat.terms) first.terms.push(term);
  if (first.kind !== 'group' || repeat.kind !== 'group') return;
  const byKey = new Map(first.children.map((child) => [child.key, child]));
  for (const child of repeat.children) absorb(byKey.get(child.key) ?? child, child);
}

/** Any node can be seen as a group: of itself alone, if it has another operator. */
export function membersOf(node: Logic, op: Op): readonly Logic[] {
  return node.kind === 'group' && node.op === op ? node.children : [node];
}

export function nodesOf(node: Logic): Logic[] {
  return node.kind === 'literal' ? [node] : [node, ...node.children.flatMap(nodesOf)];
}

export function literalsOf(node: Logic): Literal[] {
  const found: Literal[] = [];
  const visit = (each: Logic): void => {
    if (each.kind === 'literal') found.push(each);
    else each.children.forEach(visit);
  };
  visit(node);
  return found;
}

/** The operator of the smallest group that holds both. */
export function jointOf(a: Logic | undefined, b: Logic | undefined): string {
  const above = new Set<Logic>();
  for (let up = a?.parent; up; up = up.parent) above.add(up);
  for (let up = b?.parent; up; up = up.parent) if (above.has(up)) return up.op;
  return 'same';
}

export function isLiteral(node: Logic): node is Literal {
  return node.kind === 'literal';
}

/** The operator that joins the values of a list: any of `a`, `b`; none of `a`, `b`. */
export function listOp({ isNegated }: Literal): Op {
  return isNegated ? 'and' : 'or';
}

const defaults = new WeakMap<Group, boolean>();

/** Whether it is true of an event that has none of its values, as each part of an exclusion is. */
export function holdsByDefault(node: Logic): boolean {
  if (isLiteral(node)) return node.isNegated;
  const { op, children } = node;
  const holds =
    defaults.get(node) ??
    (op === 'and' ? children.every(holdsByDefault) : children.some(holdsByDefault));
  defaults.set(node, holds);
  return holds;
}

/** The one field that a node is about, with its sense; undefined if there are several. */
export function soleField(node: Logic): string | undefined {
  const fields = new Set(literalsOf(node).map(({ isNegated, field }) => `${isNegated} ${field}`));
  return fields.size === 1 ? [...fields][0] : undefined;
}

/** The same for columns that hold the same, under whatever name. */
export function contentOf({ field, expr }: Literal): string {
  return expr.scope?.formula ?? field;
}

/** A value such as `true` or `1` says nothing without its field. */
export function isPlainValue({ expr }: Literal): boolean {
  return /^(?:true|false|null|[*?]*|[\d.]{1,3})$/i.test(expr.plain);
}

/** Recognizes a value under another field name, operator or quoting. */
export function valueOf(literal: Literal): string {
  if (literal.value !== undefined) return literal.value;
  const field = isPlainValue(literal) ? literal.field.replace(/^\?/, '') : '';
  return (literal.value = `${literal.isNegated} ${field} ${literal.expr.plain}`);
}
