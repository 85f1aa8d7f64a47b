// A field's three-way diff as the two-way diffs that a person reads.
import type { FieldDiff } from '../../merge/diff.ts';
import { isList, isObject, objectOf, own, unique, type JsonObject } from '../../rule/json.ts';
import { toSimpleSchedule } from '../../rule/schedule.ts';
import { wordDiff, type DiffLine } from './word-diff.ts';

export interface FieldView {
  readonly title: string;
  /** A grouped field has a diff for each part that differs; any other has one with no label. */
  readonly parts: readonly { readonly label: string; readonly lines: readonly DiffLine[] }[];
}

export function fieldViews(name: string, diff: FieldDiff): FieldView[] {
  const { base_version: base, current_version: current, target_version: target } = diff;
  const pairs: [string, unknown, unknown][] = [];
  if (!diff.has_base_version) {
    pairs.push(['Difference (current → target)', current, target]);
  } else if (diff.diff_outcome === 'BASE=A, CURRENT=B, TARGET=B') {
    pairs.push(['Both made this change (base → current)', base, current]);
  } else {
    if (diff.diff_outcome.includes('CURRENT=B')) {
      pairs.push(['Your change (base → current)', base, current]);
    }
    if (diff.has_update) pairs.push(["The vendor's change (base → target)", base, target]);
  }
  if (diff.merge_outcome === 'MERGED') {
    pairs.push(['The merge (current → merged)', current, diff.merged_version]);
  }
  return pairs.map(([title, from, to]) => ({ title, parts: partsOf(name, from, to) }));
}

/** A few words on a field's state. */
export function fieldBadge({ conflict, lossless, has_update, diff_outcome }: FieldDiff): string {
  if (conflict === 'NON_SOLVABLE') return 'conflict';
  if (!lossless) return 'may lose tuning';
  if (conflict === 'SOLVABLE') return 'merged';
  if (has_update) return "vendor's change";
  return diff_outcome.endsWith('TARGET=B') ? 'same change' : 'your tuning';
}

function partsOf(name: string, from: unknown, to: unknown): FieldView['parts'] {
  const isGroup = [from, to].every((value) => value === undefined || isObject(value));
  let [before, after] = isGroup ? [objectOf(from), objectOf(to)] : [{ '': from }, { '': to }];
  if (name === 'rule_schedule') [before, after] = schedules(before, after);
  return unique([...Object.keys(before), ...Object.keys(after)])
    .map((label) => ({ label, old: textOf(own(before, label)), now: textOf(own(after, label)) }))
    .filter(({ old, now }) => old !== now)
    .map(({ label, old, now }) => ({ label, lines: wordDiff(old, now) }));
}

/** Interval and look-back if both schedules have that form; otherwise as they are stored. */
function schedules(a: JsonObject, b: JsonObject): [JsonObject, JsonObject] {
  const [first, second] = [a, b].map(({ interval, from, to }) =>
    toSimpleSchedule({ interval: String(interval), from: String(from), to: String(to) }),
  );
  return first && second ? [{ ...first }, { ...second }] : [a, b];
}

function textOf(value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'string') return value;
  if (!isList(value)) return JSON.stringify(value, withSortedKeys, 2);
  return value
    .map((item) => {
      if (typeof item === 'string') return item;
      const isFlat = Object.values(objectOf(item)).every((member) => typeof member !== 'object');
      return JSON.stringify(item, withSortedKeys, isFlat ? undefined : 2);
    })
    .join('\n');
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
