import { quote } from '../../wording.ts';
import { link, type Expr, type Op } from '../conditions/expr.ts';
import { parser } from '../grammars/esql.grammar';
import {
  childOf,
  indexAt,
  keyOfSpan,
  type Parse,
  type Syntax,
  type SyntaxFault,
} from '../syntax.ts';
import { keyOfToken, readComparisons } from './comparisons.ts';
import { columnObjection, columnWarnings, lateSearchObjection } from './esql-checks.ts';
import { markFormulas } from './esql-columns.ts';
import {
  conditionPart,
  partOf,
  type Part,
  type Profile,
  type Queries,
  type Query,
  type Step,
} from './profile.ts';
import { junctionOf, termOf } from './read-condition.ts';

const DIALECT = { lookups: new Set(['like', 'rlike']) };

export const esql: Profile = {
  name: 'ES|QL',
  parser: parser.configure({ strict: true }),
  keyOf: keyOfToken,
  stepsOf(parse) {
    const steps = parse.top.children.map((node) => stepOf(parse, node));
    markFormulas({ ...parse, steps });
    return steps;
  },
  faultIn,
  filterKind: 'where',
  objectTo: (merged, queries) =>
    sourceObjection(merged, queries) ??
    columnObjection(merged, queries) ??
    lateSearchObjection(merged, queries),
  warningsOn: (merged, queries) => [...sourceWarnings(queries), ...columnWarnings(merged, queries)],
};

/** A step takes in the pipe before it. */
function stepOf(parse: Parse, syntax: Syntax): Step {
  const before = parse.tokens[indexAt(parse.tokens, syntax.from) - 1];
  const commands = syntax.children.filter(({ name }) => name === 'Command');
  return {
    kind: commands.map((command) => keyOfSpan(parse, command)).join(''),
    from: before?.key === '|' ? before.from : syntax.from,
    to: syntax.to,
    parts: partsOf(parse, syntax),
    syntax,
  };
}

function partsOf(parse: Parse, syntax: Syntax): Part[] {
  const last = syntax.children.at(-1) ?? syntax;
  const command = syntax.children.findLast(({ name }) => name === 'Command') ?? syntax;
  switch (syntax.name) {
    case 'Where':
      return [conditionPart(readComparisons(parse, last, DIALECT))];
    case 'From': {
      const sources = childOf(syntax, 'Sources');
      // Of two patterns that match an index the later decides, so only exclusions at the end are a set.
      return [
        hasInnerExclusion(sourcesIn(parse, sources))
          ? partOf('sources', sources, syntax)
          : setPart(parse, 'sources', sources, syntax),
        setPart(parse, 'metadata', childOf(syntax, 'Metadata'), syntax),
      ];
    }
    case 'Select':
      return [setPart(parse, 'columns', last, syntax)];
    case 'Eval':
      return [{ ...assignmentsPart(parse, last, command), isOrdered: true }];
    case 'Stats':
      return [
        assignmentsPart(parse, childOf(syntax, 'Assignments'), command),
        partOf('grouping', childOf(syntax, 'By'), syntax),
      ];
    default:
      return [partOf('command', syntax, syntax)];
  }
}

function listOf(node: Syntax, op: Op, read: (item: Syntax) => Expr): Expr {
  return junctionOf(
    node.children.filter(({ name }) => name !== 'Keyword'),
    op,
    read,
  );
}

/** A set of names merges as the values of one field do. */
function setPart(parse: Parse, name: string, node: Syntax | undefined, step: Syntax): Part {
  if (!node) return partOf(name, node, step);
  const inner = listOf(node, 'or', (item) => termOf(parse, item));
  const { from, to } = node;
  const expr = link({ kind: 'scope', from, to, field: name, match: '', negates: false, inner });
  return { name, from, to, expr };
}

