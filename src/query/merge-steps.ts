// Replays the user's edits step by step: steps are ordered, and each part of a step merges alone.
import { groupBy } from '../group-by.ts';
import { quote } from '../wording.ts';
import { alignSteps, keyOfPart, keyOfStep, literalsIn, type StepAlignment } from './align-steps.ts';
import { Clash } from './clash.ts';
import { termsOf } from './conditions/expr.ts';
import { logicOf, membersOf } from './conditions/logic.ts';
import { mergeCondition, type Context } from './conditions/merge-condition.ts';
import { Notes } from './explain.ts';
import { filtersInPlaceOf } from './filter-runs.ts';
import type { Part, Queries, Query, Step } from './languages/profile.ts';
import {
  gapBefore,
  indentAt,
  lineEndOf,
  moved,
  removal,
  trailingComment,
  type Splice,
} from './layout.ts';
import { textOf, type Span } from './syntax.ts';

interface Run extends Queries, Context {
  readonly byUser: StepAlignment;
  readonly byVendor: StepAlignment;
}

function named(query: Query, span: Span): string {
  return span.from === span.to ? 'nothing' : quote(textOf(query, span).replace(/^\|\s*/, ''));
}

export function mergeSteps(queries: Queries, context: Context): Splice[] {
  const { base, current, target } = queries;
  const byUser = alignSteps(base, current, context.budget);
  const run = {
    ...queries,
    ...context,
    byUser,
    byVendor: alignSteps(base, target, context.budget),
  };
  const kept = base.steps.flatMap((step) => byUser.forward.get(step) ?? []);
  if (kept.some((step, i) => step.from < (kept[i - 1]?.from ?? 0))) {
    throw new Clash('You changed the order of the steps, and the vendor changed them too.');
  }
  const splices = [...base.steps.flatMap((step) => replayStep(step, run)), ...insertSteps(run)];
  if (target.steps.length > 1) refuseCopies(queries);
  return splices;
}

/** The vendor may have copied what the user removed into another step. */
function refuseCopies({ base, current, target }: Queries): void {
  const [before, mine, theirs] = [base, current, target].map((query) =>
    groupBy(literalsIn(query), ({ key }) => key),
  );
  for (const [key, literals] of before ?? []) {
    const [first] = literals;
    if (!first || (mine?.get(key)?.length ?? 0) >= literals.length) continue;
    if ((theirs?.get(key)?.length ?? 0) <= literals.length) continue;
    throw new Clash(
      `You removed ${quote(first.expr.key)} from ${quote(first.field)}, and the vendor added it to another step.`,
    );
  }
}

function replayStep(old: Step, run: Run): Splice[] {
  const { base, current, target, byUser, byVendor, notes } = run;
  const [mine, now] = [byUser.forward.get(old), byVendor.forward.get(old)];
  if (mine && keyOfStep(current, mine) === keyOfStep(base, old)) return [];
  if (byVendor.doubled.has(old)) {
    throw new Clash(
      `The vendor now has ${named(base, old)}, which you edited, in more than one place.`,
    );
  }
  const regrouped = mine && old.kind === run.profile.filterKind && inOtherFilter(old, mine, run);
  if (regrouped) return regrouped;
  if (mine && now) return old.parts.flatMap((_, index) => mergePart(index, [old, mine, now], run));
  if (mine) throw new Clash(`The vendor removed or rewrote ${named(base, old)}, which you edited.`);
  if (!now) {
    if (hasRival(old, run))
      throw new Clash(
        `You and the vendor each removed or rewrote ${named(base, old)}, in different ways.`,
      );
    notes.shared();
    return [];
  }
  if (keyOfStep(target, now) !== keyOfStep(base, old)) {
    throw new Clash(`You removed or rewrote ${named(base, old)}, which the vendor changed.`);
  }
  const fields = new Set(literalsIn({ ...base, steps: [old] }).map(({ field }) => field));
  const again = newSteps(target, byVendor).find((step) =>
    literalsIn({ ...target, steps: [step] }).some(({ field }) => fields.has(field)),
  );
  if (again)
    throw new Clash(
      `You removed ${named(base, old)}, and the vendor's new ${named(target, again)} may bring it back.`,
    );
  notes.removedClause(named(base, old));
  return [removal(target, now)];
}

