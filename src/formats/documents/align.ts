// Which item of an old list each item of a new list continues.
import { diffArrays } from 'diff';
import { canonical, isObject } from '../../rule/json.ts';

/** What tells tables apart: an ATT&CK id, a field's name, a button's label. */
function identityOf(item: unknown): string {
  if (!isObject(item)) return canonical(item);
  return canonical(item.id ?? item.tactic ?? item.name ?? item.label ?? item.package ?? item);
}

/** For each new item, the index of its old one, if any. The indexes rise. */
export function alignItems(
  old: readonly unknown[],
  next: readonly unknown[],
): (number | undefined)[] {
  const changes = diffArrays(old.map(identityOf), next.map(identityOf), { maxEditLength: 2000 });
  if (!changes) return next.map(() => undefined);
  const sources: (number | undefined)[] = [];
  let at = 0;
  for (const { added, removed, count } of changes) {
    if (removed) at += count;
    else for (let i = 0; i < count; i++) sources.push(added ? undefined : at++);
  }
  // A table with nothing to name it by continues the one that stood in its place.
  for (const [index, item] of next.entries()) {
    const guess = index === 0 ? 0 : (sources[index - 1] ?? old.length) + 1;
    const isNameless = (value: unknown): boolean =>
      isObject(value) && identityOf(value) === canonical(value);
    if (
      sources[index] === undefined &&
      isNameless(item) &&
      isNameless(old[guess]) &&
      !sources.includes(guess)
    )
      sources[index] = guess;
  }
  return sources;
}