/** Each assignment is one value, known by the column that it sets. */
function assignmentsPart(parse: Parse, node: Syntax | undefined, command: Syntax): Part {
  if (!node) return partOf('assignments', node, command);
  const expr = listOf(node, 'and', (item) =>
    termOf(parse, item, keyOfSpan(parse, item.children[0] ?? item)),
  );
  return { ...partOf('assignments', node, command), expr: link(expr) };
}

function sourcesIn(parse: Parse, list: Syntax | undefined): string[] {
  const sources = list?.children.filter(({ name }) => name === 'Source') ?? [];
  return sources.map((node) => keyOfSpan(parse, node));
}

function sourcesOf(query: Query): string[] {
  return sourcesIn(query, childOf(childOf(query.top, 'From'), 'Sources'));
}

function without(list: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return list.filter((item) => !known.has(item));
}

function isExclusion(source: string): boolean {
  return /(?:^"?|[:,])-/.test(source);
}

function hasInnerExclusion(sources: readonly string[]): boolean {
  const first = sources.findIndex(isExclusion);
  return (
    first !== -1 &&
    sources.slice(first).some((source) => !isExclusion(source) || source.includes(','))
  );
}

function sourceObjection(merged: Query, { base, current, target }: Queries): string | undefined {
  const [old, mine, theirs] = [sourcesOf(base), sourcesOf(current), sourcesOf(target)];
  const result = sourcesOf(merged);
  if ([mine, theirs].some((side) => side.join() === result.join())) return undefined;
  const [exclusion, source] = [
    without(theirs, old).find(isExclusion),
    without(mine, old).find((name) => !isExclusion(name)),
  ];
  if (exclusion !== undefined && source !== undefined) {
    return `The vendor's new ${quote(exclusion)} may take away your source ${quote(source)}.`;
  }
  return hasInnerExclusion(result) || result.every(isExclusion)
    ? 'You both changed the sources in `FROM`, and their order matters round an exclusion.'
    : undefined;
}

function sourceWarnings({ base, current, target }: Queries): string[] {
  const [old, mine, theirs] = [sourcesOf(base), sourcesOf(current), sourcesOf(target)];
  const warnings: string[] = [];
  const removed = without(old, mine);
  if (without(without(old, theirs), removed).length > 0) {
    warnings.push(
      'The vendor changed the sources in `FROM` under your tuning. Check that it still fits the data.',
    );
  }
  const broad = without(theirs, [...old, ...mine]).find((source) => source.includes('*'));
  if (broad !== undefined && removed.length > 0) {
    warnings.push(`The vendor added ${quote(broad)} to the sources, which you had narrowed.`);
  }
  const joins = (query: Query): string[] =>
    query.steps
      .filter(({ kind }) => kind === 'lookup' || kind === 'enrich')
      .map(({ syntax }) => keyOfSpan(query, syntax));
  const [gone] = without(joins(base), joins(target));
  if (gone !== undefined)
    warnings.push(
      `The vendor changed or dropped ${quote(gone)}. Check that your tuning needs none of its columns.`,
    );
  return warnings;
}

const SOURCE_COMMANDS = new Set(['from', 'ts', 'row', 'show', 'promql']);
const NEED_ARGUMENTS = new Set([
  'limit',
  'sort',
  'stats',
  'grok',
  'dissect',
  'rename',
  'enrich',
  'mv_expand',
]);

function faultIn({ steps }: Query): SyntaxFault | undefined {
  const [first, ...rest] = steps.filter(({ kind }) => kind !== 'set');
  if (first && !SOURCE_COMMANDS.has(first.kind))
    return { at: first.syntax.from, reason: 'A query starts with a source command, such as FROM' };
  const source = rest.find(({ kind }) => SOURCE_COMMANDS.has(kind));
  if (source) return { at: source.syntax.from, reason: 'A source command can only stand first' };
  const bare = rest.find(
    ({ kind, syntax }) => NEED_ARGUMENTS.has(kind) && syntax.children[0]?.to === syntax.to,
  );
  return bare && { at: bare.syntax.from, reason: 'The command lacks its arguments' };
}
