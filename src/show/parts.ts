// Two values of a field as texts to compare.
import { isObject, objectOf, own, unique, type JsonObject } from '../rule/json.ts';
import { toSimpleSchedule } from '../rule/schedule.ts';

export interface Part {
  /** Empty in a field that is not grouped. */
  readonly label: string;
  readonly before: string;
  readonly after: string;
}

/** The parts of a field that differ. A field that is not grouped is one part. */
export function differingParts(name: string, from: unknown, to: unknown, spell = textOf): Part[] {
  const isGroup = [from, to].every((value) => value === undefined || isObject(value));
  let [old, now] = isGroup ? [objectOf(from), objectOf(to)] : [{ '': from }, { '': to }];
  if (name === 'rule_schedule') [old, now] = comparableSchedules(old, now);
  return unique([...Object.keys(old), ...Object.keys(now)])
    .map((label) => ({ label, before: spell(own(old, label)), after: spell(own(now, label)) }))
    .filter(({ before, after }) => before !== after);
}

/** Interval and look-back if both schedules have that form or are absent; otherwise as they are. */
export function comparableSchedules(a: JsonObject, b: JsonObject): [JsonObject, JsonObject] {
  const [first, second] = [a, b].map(({ interval, from, to }) =>
    interval === undefined
      ? {}
      : toSimpleSchedule({ interval: textOf(interval), from: textOf(from), to: textOf(to) }),
  );
  return first && second ? [{ ...first }, { ...second }] : [a, b];
}

/** Text as it is, and any other value as JSON with sorted keys. */
export function textOf(value: unknown, indent = 2): string {
  if (value === undefined) return '';
  return typeof value === 'string' ? value : JSON.stringify(value, withSortedKeys, indent);
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
