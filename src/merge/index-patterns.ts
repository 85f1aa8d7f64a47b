// A rule's data source: a list of index patterns, or a data view.
import { jsonEqual, listOf, objectOf, sameSet, unique } from '../rule/json.ts';
import { quote } from '../wording.ts';
import type { Algorithm, Merged } from './algorithm.ts';
import type { Values } from './scenario.ts';
import { mergeSets, set } from './sets.ts';

const MAX_PAIRS = 100_000;

/** Undefined for a data view, and for no source at all. */
export function patternsOf(source: unknown): unknown[] | undefined {
  const { type, index_patterns } = objectOf(source);
  return type === 'index_patterns' ? listOf(index_patterns) : undefined;
}

export function asSource(patterns: unknown): unknown {
  return { type: 'index_patterns', index_patterns: patterns };
}

function mergePatterns(lists: Omit<Values, 'hasBase'>): Merged & { kind: 'merged' } {
  const value = mergeSets(lists);
  return { kind: 'merged', value, loss: exclusionLoss(lists, value.map(String)) };
}

/**
 * Order matters after all when a list has exclusions (`-logs-noisy*`): of two patterns that match
 * one index, the later decides. A set merge is lossy if it sets one side's pattern against the
 * other's, or turns round such a pair from either side's list.
 */
export function exclusionLoss(
  lists: Omit<Values, 'hasBase'>,
  merged: string[],
): string | undefined {
  const exclusions = merged.filter(isExclusion);
  if (exclusions.length === 0) return undefined;
  const inclusions = merged.filter((pattern) => !isExclusion(pattern));
  if (exclusions.length * inclusions.length > MAX_PAIRS) {
    return 'The list has too many exclusions to check that each still applies.';
  }
  const [result, current, target] = [places(merged), places(lists.current), places(lists.target)];
  for (const exclusion of exclusions) {
    for (const inclusion of inclusions) {
      const pair = [exclusion, inclusion] as const;
      const wanted = [current, target].flatMap((side) => isInOrder(side, pair) ?? []);
      const isKept =
        wanted.length > 0 && wanted.every((order) => order === isInOrder(result, pair));
      if (!isKept && mayOverlap(exclusion, inclusion)) {
        return `In the merged list, ${quote(inclusion)} and the exclusion ${quote(exclusion)} may cancel each other.`;
      }
    }
  }
  return undefined;
}

/** As sets, base and current are equal. But a user may have moved an exclusion to make it work. */
function orderLoss({ base, current, target }: Omit<Values, 'hasBase'>): string | undefined {
  const users = new Set(listOf(current));
  const kept = listOf(target)
    .filter((pattern) => users.has(pattern))
    .map(String);
  if (!isReordered(base, current) || !exclusionLoss({ base, current, target: current }, kept))
    return undefined;
  return 'That drops your order of the patterns, which decides whether an exclusion applies.';
}

/** Whether the user turned round an exclusion and a pattern that it may apply to. */
export function isReordered(base: unknown, current: unknown): boolean {
  return exclusionLoss({ base, current, target: base }, listOf(base).map(String)) !== undefined;
}

function places(list: unknown): Map<unknown, number> {
  return new Map(listOf(list).map((pattern, place) => [pattern, place]));
}

/** Undefined when the list lacks either pattern. */
function isInOrder(
  list: Map<unknown, number>,
  pair: readonly [string, string],
): boolean | undefined {
  const [first, second] = [list.get(pair[0]), list.get(pair[1])];
  return first === undefined || second === undefined ? undefined : first < second;
}

/** A minus may stand before a remote cluster's name or after it. */
const EXCLUSION = /(^|:)-/;

export function isExclusion(pattern: string): boolean {
  return EXCLUSION.test(pattern);
}

/** Judges by the text before the first wildcard, so it errs towards yes. */
export function mayOverlap(exclusion: string, inclusion: string): boolean {
  const [a = ''] = exclusion.replace(EXCLUSION, '$1').split('*');
  const [b = ''] = inclusion.split('*');
  return a.startsWith(b) || b.startsWith(a);
}

/** A bare list of index patterns, such as `threat_index`. */
export const patterns: Algorithm = { ...set, combine: mergePatterns, hiddenLoss: orderLoss };

export const dataSource: Algorithm = {
  equalFor({ hasBase, base, current, target }) {
    const sources = hasBase ? [base, current, target] : [current, target];
    if (!sources.every(patternsOf)) return jsonEqual;
    return (a, b) => sameSet(patternsOf(a), patternsOf(b));
  },
  hiddenLoss(values) {
    const [base, current, target] = [values.base, values.current, values.target].map(patternsOf);
    return orderLoss({ base, current, target });
  },
  tidy(source) {
    const list = patternsOf(source);
    return list ? asSource(unique(list)) : source;
  },
  combine(values) {
    const [base, current, target] = [values.base, values.current, values.target].map(patternsOf);
    if (!current || !target) {
      return { kind: 'conflict', reason: 'Only two lists of index patterns can be merged.' };
    }
    const merged = mergePatterns({ base, current, target });
    return { ...merged, value: asSource(merged.value) };
  },
};
