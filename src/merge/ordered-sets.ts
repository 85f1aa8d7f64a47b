// Sets as `structural` merges them: in the user's order, and with an eye on what a merge means.
import { listOf, unique } from '../rule/json.ts';
import { quote, quoteSome } from '../wording.ts';
import { keptAndTook, phrasesOf } from './account.ts';
import { conflict, type Algorithm, type Merged, type Three } from './algorithm.ts';
import {
  asSource,
  dataSource,
  exclusionLoss,
  isExclusion,
  isReordered,
  mayOverlap,
  patterns,
  patternsOf,
} from './index-patterns.ts';
import { labels, without } from './sets.ts';

/** One word and a wildcard, such as `logs-*`, or less. */
const BROAD = /^(?:[^:]*:)?\.?[^-.:*]*-?\*$/;

const MAX_PAIRS = 100_000;

function mergeInOrder(lists: Three<unknown>): Merged & { kind: 'merged'; value: unknown[] } {
  const { base, current, target } = lists;
  const did = (side: unknown): string[] =>
    phrasesOf({ added: without(side, base), removed: without(base, side) });
  const replaced = bothReplaced(lists);
  return {
    kind: 'merged',
    value: unique([...without(current, without(base, target)), ...without(target, base)]),
    explanation: keptAndTook(did(current), did(target)),
    warnings: replaced ? [`${replaced} The merge has both.`] : [],
  };
}

/** What only `side` has. */
function ownOf(side: unknown, ...others: unknown[]): unknown[] {
  return without(side, others.flatMap(listOf));
}

function bothReplaced({ base, current, target }: Three<unknown>): string | undefined {
  const gone = ownOf(base, current, target);
  const [mine, theirs] = [ownOf(current, base, target), ownOf(target, base, current)];
  if ([gone, mine, theirs].some(({ length }) => length === 0)) return undefined;
  return `In place of ${quoteSome(gone)} you have ${quoteSome(mine)}, and the vendor has ${quoteSome(theirs)}.`;
}

export const orderedLabels: Algorithm = { ...labels, combine: mergeInOrder };

function mergePatterns(lists: Three<unknown>): Merged {
  const merged = mergeInOrder(lists);
  const list = merged.value.map(String);
  if (list.every(isExclusion)) return conflict('A merge would leave no index pattern to search.');
  const dropped = without(without(lists.base, lists.target), without(lists.base, lists.current));
  return {
    ...merged,
    loss: exclusionLoss(lists, list),
    warnings: [
      ...(merged.warnings ?? []),
      ...widening(lists),
      ...(dropped.length > 0
        ? [
            `The vendor dropped ${quoteSome(dropped)}, which your list had. Add back what you rely on.`,
          ]
        : []),
    ],
  };
}

/** The user removed a pattern or excluded one, and a new one of the vendor's may undo that. */
function widening({ base, current, target }: Three<unknown>): string[] {
  const removed = without(base, current).map(String);
  const narrowed = [
    ...removed.filter((pattern) => !isExclusion(pattern)),
    ...without(current, base).map(String).filter(isExclusion),
  ];
  const added = ownOf(target, base, current)
    .map(String)
    .filter((pattern) => !isExclusion(pattern));
  const [first] = narrowed;
  if (first === undefined) return [];
  const isTooMany = added.length * narrowed.length > MAX_PAIRS;
  const broad = added.filter(
    (pattern) =>
      isTooMany || BROAD.test(pattern) || narrowed.some((other) => mayOverlap(other, pattern)),
  );
  if (broad.length === 0) return [];
  const how =
    narrowed.length > 1
      ? ''
      : isExclusion(first)
        ? ` with ${quote(first)}`
        : ` by removing ${quote(first)}`;
  return [
    `You had narrowed the list${how}, and the vendor added ${quoteSome(broad)}, which may bring in data that you left out.`,
  ];
}

export const orderedPatterns: Algorithm = { ...patterns, combine: mergePatterns };

export const orderedSource: Algorithm = {
  ...dataSource,
  hiddenLoss(values) {
    if (patternsOf(values.target)) return dataSource.hiddenLoss?.(values);
    if (!isReordered(patternsOf(values.base), patternsOf(values.current))) return undefined;
    return 'That drops your order of the patterns, which made an exclusion apply.';
  },
  combine(values) {
    const [base, current, target] = [values.base, values.current, values.target].map(patternsOf);
    if (!current || !target) return dataSource.combine(values);
    const merged = mergePatterns({ base, current, target });
    return merged.kind === 'merged' ? { ...merged, value: asSource(merged.value) } : merged;
  },
};
