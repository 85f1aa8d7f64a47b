import type { Expr } from '../conditions/expr.ts';
import { quote } from '../../wording.ts';
import { parser } from '../grammars/lucene.grammar';
import { keyOfSpan, textOf, type Parse, type Syntax } from '../syntax.ts';
import { readValue, soleStep } from './kql.ts';
import type { Profile, Query } from './profile.ts';
import { readCondition, termOf } from './read-condition.ts';

const OPERATORS: Readonly<Record<string, string>> = { AndOp: 'AND', OrOp: 'OR', NotOp: 'NOT' };

export const lucene: Profile = {
  name: 'Lucene',
  parser: parser.configure({ strict: true }),
  keyOf: (name, text) => OPERATORS[name] ?? text,
  stepsOf: (parse) =>
    soleStep(parse, (top) => readCondition(parse, top, readLucene.bind(undefined, parse))),
  isUpperCase: true,
  bracketsNegations: true,
  doubtIn,
};

/**
 * Lucene marks each clause as required, optional or prohibited, without precedence. That agrees
 * with boolean logic only for a pure run of AND, or of OR without NOT. Lower-case `and` is a word.
 */
function isDoubtful({ name, children }: Syntax): boolean {
  const has = (...names: string[]): boolean => children.some((child) => names.includes(child.name));
  if (name === 'Or') return has('And', 'Not', 'Signed');
  if (name === 'Not') return has('Not', 'Signed');
  if (name === 'And') return has('Signed') || children.some(isDoubtfulNot);
  return name === 'Run' || name === 'Signed';
}

function isDoubtfulNot(node: Syntax): boolean {
  return node.name === 'Not' && isDoubtful(node);
}

function readLucene(parse: Parse, node: Syntax, read: (inner: Syntax) => Expr): Expr | undefined {
  if (isDoubtful(node)) return { ...termOf(parse, node), isLoose: true };
  if (node.name === 'Value') return readValue(parse, node);
  const [name, , values] = node.children;
  if (node.name !== 'Test' || !name || !values) return undefined;
  const { from, to } = node;
  const field = keyOfSpan(parse, name);
  return {
    kind: 'scope',
    from,
    to,
    field,
    match: ':',
    negates: false,
    inner: read(values),
    growth: 'operators',
  };
}

function firstDoubtful(node: Syntax): Syntax | undefined {
  return isDoubtful(node) ? node : node.children.map(firstDoubtful).find(Boolean);
}

function doubtIn(query: Query): string | undefined {
  const node = firstDoubtful(query.top);
  return (
    node &&
    `Lucene's operators leave the grouping of ${quote(textOf(query, node))} in doubt, so it is taken whole.`
  );
}
