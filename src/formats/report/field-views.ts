// A field's three-way diff as the two-way diffs that a person reads.
import type { FieldDiff } from '../../merge/diff.ts';
import { isList, isObject, objectOf, own, unique, type JsonObject } from '../../rule/json.ts';
import { toSimpleSchedule } from '../../rule/schedule.ts';
import type { FieldPick } from '../../upgrade/picks.ts';
import type { RuleReport } from '../../upgrade/report.ts';
import { PICKED } from './outline.ts';
import { wordDiff, type DiffLine } from './word-diff.ts';

export interface FieldView {
  readonly title: string;
  /** A grouped field has a diff for each part that differs; any other has one with no label. */
  readonly parts: readonly { readonly label: string; readonly lines: readonly DiffLine[] }[];
}

export function fieldViews(name: string, diff: FieldDiff, rule?: RuleReport): FieldView[] {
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
  const pick = pickOf(name, rule);
  if (pick?.pick_version === 'RESOLVED') {
    pairs.push(['Your resolution (current → resolved)', current, pick.resolved_value]);
  } else if (!pick && diff.merge_outcome === 'MERGED') {
    pairs.push(['The merge (current → merged)', current, diff.merged_version]);
  }
  return pairs.map(([title, from, to]) => ({ title, parts: partsOf(name, from, to) }));
}

export interface FieldState {
  /** A few words. */
  readonly badge: string;
  readonly tone: 'good' | 'wait' | 'bad' | 'plain';
  /** What is written to the field, or why nothing can be. */
  readonly explanation: string;
}

export function fieldState(name: string, diff: FieldDiff, rule: RuleReport): FieldState {
  const pick = pickOf(name, rule)?.pick_version;
  const explanation = pick ? `${PICKED[pick]} That was your pick.` : diff.explanation;
  if (pick === 'RESOLVED') return { badge: 'resolved', tone: 'good', explanation };
  if (rule.overwritten.includes(name)) return { badge: 'overwritten', tone: 'bad', explanation };
  if (pick) return { badge: `picked ${pick.toLowerCase()}`, tone: 'wait', explanation };
  if (name === 'type' && rule.result === 'upgraded')
    return { badge: 'accepted', tone: 'wait', explanation };
  if (diff.conflict === 'NON_SOLVABLE') return { badge: 'conflict', tone: 'bad', explanation };
  if (!diff.lossless) return { badge: 'may lose tuning', tone: 'wait', explanation };
  if (diff.conflict === 'SOLVABLE') return { badge: 'merged', tone: 'good', explanation };
  if (diff.has_update) return { badge: "vendor's change", tone: 'plain', explanation };
  const badge = diff.diff_outcome.endsWith('TARGET=B') ? 'same change' : 'your tuning';
  return { badge, tone: 'plain', explanation };
}

function pickOf(name: string, rule?: RuleReport): FieldPick | undefined {
  return rule?.picks && Object.hasOwn(rule.picks, name) ? rule.picks[name] : undefined;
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
