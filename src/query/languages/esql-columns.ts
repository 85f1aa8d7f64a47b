// Follows the columns through an ES|QL pipeline, to find a merge that reads one which is gone.
import { quote } from '../../wording.ts';
import { childOf, descendantsOf, keyOfSpan, type Syntax } from '../syntax.ts';
import { matchesPattern } from '../wildcards.ts';
import { OPTION_WORDS } from './comparisons.ts';
import type { Queries, Query, Step } from './profile.ts';

/** Where a column comes from, at the place where it is read. */
interface Use {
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

/** A column without a name of its own is called by its expression, in backticks. */
function columnName(text: string): string {
  return text.includes('(') ? text.replace(/[`\s]/g, '').toLowerCase() : text;
}

class Columns {
  readonly uses: Use[] = [];
  /** The last definition of each computed column. */
  readonly definitions = new Map<string, string>();
  readonly #query: Query;
  #computed = new Map<string, string>();
  /** Each says whether a field of the index has come this far. */
  #gates: ((column: string) => boolean)[] = [];

  constructor(query: Query) {
    this.#query = query;
    for (const step of query.steps) this.#run(step);
  }

  #run(step: Step): void {
    const { kind, syntax } = step;
    if (syntax.name === 'From') {
      const declared = this.#names(syntax, 'Field');
      this.#gates = [(column) => !METADATA.has(column) || declared.includes(column)];
    } else if (syntax.name === 'Where') {
      this.#read(this.#names(syntax, 'Field'), step);
    } else if (syntax.name === 'Select') {
      const patterns = this.#names(syntax, 'ColumnPattern');
      this.#read(
        patterns.filter((pattern) => !pattern.includes('*')),
        step,
      );
      this.#narrow(
        (column) =>
          patterns.some((pattern) => matchesPattern(pattern, column)) === (kind === 'keep'),
      );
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
      if (name === undefined && text === fields[0]) groupKeys.add(text);
      else if (step.syntax.name === 'Eval') this.#define(name ?? text, text.slice(name?.length));
      else defined.set(name ?? text, text.slice(name?.length));
    }
    if (step.kind === 'stats') this.#narrow((column) => groupKeys.has(column));
    const grouping = by ? keyOfSpan(this.#query, by) : '';
    for (const [name, text] of defined) this.#define(name, `${text} ${grouping}`);
  }

  #runOther(step: Step): void {
    const { kind, syntax } = step;
    const text = keyOfSpan(this.#query, syntax);
    const names = this.#names(syntax, 'Name').filter(
      (name) => !OPTION_WORDS.has(name) && !text.includes(` ${name} (`),
    );
    if (kind === 'rename') {
      for (const [, left = '', verb, right = ''] of text.matchAll(/(\S+) (as|=) (\S+)/gi)) {
        const [from, to] = verb === '=' ? [right, left] : [left, right];
        this.#read([from], step);
        this.#narrow((column) => column !== from);
        this.#define(to, from);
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
      const gates = this.#gates;
      this.#gates = [(column) => gates.every((gate) => gate(column)) || names.includes(column)];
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

  #define(name: string, definition: string): void {
    this.#computed.set(columnName(name), definition);
    this.definitions.set(columnName(name), definition);
  }

  #narrow(survives: (column: string) => boolean): void {
    this.#gates.push(survives);
    this.#computed = new Map([...this.#computed].filter(([column]) => survives(column)));
  }

  #read(columns: readonly string[], { kind }: Step): void {
    for (const column of new Set(columns.map(columnName))) {
      const definition = this.#computed.get(column);
      const isInIndex = this.#gates.every((gate) => gate(column));
      const origin = definition !== undefined ? 'computed' : isInIndex ? 'index' : 'missing';
      this.uses.push({ column, origin, definition, reader: kind });
    }
  }
}

function tally({ uses }: Columns): Map<string, number> {
  const counts = new Map<string, number>();
  for (const use of uses) counts.set(idOf(use), (counts.get(idOf(use)) ?? 0) + 1);
  return counts;
}

function idOf({ column, origin, reader }: Use): string {
  return `${reader} ${origin} ${column}`;
}

/** Each column that the merge reads must come from where it comes from in one of the two sides. */
export function columnObjection(
  merged: Query,
  { base, current, target }: Queries,
): string | undefined {
  const [users, vendors, columns] = [
    new Columns(current),
    new Columns(target),
    new Columns(merged),
  ];
  const old = new Columns(base).definitions;
  const [twice] =
    [...users.definitions].find(
      ([name, text]) => !old.has(name) && (vendors.definitions.get(name) ?? text) !== text,
    ) ?? [];
  if (twice !== undefined)
    return `You and the vendor both made a column ${quote(twice)}, in different ways.`;

  const [mine, theirs, result] = [tally(users), tally(vendors), tally(columns)];
  const stray = columns.uses.find(
    (use) =>
      (result.get(idOf(use)) ?? 0) > (mine.get(idOf(use)) ?? 0) + (theirs.get(idOf(use)) ?? 0),
  );
  if (!stray) return undefined;
  const fate =
    stray.origin === 'computed' ? 'computes anew before that place' : 'no longer has at that place';
  return `The \`${stray.reader}\` command uses the column ${quote(stray.column)}, which the merged pipeline ${fate}.`;
}

/** A condition of the user's may read a column that the vendor now computes in another way. */
export function columnWarnings(merged: Query, { base, current }: Queries): string[] {
  const filters = (query: Query): Step[] => query.steps.filter(({ kind }) => kind === 'where');
  const tests = (query: Query): Syntax[] =>
    filters(query).flatMap(({ syntax }) => descendantsOf(syntax, 'Test'));
  const old = new Set(tests(base).map((test) => keyOfSpan(base, test)));
  const tuned = tests(current).filter((test) => !old.has(keyOfSpan(current, test)));
  const columns = new Set(
    tuned.flatMap((test) => descendantsOf(test, 'Field')).map((field) => keyOfSpan(current, field)),
  );
  const [before, after] = [new Columns(current).uses, new Columns(merged).uses];
  const definition = (uses: readonly Use[], column: string): string | undefined =>
    uses.findLast((use) => use.column === column && use.reader === 'where')?.definition;
  return [...columns]
    .filter(
      (column) =>
        definition(after, column) !== undefined &&
        definition(before, column) !== definition(after, column),
    )
    .map(
      (column) => `The vendor changed how ${quote(column)} is computed, and your tuning tests it.`,
    );
}
