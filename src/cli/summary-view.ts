// The report in a terminal: the summary, then what needs the user's eyes.
import {
  ADVICE,
  fieldsOf,
  mergesOf,
  missingVersionOf,
  originOf,
  outlineOf,
  placeOf,
  verdictOf,
  versionsOf,
  warningsOf,
  type Outline,
  type Section,
} from '../formats/report/outline.ts';
import { visibleLine } from '../show/visible.ts';
import { digits } from '../wording.ts';
import type { Report, RuleReport } from '../upgrade/report.ts';
import { TONES, type Paint } from './terminal.ts';

/** Failed rules show among the errors, and an upgrade that merged nothing needs no line. */
const SHOWN = new Set<Section['id']>([
  'waiting',
  'retyped',
  'overwritten',
  'picked',
  'look',
  'merged',
]);

/** More lines than this may push the summary off the screen, so it is repeated after them. */
const SCREEN_LINES = 60;

export function summaryLines(report: Report, isReview: boolean, paint: Paint): string[] {
  const outline = outlineOf(report, isReview);
  const counts = [...countLines(outline, paint)];
  const details = [...detailLines(report, outline, paint)];
  return [...counts, ...details, ...(details.length > SCREEN_LINES ? ['', ...counts] : [])];
}

function* countLines({ headline, tallies }: Outline, paint: Paint): Generator<string> {
  yield paint('bold', headline);
  const width = Math.max(...tallies.map(({ count }) => digits(count).length));
  for (const { count, label, tone } of tallies) {
    yield `  ${paint(TONES[count > 0 ? tone : 'plain'], digits(count).padStart(width))}  ${label}`;
  }
}

function* detailLines(
  report: Report,
  { sections, withoutBase, copyLists }: Outline,
  paint: Paint,
): Generator<string> {
  for (const { id, title, rules } of sections) {
    if (!SHOWN.has(id)) continue;
    yield* heading(title, rules.length, paint);
    for (const rule of rules) yield* ruleLines(rule, paint);
  }
  const baseless = withoutBase.map((rule) => `${named(rule, paint)}  ${missingVersionOf(rule)}`);
  yield* list('No base', baseless, paint, ADVICE.withoutBase);
  const retired = report.retired.map((rule) =>
    `${named(rule, paint)}  ${visibleLine(rule.reason ?? '')}`.trimEnd(),
  );
  yield* list('Retired', retired, paint, ADVICE.retired);
  for (const { id, title, advice, copies } of copyLists) {
    const items = copies.map((copy) => {
      // `review --rule` has the evidence for one that leaves no doubt.
      const isPlain = id === 'copies' && copy.origin.version !== undefined;
      return `${named(copy, paint)}\n    ${visibleLine(originOf(isPlain ? { ...copy, evidence: [] } : copy))}`;
    });
    yield* list(title, items, paint, advice);
  }
  yield* problemLines(report, paint);
}

export function* problemLines(
  { errors, warnings }: Pick<Report, 'errors' | 'warnings'>,
  paint: Paint,
): Generator<string> {
  const messages = errors.map((error) => visibleLine(placeOf(error) + error.message));
  yield* list('Errors', messages, paint, ADVICE.errors);
  yield* list('Warnings', warnings.map(visibleLine), paint);
}

export function* heading(title: string, count: number, paint: Paint): Generator<string> {
  yield* ['', paint('bold', `${title} (${digits(count)})`)];
}

function* list(
  title: string,
  items: readonly string[],
  paint: Paint,
  advice?: string,
): Generator<string> {
  if (items.length === 0) return;
  yield* heading(title, items.length, paint);
  if (advice) yield `  ${paint('dim', advice)}`;
  for (const item of items) yield `  ${item}`;
}

export function named({ name, rule_id }: { name: string; rule_id: string }, paint: Paint): string {
  return `${visibleLine(name)}  ${paint('cyan', visibleLine(rule_id))}`;
}

function* ruleLines(rule: RuleReport, paint: Paint): Generator<string> {
  yield `  ${named(rule, paint)}  ${versionsOf(rule)}`;
  // With a base, each field's own explanation says more than the rule's reason.
  const fields = fieldsOf(rule).filter(
    ([name]) => name !== 'type' && rule.undecided?.includes(name),
  );
  if (rule.has_base_version && fields.some(([, diff]) => !diff.lossless)) {
    for (const [name, { explanation }] of fields) {
      yield `    ${paint('yellow', visibleLine(name))}: ${visibleLine(explanation)}`;
    }
  } else if (rule.reason !== undefined || rule.overwritten.length > 0 || rule.picks) {
    yield `    ${visibleLine(verdictOf(rule))}`;
  }
  // For a rule that waits, these are yet to come; `review --rule` shows them.
  if (rule.result !== 'upgraded') return;
  for (const [name, explanation] of mergesOf(rule)) {
    yield `    ${paint('green', visibleLine(name))}: ${visibleLine(explanation)}`;
  }
  for (const warning of warningsOf(rule)) yield `    ${paint('yellow', visibleLine(warning))}`;
}
