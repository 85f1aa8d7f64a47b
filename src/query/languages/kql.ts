import type { Expr, Term } from '../conditions/expr.ts';
import { parser } from '../grammars/kql.grammar';
import { descendantsOf, keyOfSpan, textOf, type Parse, type Syntax } from '../syntax.ts';
import { conditionPart, type Profile, type Step } from './profile.ts';
import { readCondition, termOf } from './read-condition.ts';

const OPERATORS = new Set(['AndOp', 'OrOp', 'NotOp']);

/** Quotes make a phrase of several words, and turn wildcards off. One word is the same without. */
const ONE_WORD = /^\w+(?:(?<=[a-z])\.[a-z]\w*)*$/i;

export const kql: Profile = {
  name: 'KQL',
  parser: parser.configure({ strict: true }),
  keyOf: (name, text) => (OPERATORS.has(name) ? text.toLowerCase() : text),
  stepsOf: (parse) =>
    soleStep(parse, (top) => readCondition(parse, top, readKql.bind(undefined, parse))),
};

/** A query that is one condition. An empty one has no step. */
export function soleStep({ top }: Parse, read: (node: Syntax) => Expr): Step[] {
  return top.children.map((syntax) => {
    const { from, to } = syntax;
    return { kind: 'query', from, to, syntax, parts: [conditionPart(read(syntax))] };
  });
}

function readKql(parse: Parse, node: Syntax, read: (inner: Syntax) => Expr): Expr | undefined {
  if (node.name === 'Value') return readValue(parse, node);
  const [name, operator, values] = node.children;
  if (!name || !operator || !values) return undefined;
  if (node.name === 'Nested') return readNested(parse, node, name);
  if (node.name !== 'Test') return undefined;
  const match = textOf(parse, operator);
  const { key, plain } = readValue(parse, name);
  return {
    kind: 'scope',
    from: node.from,
    to: node.to,
    // A star is a wildcard only where it is neither quoted nor escaped.
    field: plain.includes('*') ? key : plain,
    match,
    negates: false,
    inner: read(values),
    growth: match === ':' ? 'operators' : undefined,
  };
}

/** Its tokens do not show the white space within a value, so an unusual one keeps the whole text. */
function readNested(parse: Parse, node: Syntax, name: Syntax): Term {
  const term = termOf(parse, node, keyOfSpan(parse, name));
  const isSpaced = descendantsOf(node, 'Value').some(
    (value) => textOf(parse, value) !== keyOfSpan(parse, value),
  );
  return isSpaced ? { ...term, key: textOf(parse, node) } : term;
}

/** White space between the words of an unquoted value is part of it. */
export function readValue(parse: Parse, node: Syntax): Term {
  const text = textOf(parse, node);
  const isQuoted = /^"[^]*"$/.test(text);
  const plain = (isQuoted ? text.slice(1, -1) : text).replace(/\\([^trnu])/g, '$1');
  const key = ONE_WORD.test(plain) && plain !== 'null' && !text.includes('\\') ? plain : text;
  return { kind: 'term', from: node.from, to: node.to, key, plain };
}
