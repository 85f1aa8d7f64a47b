// The report as one page that needs no script and loads nothing.
import type { FieldDiff } from '../../merge/diff.ts';
import { digits, piecesOf } from '../../wording.ts';
import type { Report, RuleReport } from '../../upgrade/report.ts';
import { fieldState, fieldViews, type FieldView } from './field-views.ts';
import { STYLE } from './html-style.ts';
import {
  ADVICE,
  conflictsOf,
  fieldsOf,
  missingVersionOf,
  originOf,
  outlineOf,
  placeOf,
  verdictOf,
  versionsOf,
  warningsOf,
} from './outline.ts';
import { visible } from '../../show/visible.ts';
import { SIGNS, type DiffLine } from '../../show/word-diff.ts';

/** Up to this many waiting rules start unfolded. */
const FEW = 10;

interface Block {
  readonly id: string;
  readonly title: string;
  readonly count: number;
  readonly body: Iterable<string>;
}

export function* htmlReport(report: Report, isReview: boolean): Generator<string> {
  const { headline, tallies, sections, withoutBase, copyLists } = outlineOf(report, isReview);
  const errors = report.errors.map((error) => sentence(placeOf(error) + error.message));
  const baseless = withoutBase.map((rule) => `${named(rule)}, ${missingVersionOf(rule)}`);
  const retired = report.retired.map((rule) => `${named(rule)} ${text(rule.reason ?? '')}`);
  const blocks = [
    list('warnings', 'Warnings', report.warnings.map(sentence)),
    list('errors', 'Errors', errors, ADVICE.errors),
    ...sections.map(({ id, title, rules }) => ({
      id,
      title,
      count: rules.length,
      body: cards(rules, id === 'waiting' && rules.length <= FEW),
    })),
    list('no-base', 'No base', baseless, ADVICE.withoutBase),
    list('retired', 'Retired', retired, ADVICE.retired),
    ...copyLists.map(({ id, title, advice, copies }) =>
      list(
        id,
        title,
        copies.map((copy) => `${named(copy)} ${sentence(originOf(copy))}`),
        advice,
      ),
    ),
  ].filter(({ count }) => count > 0);

  const title = `Rule ${isReview ? 'review' : 'upgrade'}`;
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: ${headline}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${title}</h1>
<p class="soft">${headline}</p>
<ul class="tallies">${tallies.map(({ count, label, tone }) => `<li><b class="${tone}">${digits(count)}</b> ${label}</li>`).join('')}</ul>
<nav>${blocks.map((block) => `<a href="#${block.id}">${heading(block)}</a>`).join('\n')}</nav>
`;
  for (const block of blocks) {
    yield `<h2 id="${block.id}">${heading(block)}</h2>\n`;
    yield* block.body;
  }
  yield '</main>\n</body>\n</html>\n';
}

function heading({ title, count }: Block): string {
  return `${title} (${digits(count)})`;
}

function list(id: string, title: string, items: readonly string[], advice?: string): Block {
  const intro = advice ? `<p>${text(advice)}</p>\n` : '';
  const body = [`${intro}<ul>\n`, ...items.map((item) => `<li>${item}</li>\n`), '</ul>\n'];
  return { id, title, count: items.length, body };
}

function* cards(rules: readonly RuleReport[], isOpen: boolean): Generator<string> {
  for (const rule of rules) {
    const conflicts = conflictsOf(rule);
    const reasons =
      conflicts.length === rule.undecided?.length && conflicts.length > 0
        ? conflicts
        : [verdictOf(rule)];
    const verdict = [...reasons, ...warningsOf(rule)].map(sentence).join(' ');
    yield `<details${isOpen ? ' open' : ''}>
<summary><b>${text(rule.name)}</b> <span class="soft">${versionsOf(rule)}</span><span class="verdict soft">${verdict}</span></summary>
<p class="soft">rule_id <code>${text(rule.rule_id)}</code></p>
`;
    for (const [name, diff] of fieldsOf(rule)) yield field(name, diff, rule);
    yield '</details>\n';
  }
}

function field(name: string, diff: FieldDiff, rule: RuleReport): string {
  const { badge, tone, explanation } = fieldState(name, diff, rule);
  return `<section class="field">
<h3>${text(name)}<span class="badge ${tone}">${text(badge)}</span></h3>
<p>${sentence(explanation)}</p>
${fieldViews(name, diff, rule).map(view).join('')}</section>
`;
}

function view({ title, parts }: FieldView): string {
  const rows = parts.flatMap(({ label, lines }) => [
    ...(label ? [`<div class="label">${text(label)}</div>`] : []),
    ...lines.map(row),
  ]);
  return `<h4>${text(title)}</h4>\n<div class="diff">${rows.join('')}</div>\n`;
}

function row({ kind, spans }: DiffLine): string {
  const tag = kind === 'removed' ? 'del' : 'ins';
  const words = spans.map((span) =>
    span.stressed ? `<${tag}>${text(span.text)}</${tag}>` : text(span.text),
  );
  return `<div class="${kind}">${SIGNS[kind]} ${words.join('')}</div>`;
}

function named({ name, rule_id }: { name: string; rule_id: string }): string {
  return `${text(name)} <code>${text(rule_id)}</code>`;
}

function sentence(words: string): string {
  return piecesOf(words)
    .map((piece) => (piece.isCode ? `<code>${text(piece.text)}</code>` : text(piece.text)))
    .join('');
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

/** Rule text goes only between tags, never into an attribute. */
function text(value: string): string {
  return visible(value).replace(/[&<>"]/g, (char) => ENTITIES[char] ?? char);
}
