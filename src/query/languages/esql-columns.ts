// Follows the columns through an ES|QL pipeline.
import { Budget } from '../clash.ts';
import { scopesOf } from '../conditions/expr.ts';
import { childOf, descendantsOf, keyOfSpan, textOf, within, type Syntax } from '../syntax.ts';
import { matchesPattern } from '../wildcards.ts';
import type { Query, Step } from './profile.ts';

/** Where a column comes from, at the place where it is read. */
export interface Use {
  readonly column: string;
  readonly origin: 'index' | 'computed' | 'missing';
  /** How it is computed. */
  readonly definition?: string | undefined;
  /** The command that reads it. */
  readonly reader: string;
}

const METADATA = new Set([
  '_id',
  '_index',
  '_version',
  '_score',
  '_source',
  '_ignored',
  '_index_mode',
]);
/** Commands that add no column. Any other that is not known here may add whichever it likes. */
const ADDS_NOTHING = new Set(['limit', 'sort', 'mv_expand', 'sample', 'set']);

const MAX_DEFINITION = 2000;

/** A column without a name of its own is called by its expression as written, in backticks. */
function columnName(text: string): string {
  return text.includes('(') ? text.replaceAll('`', '') : text;
}

export class Columns {
  readonly uses: Use[] = [];
  /** The last definition of each computed column. */
  readonly definitions = new Map<string, string>();
  /** For each filter, what the computed columns that it reads hold. */
  readonly formulasAt = new Map<Step, ReadonlyMap<string, string>>();
  /** The columns that a `STATS` groups by and also aggregates. */
  readonly aggregatedGroups = new Set<string>();
  /** The metadata columns that `FROM` asks for. */
  metadata: readonly string[] = [];
  readonly #query: Query;
  readonly #formulas = new Map<string, string>();
  readonly #computed = new Map<string, string>();
  /** Each may stop a field of the index (false) or bring one in (true). The last that does decides. */
  #gates: ((column: string) => boolean | undefined)[] = [];
  readonly #budget = new Budget();

  constructor(query: Query) {
    this.#query = query;
    for (const step of query.steps) this.#run(step);
  }

  /** Whether the column is among the query's results. */
  yields(column: string): boolean {
    return this.#computed.has(column) || this.#isInIndex(column);
  }

