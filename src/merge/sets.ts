// Lists of scalars in which order and repeats mean nothing.
import { listOf, unique } from '../rule/json.ts';
import type { Algorithm } from './algorithm.ts';
import type { Values } from './scenario.ts';

/** The items of `list` that `other` lacks. */
export function without(list: unknown, other: unknown): unknown[] {
  const excluded = new Set(listOf(other));
  return unique(listOf(list)).filter((item) => !excluded.has(item));
}

/** The base items that both sides kept, then the user's additions, then the vendor's. */
export function mergeSets({ base, current, target }: Omit<Values, 'hasBase'>): unknown[] {
  const kept = without(base, [...without(base, current), ...without(base, target)]);
  return unique([...kept, ...without(current, base), ...without(target, base)]);
}

export const set: Algorithm = {
  combine: (values) => ({ kind: 'merged', value: mergeSets(values) }),
  // With no base, Kibana proposes the target just as it is.
  tidy: (value, { hasBase }) => (hasBase ? unique(listOf(value)) : value),
};

/** A surplus label blinds no detection, so with no base both sides' labels stay. */
export const labels: Algorithm = {
  ...set,
  unite: ({ current, target }) => unique([...listOf(current), ...listOf(target)]),
};
