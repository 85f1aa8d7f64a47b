// Which step of one side is which step of the base.
import type { Budget } from './clash.ts';
import { featuresOf } from './conditions/align.ts';
import { literalsOf, logicOf, type Literal } from './conditions/logic.ts';
import { CONDITION, type Part, type Query, type Step } from './languages/profile.ts';
import { pairAlike, pairUnique, similarity, type Features } from './pairing.ts';
import { keyOfSpan, within } from './syntax.ts';

const keys = new WeakMap<Part, string>();

/** The same for parts that mean the same. */
export function keyOfPart(query: Query, part: Part): string {
  let key = keys.get(part);
  key ??= part.expr && !part.isOrdered ? logicOf(part.expr).key : keyOfSpan(query, part);
  keys.set(part, key);
  return key;
}

export function keyOfStep(query: Query, step: Step): string {
  return [step.kind, ...step.parts.map((part) => keyOfPart(query, part))].join('\n');
}

export function meaningOf(query: Query): string {
  return query.steps.map((step) => keyOfStep(query, step)).join('\n\n');
}

const literals = new WeakMap<Query['steps'], readonly Literal[]>();

export function literalsIn({ steps }: Query): readonly Literal[] {
  const known = literals.get(steps);
  if (known) return known;
  const conditions = steps.flatMap(({ parts }) => parts.filter(({ name }) => name === CONDITION));
  const found = conditions.flatMap(({ expr }) => (expr ? literalsOf(logicOf(expr)) : []));
  literals.set(steps, found);
  return found;
}

function featuresOfStep(query: Query, step: Step): Features {
  return new Set(
    step.parts.flatMap((part) => {
      if (!part.expr) return within(query.tokens, part).map(({ key }) => `${part.name} ${key}`);
      const logic = logicOf(part.expr);
      return [...featuresOf(logic), ...literalsOf(logic).map(({ field }) => field)];
    }),
  );
}

export interface StepAlignment {
  readonly forward: ReadonlyMap<Step, Step>;
  /** Steps of the base that the side has more than one likely version of. */
  readonly doubled: ReadonlySet<Step>;
}

export function alignSteps(base: Query, side: Query, budget: Budget): StepAlignment {
  const owners = new Map(
    [base, side].flatMap((query) => query.steps.map((step) => [step, query] as const)),
  );
  const keyOf = (step: Step): string => keyOfStep(owners.get(step) ?? base, step);
  const forward = new Map<Step, Step>();
  const taken = new Set<Step>();
  const free = (query: Query): Step[] => query.steps.filter((step) => !taken.has(step));
  function take(pairs: readonly (readonly [Step, Step])[]): void {
    for (const [old, now] of pairs) {
      if (taken.has(old) || taken.has(now)) continue;
      forward.set(old, now);
      taken.add(old).add(now);
    }
  }

  const isParallel =
    base.steps.length === side.steps.length &&
    base.steps.every(({ kind }, i) => side.steps[i]?.kind === kind);
  const inPlace = isParallel
    ? base.steps.map((step, i) => [step, side.steps[i] ?? step] as const)
    : [];
  take(inPlace.filter(([old, now]) => inPlace.length === 1 || keyOf(old) === keyOf(now)));
  take(pairUnique(free(base), free(side), keyOf));
  if (free(base).length + free(side).length === 0) return { forward, doubled: new Set() };

  const features = new Map([...owners].map(([step, query]) => [step, featuresOfStep(query, step)]));
  const likeness = {
    featuresOf: (step: Step): Features => features.get(step) ?? new Set(),
    threshold: 0.35,
    canPair: (a: Step, b: Step): boolean => a.kind === b.kind,
    budget,
  };
  for (let round = 0; round < 2; round++) take(pairAlike(free(base), free(side), likeness));
  take(inPlace);
  // A step that was rewritten is still the only one of its kind, or the only one at its place.
  take(
    pairUnique(base.steps, side.steps, ({ kind }) => kind).filter(
      ([old]) => !old.parts.some(({ name }) => name === CONDITION) || base.steps.length === 1,
    ),
  );

  // A step that also changed places with another must be much the same, to be the same step.
  const pairs = [...forward];
  budget.spend(pairs.length ** 2);
  for (const [old, now] of pairs) {
    const isMoved = pairs.some(
      ([a, b]) => a.kind === old.kind && a.from < old.from !== b.from < now.from,
    );
    if (!isMoved || similarity(likeness.featuresOf(old), likeness.featuresOf(now)) >= 0.7) continue;
    forward.delete(old);
    for (const step of [old, now]) taken.delete(step);
  }

  const newcomers = free(side);
  budget.spend(forward.size * newcomers.length);
  const isDoubled = (old: Step): boolean =>
    newcomers.some(
      (step) =>
        step.kind === old.kind &&
        similarity(likeness.featuresOf(old), likeness.featuresOf(step)) >= 0.85,
    );
  return { forward, doubled: new Set([...forward.keys()].filter(isDoubled)) };
}