/** Where an edit of a filter has no place in that filter's own successor, it may have in the next. */
function inOtherFilter(old: Step, mine: Step, run: Run): Splice[] | undefined {
  function takesEdit(step: Step): boolean {
    try {
      mergePart(0, [old, mine, step], { ...run, notes: new Notes() });
      return true;
    } catch (error) {
      if (error instanceof Clash) return false;
      throw error;
    }
  }
  const now = run.byVendor.forward.get(old);
  const filters = filtersInPlaceOf(old, run.base, run.target, run.byVendor);
  if (filters.every((step) => step === now) || (now && takesEdit(now))) return undefined;
  const [before = [], after = []] = [old, mine].map(({ parts: [part] }) =>
    part?.expr ? membersOf(logicOf(part.expr), 'and').map(({ key }) => key) : [],
  );
  // A further condition can go into any of them. Another edit needs the one that has its place.
  const isOnlyAdded = before.every((key) => after.includes(key));
  const keys = new Set(literalsIn({ ...run.base, steps: [old] }).map(({ key }) => key));
  const holdsPlace = (step: Step): boolean =>
    literalsIn({ ...run.target, steps: [step] }).some(({ key }) => keys.has(key));
  const places = filters.filter((step) => (isOnlyAdded || holdsPlace(step)) && takesEdit(step));
  const place = isOnlyAdded || places.length === 1 ? places.at(-1) : undefined;
  return place && mergePart(0, [old, mine, place], run);
}

function newSteps(query: Query, { forward }: StepAlignment): Step[] {
  const paired = new Set(forward.values());
  return query.steps.filter((step) => !paired.has(step));
}

/** Whether one side put a step of the same kind in, which the other side does not have. */
function hasRival({ kind }: Step, { current, target, byUser, byVendor }: Run): boolean {
  const keys = (query: Query, alignment: StepAlignment): string =>
    newSteps(query, alignment)
      .filter((step) => step.kind === kind)
      .map((step) => keyOfStep(query, step))
      .join();
  const [mine, theirs] = [keys(current, byUser), keys(target, byVendor)];
  const kinds = (query: Query): boolean => query.steps.some((step) => step.kind === kind);
  return (
    mine !== theirs ||
    (!kinds(current) &&
      !kinds(target) &&
      newSteps(current, byUser).length + newSteps(target, byVendor).length > 0)
  );
}

function mergePart(index: number, steps: readonly [Step, Step, Step], run: Run): Splice[] {
  const { base, current, target, notes } = run;
  const [old, mine, now] = steps.map(({ parts }) => parts[index]);
  if (!old || !mine || !now) return [];
  const [oldKey, myKey, nowKey] = [
    keyOfPart(base, old),
    keyOfPart(current, mine),
    keyOfPart(target, now),
  ];
  if (old.isDefining && myKey !== nowKey) {
    const [who, query, part] =
      myKey === oldKey ? ['The vendor', target, now] : ['You', current, mine];
    if (who === 'The vendor' || keyOfStep(base, steps[0]) !== keyOfStep(target, steps[2])) {
      throw new Clash(
        `${who} changed the ${old.name} from ${named(base, old)} to ${named(query, part)}, so the other side's edits there may not fit.`,
      );
    }
  }
  if (myKey === oldKey) return [];
  if (myKey === nowKey) {
    notes.shared();
    return [];
  }
  if (old.expr && mine.expr && now.expr && !(old.isOrdered && isReordered(old, mine))) {
    const versions = {
      base: { parse: base, root: old.expr },
      current: { parse: current, root: mine.expr },
      target: { parse: target, root: now.expr },
    };
    return mergeCondition(versions, run, old.name === 'assignments' ? 'assignment' : undefined);
  }
  if (nowKey !== oldKey) {
    throw new Clash(
      `You changed the ${old.name} from ${named(base, old)} to ${named(current, mine)}, and the vendor to ${named(target, now)}.`,
    );
  }
  if (old.from === old.to) notes.addedClause(old.name, named(current, mine));
  else if (mine.from === mine.to) notes.removedClause(named(base, old));
  else notes.changed(named(base, old), named(current, mine));
  if (mine.from === mine.to) return [removal(target, now)];
  const text = moved(current, mine, indentAt(target, now.from), lineEndOf(target));
  return [{ from: now.from, to: now.to, insert: now.from === now.to ? ` ${text}` : text }];
}

