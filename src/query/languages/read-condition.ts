// From the nodes that all four grammars share to a condition.
import { link, type Expr, type Junction, type Op, type Term } from '../conditions/expr.ts';
import { keyOfSpan, type Parse, type Syntax } from '../syntax.ts';

/** Reads a node that is special to a language. `read` reads the nodes within it. */
export type ReadOwn = (node: Syntax, read: (inner: Syntax) => Expr) => Expr | undefined;

export function readCondition(parse: Parse, top: Syntax, readOwn: ReadOwn): Expr {
  function read(node: Syntax): Expr {
    const own = readOwn(node, read);
    if (own) return own;
    const { name, from, to, children } = node;
    const last = children.at(-1);
    if (name === 'Or' || name === 'And') {
      return { ...junctionOf(children, name === 'Or' ? 'or' : 'and', read), isList: false };
    }
    if (last && (name === 'Not' || name === 'Brackets')) {
      return { kind: name === 'Not' ? 'not' : 'brackets', from, to, inner: read(last) };
    }
    return termOf(parse, node);
  }
  return link(read(top));
}

/** `nodes` are items and the commas between them. */
export function junctionOf(
  nodes: readonly Syntax[],
  op: Op,
  read: (item: Syntax) => Expr,
): Junction {
  return {
    kind: 'junction',
    from: nodes[0]?.from ?? 0,
    to: nodes.at(-1)?.to ?? 0,
    op,
    items: nodes.filter((_, index) => index % 2 === 0).map((item) => read(item)),
    joints: nodes.filter((_, index) => index % 2 === 1),
    isList: true,
  };
}

export function termOf(parse: Parse, node: Syntax, subject?: string): Term {
  const key = keyOfSpan(parse, node);
  const plain = /^"[^]*"$/.test(key) ? key.slice(1, -1) : key;
  return { kind: 'term', from: node.from, to: node.to, key, plain, subject };
}
