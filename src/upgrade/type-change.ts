// Which tuning can go along when a rule takes the vendor's new type.
import type { Comparison } from '../merge/compare.ts';
import { isTuned } from '../merge/diff.ts';
import { storedKeys } from '../rule/diffable.ts';
import { FIELDS } from '../rule/fields.ts';
import { layoutOf } from '../rule/layout.ts';
import { areQueryTypes } from '../rule/rule.ts';

/**
 * The tuned fields that do not apply under the target's type: it lacks them, it has another shape
 * for them, or they are queries. A threshold rule counts what its query finds, for instance, so
 * the same edit means something else there.
 */
export function strandedTuning({ current, target, diff }: Comparison): string[] {
  const { fields, keys } = layoutOf(target.type);
  const keepsMeaning = areQueryTypes(current.type, target.type);
  const fits = (name: string): boolean =>
    Object.entries(storedKeys(current, name)).every(
      ([key, value]) => value === undefined || keys.get(key)?.schema.safeParse(value).success,
    );
  const stranded = [...FIELDS]
    .filter(([name]) => isTuned(diff.fields[name]))
    .filter(
      ([name, { kind }]) => !fields.has(name) || !fits(name) || (kind === 'query' && !keepsMeaning),
    )
    .map(([name]) => name);
  return isTuned(diff.fields.type) ? ['type', ...stranded] : stranded;
}
