// One rule's three-way diff in a terminal.
import { fieldState, fieldViews } from '../formats/report/field-views.ts';
import { fieldsOf, originOf, verdictOf, versionsOf } from '../formats/report/outline.ts';
import { visible, visibleLine } from '../show/visible.ts';
import { SIGNS, type DiffLine } from '../show/word-diff.ts';
import type { FieldDiff } from '../merge/diff.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import { FIELDS } from '../rule/fields.ts';
import type { Rule } from '../rule/rule.ts';
import { revisionOf } from '../upgrade/assemble.ts';
import type { FieldPick, Resolution } from '../upgrade/picks.ts';
import type { Report, RuleReport } from '../upgrade/report.ts';
import { TONES, type Paint, type Style } from './terminal.ts';

const RESULTS = {
  upgraded: ['green', 'Ready to upgrade.'],
  skipped: ['yellow', 'Waits for a decision.'],
  failed: ['red', 'Cannot be upgraded.'],
} as const;

export function* ruleLines(rule: Rule, report: Report, paint: Paint): Generator<string> {
  yield `${paint('bold', visibleLine(rule.name))}  ${paint('cyan', visibleLine(rule.rule_id ?? ''))}`;
  const update = report.rules.find(({ rule_id }) => rule_id === rule.rule_id);
  const copy = [...report.copies, ...report.suggestions].find(
    ({ rule_id }) => rule_id === rule.rule_id,
  );
  if (copy) {
    yield `${report.copies.includes(copy) ? 'A copy.' : 'Possibly a copy.'} ${visibleLine(originOf(copy))}`;
  }
  if (!update) {
    yield whyNoUpdate(rule, report);
    return;
  }
  const [colour, result] = RESULTS[update.result];
  const facts = [update.is_customized ? 'tuned' : 'not tuned'];
  if (!update.has_base_version) facts.push('no base: add the older package with another --package');
  yield `Version ${versionsOf(update)}, ${facts.join(', ')}.`;
  yield `${paint(colour, result)} ${visibleLine(verdictOf(update))}`;
  for (const warning of update.fields.version?.warnings ?? [])
    yield paint('yellow', visibleLine(warning));
  for (const [name, diff] of fieldsOf(update)) yield* fieldLines(name, diff, update, paint);
  if (update.undecided?.length) yield* decisionLines(rule, update, paint);
}

function whyNoUpdate(rule: Rule, { retired, copies }: Report): string {
  const entry = retired.find(({ rule_id }) => rule_id === rule.rule_id);
  if (entry)
    return `Retired by the vendor, and left alone. ${visibleLine(entry.reason ?? '')}`.trim();
  if (copies.some(({ rule_id }) => rule_id === rule.rule_id))
    return 'It has no update in these packages, or --copies was not given.';
  if (saysPrebuilt(rule) === false) return 'A custom rule, which has no updates.';
  return 'No update in these packages, or the other filters leave it out.';
}

function* fieldLines(
  name: string,
  diff: FieldDiff,
  rule: RuleReport,
  paint: Paint,
): Generator<string> {
  const { badge, tone, explanation } = fieldState(name, diff, rule);
  yield '';
  yield `${paint('bold', visibleLine(name))}  ${paint(TONES[tone], `[${badge}]`)}`;
  yield `  ${visibleLine(explanation)}`;
  for (const warning of diff.warnings) yield `  ${paint('yellow', visibleLine(warning))}`;
  for (const { title, parts } of fieldViews(name, diff, rule)) {
    for (const { label, lines } of parts) {
      yield `  ${paint('cyan', label ? `${title}: ${visibleLine(label)}` : title)}`;
      for (const line of lines) yield `    ${diffLine(line, paint)}`;
    }
  }
}

function diffLine({ kind, spans }: DiffLine, paint: Paint): string {
  const colour = kind === 'removed' ? 'red' : kind === 'added' ? 'green' : 'dim';
  const words = spans.map(({ text, stressed }) => {
    const style: Style = stressed ? [colour, 'inverse'] : colour;
    return paint(style, visible(text));
  });
  return `${paint(colour, SIGNS[kind])} ${words.join('')}`;
}

function* decisionLines(rule: Rule, update: RuleReport, paint: Paint): Generator<string> {
  const resolution = resolutionFor(rule, update);
  yield* ['', paint('bold', 'To decide, save this as a file and add --resolutions FILE')];
  if (resolution.fields) {
    yield 'Each "resolved_value" starts as the merge, if that is lossless, or else as your value without';
    yield 'the vendor\'s change. Edit it, or put {"pick_version": "TARGET"} to take the vendor\'s value.';
  } else {
    yield "It takes the vendor's whole rule, and drops any tuning of yours.";
  }
  yield visible(JSON.stringify([resolution], undefined, 2));
}

/** `RESOLVED` is the one pick that settles a conflict in every mode. */
function resolutionFor(
  rule: Rule,
  { rule_id, to_version, undecided = [], fields }: RuleReport,
): Resolution {
  const head = { rule_id, revision: revisionOf(rule), version: to_version };
  if (undecided.some((name) => !FIELDS.has(name))) return { ...head, pick_version: 'TARGET' };
  const picks = undecided.map((name): [string, FieldPick] => {
    const diff = fields[name];
    const resolved_value = diff?.lossless ? diff.merged_version : diff?.current_version;
    return [name, { pick_version: 'RESOLVED', resolved_value }];
  });
  return { ...head, fields: Object.fromEntries(picks) };
}
