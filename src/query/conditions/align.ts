// Works out what one side did to a condition: which nodes are the base's, and what came and went.
import type { Budget } from '../clash.ts';
import { countShared, pairAlike, pairUnique, similarity, type Features } from '../pairing.ts';
import { wrappersOf, type Op } from './expr.ts';
import {
  contentOf,
  isLiteral,
  literalsOf,
  membersOf,
  soleField,
  valueOf,
  type Logic,
} from './logic.ts';

/** The members of one group came or went. `at` is the base's node, seen as a group with `op`. */
export interface SetChange {
  readonly at: Logic;
  /** What that node became. */
  readonly now: Logic;
  readonly op: Op;
  readonly added: readonly Logic[];
  readonly removed: readonly Logic[];
}

export interface Alignment {
  /** From a node of the base to what it became. */
  readonly forward: Map<Logic, Logic>;
  readonly backward: Map<Logic, Logic>;
  readonly changes: SetChange[];
  /** A node of the base, and another that took its place. */
  readonly replacements: (readonly [old: Logic, now: Logic])[];
}

const features = new WeakMap<Logic, Features>();

export function featuresOf(node: Logic): Features {
  let found = features.get(node);
  if (!found) features.set(node, (found = new Set(literalsOf(node).map(valueOf))));
  return found;
}

/**
 * With `followsLists`, the values of a list whose field or operator changed are the same values.
 * Without, the old list went and a new one came, which is how such an edit is replayed.
 */
export function align(base: Logic, side: Logic, budget: Budget, followsLists: boolean): Alignment {
  const alignment: Alignment = {
    forward: new Map(),
    backward: new Map(),
    changes: [],
    replacements: [],
  };

  function visit(old: Logic, now: Logic): void {
    const op = sharedOp(old, now);
    if (op === undefined) {
      alignment.forward.set(old, now);
      alignment.backward.set(now, old);
      if (old.key !== now.key) alignment.replacements.push([old, now]);
      return;
    }
    const [olds, nows] = [membersOf(old, op), membersOf(now, op)];
    if (olds.length > 1) alignment.forward.set(old, now);
    if (nows.length > 1) alignment.backward.set(now, old);
    const pairs = pairMembers(olds, nows, budget).filter(
      (pair) => followsLists || !changesList(...pair),
    );
    const paired = new Set(pairs.flat());
    const removed = olds.filter((node) => !paired.has(node));
    const added = nows.filter((node) => !paired.has(node));
    if (added.length + removed.length > 0)
      alignment.changes.push({ at: old, now, op, added, removed });
    for (const pair of pairs) visit(...pair);
  }

  visit(base, side);
  return alignment;
}

function changesList(old: Logic, now: Logic): boolean {
  if (!isLiteral(old) || !isLiteral(now) || old.family === now.family) return false;
  return [old, now].some(({ expr }) => wrappersOf(expr).at(-1)?.scope !== undefined);
}

/** The operator under which two nodes compare as sets; undefined if one simply replaces the other. */
function sharedOp(old: Logic, now: Logic): Op | undefined {
  if (old.kind === 'literal') return now.kind === 'group' ? now.op : undefined;
  if (now.kind === 'literal' || old.op === now.op) return old.op;
  const best = (node: Logic, members: readonly Logic[], measure = similarity): number =>
    members.reduce(
      (most, member) => Math.max(most, measure(featuresOf(node), featuresOf(member))),
      0,
    );
  // One may have become a member of the other. Otherwise the operator itself was changed.
  const [wrapped, unwrapped] = [best(old, now.children), best(now, old.children)];
  const whole = similarity(featuresOf(old), featuresOf(now));
  if (Math.max(wrapped, unwrapped) < whole || whole === 0) return undefined;
  // A small member is much like anything that holds it, so the reading that keeps more values wins.
  const gain = best(old, now.children, countShared) - best(now, old.children, countShared);
  return (gain || sinking(old, now) || wrapped - unwrapped) >= 0 ? now.op : old.op;
}

/** How many more of the shared values went deeper into brackets than came up. */
function sinking(old: Logic, now: Logic): number {
  const before = depthsIn(old);
  let count = 0;
  for (const [value, depth] of depthsIn(now))
    count += Math.sign(depth - (before.get(value) ?? depth));
  return count;
}

function depthsIn(node: Logic, depth = 0, found = new Map<string, number>()): Map<string, number> {
  if (isLiteral(node)) return found.set(valueOf(node), depth);
  for (const child of node.children) depthsIn(child, depth + 1, found);
  return found;
}

/** From the surest evidence to the weakest. */
function pairMembers(
  olds: readonly Logic[],
  nows: readonly Logic[],
  budget: Budget,
): [Logic, Logic][] {
  const pairs: [Logic, Logic][] = [];
  const taken = new Set<Logic>();
  const free = (nodes: readonly Logic[]): Logic[] => nodes.filter((node) => !taken.has(node));
  function take(found: readonly [Logic, Logic][]): void {
    for (const pair of found) {
      if (pair.some((node) => taken.has(node))) continue;
      pairs.push(pair);
      for (const node of pair) taken.add(node);
    }
  }

  budget.spend(olds.length + nows.length);
  take(pairUnique(olds, nows, ({ key }) => key));
  if (pairs.length === Math.min(olds.length, nows.length)) return pairs;

  const value = (node: Logic): string | undefined => (isLiteral(node) ? valueOf(node) : undefined);
  take(
    pairUnique(
      free(olds),
      free(nows),
      (node) => value(node) && `${soleField(node)} ${value(node)}`,
    ),
  );
  const canPair = (a: Logic, b: Logic): boolean => !isLiteral(a) || !isLiteral(b);
  // A second round pairs those whose rivals the first one took.
  for (let round = 0; round < 2; round++) {
    take(pairAlike(free(olds), free(nows), { featuresOf, threshold: 0.45, canPair, budget }));
  }
  take(pairUnique(free(olds), free(nows), value));
  // A changed value: the only one of its list, or the only mention of its field, on both sides.
  take(pairUnique(olds, nows, (node) => (isLiteral(node) ? node.family : undefined)));
  take(pairUnique(olds, nows, soleField));
  take(pairUnique(free(olds), free(nows), boundOf).filter(isRenamed));
  return pairs;
}

function boundOf(node: Logic): string | undefined {
  return isLiteral(node) ? `${node.isNegated} ${node.match} ${node.expr.key}` : undefined;
}

/** A plain value such as `> 5` is recognized under a new name only if its column holds the same, or the names are much alike. */
export function isRenamed(pair: readonly Logic[]): boolean {
  if (new Set(pair.map((node) => (isLiteral(node) ? contentOf(node) : node))).size === 1)
    return true;
  const [old = new Set<string>(), now = old] = pair.map(
    (node) => new Set(isLiteral(node) ? node.field.toLowerCase().match(/[a-z\d]+/g) : []),
  );
  return similarity(old, now) >= 0.75;
}
