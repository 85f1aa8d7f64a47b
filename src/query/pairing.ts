// Pairs the things of two versions by what they have in common, and leaves doubtful ones unpaired.
import type { Budget } from './clash.ts';

export type Features = ReadonlySet<string>;

/** Two scores closer than this do not tell their candidates apart. */
const MARGIN = 0.08;

/** From 0 to 1. It stays high when one side only grew, since lists do. */
function score(shared: number, a: Features, b: Features): number {
  if (shared === 0) return 0;
  return shared / (a.size + b.size) + shared / (2 * Math.min(a.size, b.size));
}

export function countShared(a: Features, b: Features): number {
  const [small, large] = a.size < b.size ? [a, b] : [b, a];
  let shared = 0;
  for (const feature of small) if (large.has(feature)) shared++;
  return shared;
}

export function similarity(a: Features, b: Features): number {
  return score(countShared(a, b), a, b);
}

interface Ranking<T> {
  best: T;
  first: number;
  second: number;
}

export interface Likeness<T> {
  readonly featuresOf: (item: T) => Features;
  readonly threshold: number;
  readonly canPair: (a: T, b: T) => boolean;
  readonly budget: Budget;
}

/** The pairs in which each is clearly the other's best match. */
export function pairAlike<T>(
  olds: readonly T[],
  news: readonly T[],
  likeness: Likeness<T>,
): [T, T][] {
  const { featuresOf, threshold, canPair, budget } = likeness;
  const holders = new Map<string, T[]>();
  for (const item of news) {
    for (const feature of featuresOf(item)) {
      if (!holders.get(feature)?.push(item)) holders.set(feature, [item]);
    }
  }
  const rankings = new Map<T, Ranking<T>>();
  for (const old of olds) {
    const shared = new Map<T, number>();
    for (const feature of featuresOf(old)) {
      const items = holders.get(feature) ?? [];
      budget.spend(1 + items.length);
      for (const item of items) shared.set(item, (shared.get(item) ?? 0) + 1);
    }
    for (const [item, count] of shared) {
      if (!canPair(old, item)) continue;
      const value = score(count, featuresOf(old), featuresOf(item));
      rank(rankings, old, item, value);
      rank(rankings, item, old, value);
    }
  }
  function clearBest(item: T): T | undefined {
    const { best, first = 0, second = 0 } = rankings.get(item) ?? {};
    return first >= threshold && first - second >= MARGIN ? best : undefined;
  }
  return olds.flatMap((old) => {
    const best = clearBest(old);
    return best !== undefined && clearBest(best) === old ? [[old, best] as [T, T]] : [];
  });
}

function rank<T>(rankings: Map<T, Ranking<T>>, item: T, other: T, value: number): void {
  const known = rankings.get(item);
  if (!known || value > known.first) {
    rankings.set(item, { best: other, first: value, second: known?.first ?? 0 });
  } else if (value > known.second) {
    known.second = value;
  }
}

/** The pairs that share a key which nothing else on either side has. */
export function pairUnique<T>(
  olds: readonly T[],
  news: readonly T[],
  keyOf: (item: T) => string | undefined,
): [T, T][] {
  const [left, right] = [soleHolders(olds, keyOf), soleHolders(news, keyOf)];
  return [...left].flatMap(([key, old]) => {
    const other = right.get(key);
    return old !== undefined && other !== undefined ? [[old, other] as [T, T]] : [];
  });
}

function soleHolders<T>(
  items: readonly T[],
  keyOf: (item: T) => string | undefined,
): Map<string, T | undefined> {
  const holders = new Map<string, T | undefined>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) holders.set(key, holders.has(key) ? undefined : item);
  }
  return holders;
}
