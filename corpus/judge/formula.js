// A condition is a tree of `and`, `or`, `not` and lists. Each value of a list is one atom, and
// `f == x` is a list of one. A value is { text, key }: as spelled without quotes, and as compared.
import { Doubt } from './doubt.js';
import { is, split } from './tokens.js';

export function join(op, items) {
  return items.length === 1 ? items[0] : { op, items };
}

export function not(item) {
  return { op: 'not', items: [item] };
}

/** `between` is how the values combine: KQL has lists of `and`. */
export function list(field, test, values, between = 'or') {
  return { op: 'list', field, test, values, between };
}

/** Reads what the four languages share. `readLeaf` gets the tokens between the connectives. */
export function readFormula(items, readLeaf, combine = join) {
  if (items.length === 0) throw new Doubt('a missing condition');
  const read = (part) => readFormula(part, readLeaf, combine);
  for (const op of ['or', 'and']) {
    const parts = split(items, op);
    if (parts.length > 1) return combine(op, parts.map(read));
  }
  if (is(items[0], 'not')) return not(read(items.slice(1)));
  if (items.length === 1 && is(items[0], '(')) return read(items[0].items);
  return readLeaf(items);
}

export function conjuncts(node) {
  return node.op === 'and' ? node.items.flatMap(conjuncts) : [node];
}

export function listsIn(node) {
  return node.op === 'list' ? [node] : node.items.flatMap(listsIn);
}
