// The report for a pull request: what needs a look in full, the rest folded.
import { digits, piecesOf } from '../../wording.ts';
import type { Report, RuleReport } from '../../upgrade/report.ts';
import { fieldState, fieldViews, type FieldView } from './field-views.ts';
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
  type Section,
} from './outline.ts';
import { visible, visibleLine } from '../../show/visible.ts';
import { SIGNS } from '../../show/word-diff.ts';

export function* markdownReport(report: Report, isReview: boolean): Generator<string> {
  const { headline, tallies, sections, withoutBase, copyLists } = outlineOf(report, isReview);
  yield `# Rule ${isReview ? 'review' : 'upgrade'}\n\n${headline}.\n\n`;
  for (const { count, label } of tallies) yield `- **${digits(count)}** ${label}\n`;

  yield* list('Warnings', report.warnings.map(sentence));
  const errors = report.errors.map((error) => sentence(placeOf(error) + error.message));
  yield* list('Errors', errors, ADVICE.errors);
  for (const section of sections) yield* sectionOf(section);

  const baseless = withoutBase.map((rule) => `${named(rule)}, ${missingVersionOf(rule)}`);
  yield* list('No base', baseless, ADVICE.withoutBase);
  const retired = report.retired.map((rule) => `${named(rule)} ${text(rule.reason ?? '')}`.trim());
  yield* list('Retired', retired, ADVICE.retired);
  for (const { title, advice, copies } of copyLists) {
    const items = copies.map((copy) => `${named(copy)} ${sentence(originOf(copy))}`);
    yield* list(title, items, text(advice));
  }
}

function* list(title: string, items: readonly string[], advice?: string): Generator<string> {
  if (items.length === 0) return;
  yield `\n## ${title} (${digits(items.length)})\n\n`;
  if (advice) yield `${advice}\n\n`;
  for (const item of items) yield `- ${item}\n`;
}

function* sectionOf({ id, title, rules }: Section): Generator<string> {
  yield `\n## ${title} (${digits(rules.length)})\n\n`;
  if (id === 'waiting' || id === 'overwritten') {
    for (const rule of rules) yield* details(rule);
    return;
  }
  if (id === 'plain') yield '<details><summary>Show the rules</summary>\n\n';
  yield '| Rule | Version | What happened |\n| --- | --- | --- |\n';
  for (const rule of rules) {
    yield `| ${named(rule)} | ${versionsOf(rule)} | ${notesOf(rule)} |\n`;
  }
  if (id === 'plain') yield '\n</details>\n';
}

function notesOf(rule: RuleReport): string {
  const merges = mergesOf(rule).map(([name, said]) => `${code(name)}: ${sentence(said)}`);
  return [sentence(verdictOf(rule)), ...merges, ...warningsOf(rule).map(sentence)].join(' ');
}

function* details(rule: RuleReport): Generator<string> {
  yield `### ${text(rule.name)}\n\n${code(rule.rule_id)}, version ${versionsOf(rule)}. `;
  yield `${notesOf(rule)}\n\n`;
  const shown = new Set([...(rule.undecided ?? []), ...rule.overwritten]);
  for (const [name, diff] of fieldsOf(rule)) {
    if (!shown.has(name) || name === 'type') continue;
    yield `<details><summary>\n\n${code(name)}: ${sentence(fieldState(name, diff, rule).explanation)}\n\n</summary>\n\n`;
    for (const view of fieldViews(name, diff, rule)) yield `${view.title}\n\n${fenced(view)}\n\n`;
    yield '</details>\n\n';
  }
}

function fenced({ parts }: FieldView): string {
  const lines = parts.flatMap((part) => [
    ...(part.label ? [`@@ ${visibleLine(part.label)} @@`] : []),
    ...part.lines.map(
      ({ kind, spans }) => `${SIGNS[kind]} ${spans.map((span) => span.text).join('')}`,
    ),
  ]);
  const body = visible(lines.join('\n'));
  const fence = fenceFor(body, 3);
  return `${fence}diff\n${body}\n${fence}`;
}

/** More backticks than the text has in a row, so that it cannot close its own code. */
function fenceFor(body: string, least: number): string {
  const runs = body.match(/`+/g) ?? [];
  return '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), least));
}

function named({ name, rule_id }: { name: string; rule_id: string }): string {
  return `${text(name)} (${code(rule_id)})`;
}

function sentence(words: string): string {
  return piecesOf(words)
    .map((piece) => (piece.isCode ? code(piece.text) : text(piece.text)))
    .join('');
}

/** A value that could end a code span or a table cell, or pass for a tag, is written as text. */
function code(value: string): string {
  return /[`|<]|^\s*$/.test(value) ? text(value) : `\`${visibleLine(value)}\``;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Text that stays text: no markup, no link, no mention of a person or an issue. */
function text(value: string): string {
  return (
    visibleLine(value)
      .replace(/[&<>]/g, (char) => ENTITIES[char] ?? char)
      .replace(/[\\`*[\]|~#$]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&')
      // Hosts find links, mentions and emoji after unescaping, so a zero-width space parts them.
      .replace(/[@#:](?=[\w/])|\bwww(?=\.)/gi, '$&&#8203;')
      // At the start of a list item these would open another block.
      .replace(/^\s+/, ' ')
      .replace(/^( ?)([-+=]|\d+(?=[.)]))/, '$1&#8203;$2')
  );
}
