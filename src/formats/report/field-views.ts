// A field's three-way diff as the two-way diffs that a person reads.
import type { FieldDiff } from '../../merge/diff.ts';
import { isList, objectOf } from '../../rule/json.ts';
import { differingParts, textOf } from '../../show/parts.ts';
import type { FieldPick } from '../../upgrade/picks.ts';
import type { RuleReport } from '../../upgrade/report.ts';
import { PICKED } from './outline.ts';
import { wordDiff, type DiffLine } from '../../show/word-diff.ts';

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
  return differingParts(name, from, to, itemByLine).map(({ label, before, after }) => ({
    label,
    lines: wordDiff(before, after),
  }));
}

function itemByLine(value: unknown): string {
  if (!isList(value)) return textOf(value);
  const isFlat = (item: unknown): boolean =>
    Object.values(objectOf(item)).every((member) => typeof member !== 'object');
  return value.map((item) => textOf(item, isFlat(item) ? 0 : 2)).join('\n');
}
