// Filters that follow each other are one condition, which the vendor may split, join or reorder.
import type { StepAlignment } from './align-steps.ts';
import type { Query, Step } from './languages/profile.ts';

/** The target's filters that stand between the same other steps as this filter of the base. */
export function filtersInPlaceOf(
  old: Step,
  base: Query,
  target: Query,
  { forward }: StepAlignment,
): Step[] {
  const bounds = base.steps.filter(({ kind }) => kind !== old.kind);
  const start = forward.get(bounds.findLast(({ from }) => from < old.from) ?? old);
  if (!start || start.kind === old.kind) return [];
  const after = target.steps.slice(target.steps.indexOf(start) + 1);
  const end = after.findIndex(({ kind }) => kind !== old.kind);
  return end === -1 ? after : after.slice(0, end);
}
