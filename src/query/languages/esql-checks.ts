// Finds an ES|QL merge whose commands each merged, but whose columns no longer fit together.
import { quote, quoteSome } from '../../wording.ts';
import { descendantsOf, keyOfSpan, type Syntax } from '../syntax.ts';
import { columnsOf, type Columns, type Use } from './esql-columns.ts';
import type { Queries, Query, Step } from './profile.ts';

function tally({ uses }: Columns): Map<string, number> {
  const counts = new Map<string, number>();
  for (const use of uses) counts.set(idOf(use), (counts.get(idOf(use)) ?? 0) + 1);
  return counts;
}

function idOf({ column, origin, reader }: Use): string {
  return `${reader} ${origin} ${column}`;
}

/** The columns that one side newly brought to the results, and that the merge does not. */
function droppedColumns(base: Query, side: Query, merged: Query): string[] {
  const [before, own, after] = [columnsOf(base), columnsOf(side), columnsOf(merged)];
  const known = new Set([...before.definitions.keys(), ...before.metadata]);
  // A column that is made to be tested does its work without being shown.
  const tested = new Set(
    own.uses.filter(({ reader }) => reader !== 'keep').map(({ column }) => column),
  );
  return [...own.definitions.keys(), ...own.metadata].filter(
    (name) => !known.has(name) && own.yields(name) && !after.yields(name) && !tested.has(name),
  );
}

/** Elasticsearch takes `KQL()` and `QSTR()` only before any command that does more than filter or sort. */
export function lateSearchObjection(
  merged: Query,
  { current, target }: Queries,
): string | undefined {
  const isLate = (query: Query): boolean => {
    const first = query.steps.findIndex(
      ({ kind }) => !['set', 'from', 'where', 'sort'].includes(kind),
    );
    return query.steps
      .slice(first === -1 ? Infinity : first + 1)
      .some(
        ({ kind, syntax }) =>
          kind === 'where' && /\b(?:kql|qstr) \(/.test(keyOfSpan(query, syntax)),
      );
  };
  if (!isLate(merged) || isLate(current) || isLate(target)) return undefined;
  return 'A `KQL()` or `QSTR()` would come after a command that it may not follow.';
}

/** Each column that the merge reads must come from where it comes from in one of the two sides. */
export function columnObjection(
  merged: Query,
  { base, current, target }: Queries,
): string | undefined {
  const [users, vendors, columns] = [columnsOf(current), columnsOf(target), columnsOf(merged)];
  const old = columnsOf(base).definitions;
  const [twice] =
    [...users.definitions].find(
      ([name, text]) => !old.has(name) && (vendors.definitions.get(name) ?? text) !== text,
    ) ?? [];
  if (twice !== undefined)
    return `You and the vendor both made a column ${quote(twice)}, in different ways.`;

  const grouped = [...columns.aggregatedGroups].find(
    (name) => !users.aggregatedGroups.has(name) && !vendors.aggregatedGroups.has(name),
  );
  if (grouped !== undefined)
    return `One side groups by ${quote(grouped)}, and the other aggregates it in the same \`stats\`.`;
  const [dropped] = droppedColumns(base, current, merged);
  if (dropped !== undefined)
    return `Your column ${quote(dropped)} would not reach the results of the merged pipeline.`;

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
export function columnWarnings(merged: Query, { base, current, target }: Queries): string[] {
  const filters = (query: Query): Step[] => query.steps.filter(({ kind }) => kind === 'where');
  const tests = (query: Query): Syntax[] =>
    filters(query).flatMap(({ syntax }) => descendantsOf(syntax, 'Test'));
  const old = new Set(tests(base).map((test) => keyOfSpan(base, test)));
  const tuned = tests(current).filter((test) => !old.has(keyOfSpan(current, test)));
  const columns = new Set(
    tuned.flatMap((test) => descendantsOf(test, 'Field')).map((field) => keyOfSpan(current, field)),
  );
  const definitionsIn = (query: Query): Map<string, string | undefined> =>
    new Map(
      columnsOf(query)
        .uses.filter(({ reader }) => reader === 'where')
        .map(({ column, definition }) => [column, definition]),
    );
  const [before, after] = [definitionsIn(current), definitionsIn(merged)];
  const dropped = droppedColumns(base, target, merged);
  const changed = [...columns]
    .filter((column) => after.get(column) !== undefined && before.get(column) !== after.get(column))
    .map(
      (column) => `The vendor changed how ${quote(column)} is computed, and your tuning tests it.`,
    );
  if (dropped.length === 0) return changed;
  return [
    ...changed,
    `Your tuning keeps the vendor's new ${quoteSome(dropped)} out of the results.`,
  ];
}
