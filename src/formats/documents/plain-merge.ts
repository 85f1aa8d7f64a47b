// A three-way merge of what a rule's file holds beside its upgradable fields, such as `[metadata]`.
import {
  isList,
  isObject,
  jsonEqual,
  objectOf,
  own,
  unique,
  type JsonObject,
} from '../../rule/json.ts';

/** Settles a value that both sides changed in different ways. It gets the value's path. */
export type Settle = (path: string) => 'current' | 'target';

/** These only rise, so of two the later wins. */
const RISING = new Set(['updated_date', 'updated_at', 'version', 'revision']);
const SETS = new Set(['author', 'integration']);
/** Stamps, which say nothing of the rule. */
const EITHER = new Set(['updated_by', 'rule_source']);

export function plainMerge(
  path: string,
  [base, current, target]: readonly unknown[],
  settle: Settle,
): unknown {
  if (jsonEqual(base, target) || jsonEqual(current, target)) return current;
  if (jsonEqual(base, current)) return target;
  const key = path.replace(/^metadata\./, '');
  if (EITHER.has(key)) return current;
  if (RISING.has(key) && typeof current === typeof target)
    return rank(target) > rank(current) ? target : current;
  if (SETS.has(key) && current !== undefined && target !== undefined) {
    const [old = [], mine = [], theirs = []] = [base, current, target].map((side) =>
      isList(side) ? side : [side],
    );
    return unique([...mine, ...theirs]).filter(
      (item) => !old.includes(item) || (mine.includes(item) && theirs.includes(item)),
    );
  }
  if (!isObject(current) || !isObject(target)) return settle(path) === 'current' ? current : target;
  const entries = Object.keys({ ...current, ...target }).map((name) => {
    const values = [objectOf(base), current, target].map((side) => own(side, name));
    return [name, plainMerge(`${path}.${name}`, values, settle)] as const;
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as JsonObject;
}

/** Dates are written `2026/7/8` and `2026-07-08` too. */
function rank(value: unknown): string {
  return String(value)
    .replace(/\d+/g, (digits) => digits.padStart(12, '0'))
    .replaceAll('-', '/');
}