function isReordered(old: Part, mine: Part): boolean {
  const [before = [], after = []] = [old, mine].map(({ expr }) =>
    expr ? termsOf(expr).map(({ subject }) => subject) : [],
  );
  const [inBefore, inAfter] = [new Set(before), new Set(after)];
  const isRepeated = inBefore.size < before.length || inAfter.size < after.length;
  return (
    isRepeated ||
    before.filter((name) => inAfter.has(name)).join() !==
      after.filter((name) => inBefore.has(name)).join()
  );
}

/** A new step of the user's follows the step that it followed, and still precedes the next. */
function insertSteps(run: Run): Splice[] {
  const { current, target, byUser, byVendor, profile, notes, budget } = run;
  const inTarget = new Map(
    [...byUser.forward].map(([old, mine]) => [mine, byVendor.forward.get(old)]),
  );
  const vendors = newSteps(target, byVendor);
  return newSteps(current, byUser).flatMap((step) => {
    budget.spend(current.steps.length + target.steps.length);
    const index = current.steps.indexOf(step);
    const isFilter = step.kind === profile.filterKind;
    const earlier = current.steps.slice(0, index).filter((other) => inTarget.has(other));
    const after = isFilter
      ? earlier.map((other) => inTarget.get(other)).findLast(Boolean)
      : inTarget.get(earlier.at(-1) ?? step);
    const before = current.steps
      .slice(index + 1)
      .map((other) => inTarget.get(other))
      .find(Boolean);
    const rivals = vendors.filter(
      ({ from }) => from >= (after?.to ?? 0) && from < (before?.from ?? Infinity),
    );
    if (rivals.some((rival) => keyOfStep(target, rival) === keyOfStep(current, step))) {
      notes.shared();
      return [];
    }
    // Filters may stand in any order. Between any other two steps, order is meaning.
    if (!after || (before && before.from < after.to) || (!isFilter && rivals.length > 0)) {
      throw new Clash(
        `The vendor changed the steps around your ${named(current, step)}, so its place is unclear.`,
      );
    }
    const condition = step.parts[0]?.expr;
    const isExclusion =
      isFilter &&
      condition &&
      membersOf(logicOf(condition), 'and').some(({ terms }) =>
        terms.some(({ isNegated }) => isNegated),
      );
    notes.addedClause(
      isExclusion ? 'exclusion' : isFilter ? 'condition' : 'step',
      named(current, step),
    );
    return [insertion(step, after, run)];
  });
}

function insertion(step: Step, after: Step, { current, target }: Run): Splice {
  const next = target.steps[target.steps.indexOf(after) + 1] ?? after;
  const comment = trailingComment(target, after.to);
  const breaks =
    comment !== undefined ||
    gapBefore(target, next.from).includes('\n') ||
    gapBefore(current, step.from).includes('\n');
  const indent = indentAt(target, next.from);
  const at = comment?.to ?? after.to;
  return {
    from: at,
    to: at,
    insert:
      (breaks ? lineEndOf(target) + indent : ' ') + moved(current, step, indent, lineEndOf(target)),
  };
}
