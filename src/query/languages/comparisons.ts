// The comparisons and tokens that EQL and ES|QL spell alike.
import type { Expr, Scope } from '../conditions/expr.ts';
import { childOf, descendantsOf, keyOfSpan, textOf, type Parse, type Syntax } from '../syntax.ts';
import { junctionOf, readCondition, termOf } from './read-condition.ts';

/** Operators that compare as another does. */
const SAME_AS: Readonly<Record<string, string>> = { in: '==', '!=': '==' };
const LIST_OPERATORS: Readonly<Record<string, string>> = { '==': 'in', '!=': 'not in' };

/** Functions whose further arguments are a list of values for the first. */
const LIST_FUNCTIONS = new Set(['cidrmatch', 'cidr_match', 'wildcard']);

const CASELESS = new Set([
  'AndOp',
  'OrOp',
  'NotOp',
  'Keyword',
  'Command',
  'Constant',
  'Function',
  'Unit',
  'Type',
]);

const MILLISECONDS: Readonly<Record<string, number>> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** Without its backticks, any other name would be a number or a constant. */
const NEEDLESS_TICKS = /`(?!(?:true|false|null)`)([a-z_]\w*)`/gi;

export function keyOfToken(name: string, text: string): string {
  if (CASELESS.has(name)) return text.toLowerCase();
  if (name === 'Duration')
    return `${Number.parseInt(text, 10) * (MILLISECONDS[text.replace(/^[\d ]+/, '')] ?? 1)}ms`;
  if (name !== 'String') return text.includes('`') ? text.replace(NEEDLESS_TICKS, '$1') : text;
  return text.startsWith('"""') ? `"${text.slice(3, -3).replace(/["\\]/g, '\\$&')}"` : text;
}

export interface Dialect {
  /** Operators, beside `in`, that take a list as well as one value. */
  readonly lookups: ReadonlySet<string>;
  /** Operators that are another spelling of one. */
  readonly aliases?: Readonly<Record<string, string>>;
}

export function readComparisons(parse: Parse, top: Syntax, dialect: Dialect): Expr {
  return readCondition(parse, top, (node) => {
    if (node.name === 'Test') return readTest(parse, node, dialect);
    return node.name === 'Call' ? readCall(parse, node) : undefined;
  });
}

function readTest(
  parse: Parse,
  { from, to, children }: Syntax,
  dialect: Dialect,
): Scope | undefined {
  const [left, operator, right] = children;
  if (!left || !operator || !right) return undefined;
  const words = keyOfSpan(parse, operator).split(' ');
  const verb = words.find((word) => word !== 'not') ?? '';
  const isList = right.name === 'List';
  // `== null` asks whether the field is missing. In a list, `null` matches nothing.
  const isNull = right.name === 'Constant' && keyOfSpan(parse, right) === 'null';
  const match = SAME_AS[verb] ?? dialect.aliases?.[verb] ?? verb;
  const spelling = dialect.lookups.has(verb) ? textOf(parse, operator) : LIST_OPERATORS[verb];
  return {
    kind: 'scope',
    from,
    to,
    field: fieldOf(parse, left),
    match: isNull && match === '==' ? '== null' : match,
    negates: verb === '!=' || words.includes('not'),
    inner: isList ? readList(parse, right) : termOf(parse, right),
    growth: spelling === undefined || isList || isNull ? undefined : { operator, spelling },
  };
}

function readList(parse: Parse, { from, to, children }: Syntax): Expr {
  const inner = junctionOf(children, 'or', (item) => termOf(parse, item));
  return { kind: 'brackets', from, to, inner };
}

/** A field or an expression, spaced as people write it: `concat(a, " ,")`. */
function fieldOf(parse: Parse, node: Syntax): string {
  return keyOfSpan(parse, node).replace(/("(?:[^"\\]|\\[^])*"|`[^`]*`)| (?=[(),])|(?<=\() /g, '$1');
}

function readCall(parse: Parse, node: Syntax): Expr {
  const name = keyOfSpan(parse, childOf(node, 'Function') ?? node);
  const [, first, , ...values] = node.children;
  if (first && values.length > 0 && LIST_FUNCTIONS.has(name)) {
    const inner = junctionOf(values, 'or', (item) => termOf(parse, item));
    const field = keyOfSpan(parse, first);
    return {
      kind: 'scope',
      from: node.from,
      to: node.to,
      field,
      match: name,
      negates: false,
      inner,
    };
  }
  const [field] = descendantsOf(node, 'Field');
  return termOf(parse, node, `${name}(${field ? keyOfSpan(parse, field) : ''})`);
}
