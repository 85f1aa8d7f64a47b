// Rule text stays text in every report.
import MarkdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { inputOf, installed, packageOf, rule, stub } from '../../../test/support/rules.js';
import { ruleLines } from '../../cli/rule-view.ts';
import { summaryLines } from '../../cli/summary-view.ts';
import { reviewRules } from '../../upgrade/upgrade-rules.ts';
import { htmlReport } from './html.ts';
import { jsonReport } from './json.ts';
import { markdownReport } from './markdown.ts';

/** A report that has the text in every place that a rule can reach, in every section. */
function reportWith(text) {
  const id = (kind) => `${text}${kind}`;
  const mine = { name: text, tags: [text], query: text, note: text };
  const input = inputOf([
    installed({ rule_id: id('waits'), ...mine, [id('key')]: 1 }),
    installed({ rule_id: id('kept'), ...mine }),
    installed({ rule_id: id('baseless'), ...mine }, true),
    installed({ rule_id: id('retired'), ...mine }),
    installed({ rule_id: id('unversioned'), ...mine, version: undefined }),
    installed({ rule_id: id('kept'), ...mine, version: 9 }),
  ]);
  const assets = [
    rule({ rule_id: id('waits') }),
    rule({ rule_id: id('waits'), version: 2, name: 'New', query: 'new', [id('key')]: 2 }),
    rule({ rule_id: id('kept') }),
    ...['kept', 'baseless', 'unversioned'].map((kind) => rule({ rule_id: id(kind), version: 2 })),
    stub(id('retired'), 2, { deprecated_reason: text }),
  ];
  return { report: reviewRules(input, [packageOf('1.0.0', assets)]), first: input.rules[0].rule };
}

/** The tags of a page, without those that only style a value. */
function structureOf(html) {
  return html.match(/<[^>]*>/g).filter((tag) => !/^<\/?(?:code|del|ins|div)\b/.test(tag));
}

const markdown = new MarkdownIt({ html: true, linkify: true });
markdown.linkify.set({ fuzzyLink: false });

const RENDERED = {
  html: (report) => [...htmlReport(report, true)].join(''),
  markdown: (report) => markdown.render([...markdownReport(report, true)].join('')),
};

describe.each([
  '<script>alert(1)</script><img src=x onerror="alert(1)">',
  '</summary></details></td><!-- &lt;',
  '[link](https://example.com) ![image](x) https://example.com',
  'a | b \\| c \\',
  '**bold** _em_ ~~gone~~ `code` ``',
  'one\n\n# Heading\n```\n- item\n---',
  '1. item',
  '- item',
  '> quote',
  '    indented',
  '\x1b[31mred\x1b]0;title\x07\r\x9b\u202e',
])('%j', (text) => {
  const { report, first } = reportWith(text);

  test.each(Object.keys(RENDERED))('adds no markup to %s', (format) => {
    const plain = reportWith('plain').report;
    expect(structureOf(RENDERED[format](report))).toEqual(structureOf(RENDERED[format](plain)));
  });

  test('sends a terminal no control character, and is the same text in JSON', () => {
    const paint = (_style, words) => words;
    const json = [...jsonReport(report)].join('');
    const shown = [...summaryLines(report, true, paint), ...ruleLines(first, report, paint), json];
    expect(shown.join('').replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    expect(JSON.parse(json)).toEqual(report);
  });
});

test('escaped text still reads as it was written', () => {
  const { report } = reportWith('a_b <i>*&* [x] #1 @all');
  for (const render of Object.values(RENDERED)) {
    expect(render(report).replaceAll('\u200b', '')).toContain('a_b &lt;i&gt;*&amp;* [x] #1 @all');
  }
});