  #isInIndex(column: string): boolean {
    this.#budget.spend(this.#gates.length);
    return this.#gates.findLast((gate) => gate(column) !== undefined)?.(column) ?? true;
  }

  #run(step: Step): void {
    const { kind, syntax } = step;
    if (syntax.name === 'From') {
      const declared = this.#names(syntax, 'Field');
      this.metadata = declared;
      this.#gates = [(column) => !METADATA.has(column) || declared.includes(column)];
    } else if (syntax.name === 'Where') {
      const columns = this.#names(syntax, 'Field').map(columnName);
      const computed = columns.filter((column) => this.#computed.has(column));
      this.formulasAt.set(step, new Map(computed.map((name) => [name, this.#formulaOf(name)])));
      this.#read(columns, step);
    } else if (syntax.name === 'Select') {
      const patterns = this.#names(syntax, 'ColumnPattern');
      const names = new Set(patterns.filter((pattern) => !pattern.includes('*')));
      const wildcards = patterns.filter((pattern) => !names.has(pattern));
      this.#read([...names], step);
      this.#narrow((column) => {
        this.#budget.spend(wildcards.length);
        const isNamed =
          names.has(column) || wildcards.some((pattern) => matchesPattern(pattern, column));
        return isNamed === (kind === 'keep');
      });
    } else if (syntax.name === 'Other') {
      this.#runOther(step);
    } else {
      this.#assign(step);
    }
  }

  #assign(step: Step): void {
    const defined = new Map<string, string>();
    const groupKeys = new Set<string>();
    const by = childOf(step.syntax, 'By');
    // Aggregates may name the groups, so those come first.
    const lists = [by, childOf(step.syntax, 'Assignments')].flatMap((list) => list ?? []);
    for (const node of lists.flatMap((list) => descendantsOf(list, 'Assignment'))) {
      const text = keyOfSpan(this.#query, node);
      const fields = this.#names(node, 'Field');
      const name =
        fields[0] !== undefined &&
        text.startsWith(`${fields[0]} = `) &&
        !text.startsWith(`${fields[0]} == `)
          ? fields.shift()
          : undefined;
      this.#read(
        fields.filter((field) => !defined.has(field)),
        step,
      );
      const label = name ?? textOf(this.#query, node);
      const isAggregate = by !== undefined && node.from < by.from;
      for (const column of isAggregate ? [label, ...fields] : []) {
        if (groupKeys.has(column)) this.aggregatedGroups.add(column);
      }
      if (name === undefined && text === fields[0]) groupKeys.add(text);
      else if (step.syntax.name === 'Eval') this.#define(label, text.slice(name?.length));
      else defined.set(label, text.slice(name?.length));
    }
    const grouping = by ? this.#expanded(keyOfSpan(this.#query, by)) : '';
    for (const [name, text] of defined) this.#define(name, text, grouping);
    if (step.kind === 'stats') this.#narrow((column) => groupKeys.has(column), defined);
  }

  #runOther(step: Step): void {
    const { kind, syntax } = step;
    const text = keyOfSpan(this.#query, syntax);
    const tokens = within(this.#query.tokens, syntax);
    const calls = new Set(
      tokens.filter((_, i) => tokens[i + 1]?.key === '(').map(({ key }) => key),
    );
    const names = this.#names(syntax, 'Name').filter((name) => !calls.has(name));
    if (kind === 'rename') {
      for (const [, left = '', verb, right = ''] of text.matchAll(/(?<!\S)(\S+) (as|=) (\S+)/gi)) {
        const [from, to] = verb === '=' ? [right, left] : [left, right];
        this.#read([from], step);
        this.#define(to, from);
        this.#narrow((column) => column !== from || from === to);
      }
    } else if (kind === 'dissect' || kind === 'grok') {
      this.#read(names, step);
      const captures = kind === 'grok' ? /%\{\w+:([\w.@]+)|\(\?<([\w.@]+)>/g : /%\{\+?([\w.@]+)/g;
      for (const [, a, b] of text.matchAll(captures)) this.#define(a ?? b ?? '', text);
    } else if (ADDS_NOTHING.has(kind)) {
      this.#read(kind === 'set' ? [] : names, step);
    } else {
      // What it reads is not known either, so it counts as reading whichever names it has.
      this.#read(names, step);
      const known = new Set(names);
      this.#gates.push((column) => known.has(column) || undefined);
      const made = kind === 'enrich' ? text.split(' with ')[1]?.split(' , ') : undefined;
      for (const item of kind === 'completion' ? names.slice(0, 1) : (made ?? [])) {
        this.#define(item.split(' ')[0] ?? '', text);
      }
    }
  }

  #names(node: Syntax, name: string): string[] {
    const nodes =
      name === 'Name'
        ? node.children.filter((child) => child.name === name)
        : descendantsOf(node, name);
    return nodes.map((found) => keyOfSpan(this.#query, found));
  }

  #formulaOf(column: string): string {
    return (this.#computed.has(column) && this.#formulas.get(column)) || column;
  }

  /** With each computed column's definition in its place, so that a change upstream shows. */
  #expanded(expression: string): string {
    const tokens = expression
      .split(' ', MAX_DEFINITION)
      .map((token) => this.#computed.get(token)?.trim().replace(/^= /, '') ?? token);
    return tokens.join(' ').slice(0, MAX_DEFINITION);
  }

  #define(name: string, expression: string, grouping = ''): void {
    // A copy holds what its source holds.
    const formula = expression.replace(/^ = /, '');
    this.#formulas.set(columnName(name), this.#formulaOf(formula));
    this.#computed.set(columnName(name), `${this.#expanded(expression)} ${grouping}`);
    this.definitions.set(columnName(name), expression);
  }

  /** `made` holds the columns that the narrowing command itself computes. */
  #narrow(survives: (column: string) => boolean, made?: ReadonlyMap<string, unknown>): void {
    this.#gates.push((column) => (survives(column) ? undefined : false));
    this.#budget.spend(this.#computed.size);
    for (const column of this.#computed.keys()) {
      if (!made?.has(column) && !survives(column)) this.#computed.delete(column);
    }
  }

  #read(columns: readonly string[], { kind }: Step): void {
    for (const column of new Set(columns.map(columnName))) {
      const definition = this.#computed.get(column);
      const isInIndex = this.#isInIndex(column);
      const origin = definition !== undefined ? 'computed' : isInIndex ? 'index' : 'missing';
      this.uses.push({ column, origin, definition, reader: kind });
    }
  }
}

const followed = new WeakMap<readonly Step[], Columns>();

export function columnsOf(query: Query): Columns {
  const columns = followed.get(query.steps) ?? new Columns(query);
  followed.set(query.steps, columns);
  return columns;
}

/** Tells each comparison of a computed column what that column holds. */
export function markFormulas(query: Query): void {
  for (const [{ parts }, formulas] of columnsOf(query).formulasAt) {
    for (const scope of parts.flatMap(({ expr }) => (expr ? scopesOf(expr) : []))) {
      scope.formula = formulas.get(columnName(scope.field));
    }
  }
}
