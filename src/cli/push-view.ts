// What a push will do, or has done, in a terminal.
import { groupBy } from '../group-by.ts';
import type { PushedRule } from '../kibana/push.ts';
import { visibleLine } from '../show/visible.ts';
import type { Report } from '../upgrade/report.ts';
import { counted, digits } from '../wording.ts';
import { heading, named, problemLines } from './summary-view.ts';
import { TONES, type Paint } from './terminal.ts';

/** The JSON of `push --json`, so its keys stay for good. */
export interface PushReport extends Pick<Report, 'errors' | 'warnings'> {
  readonly summary: Readonly<Record<'rules' | 'unchanged' | PushedRule['result'], number>> & {
    readonly kibana: string;
    readonly updates_package: boolean;
    readonly backup?: string;
  };
  /** The rules that differ from Kibana's. */
  readonly rules: readonly PushedRule[];
}

const COUNTS = [
  ['planned', 'to push', 'good'],
  ['pushed', 'pushed, and read back', 'good'],
  ['refused', 'refused, and left as they are', 'wait'],
  ['failed', 'failed', 'bad'],
  ['unchanged', 'already the same', 'plain'],
] as const;

export function* pushLines(report: PushReport, paint: Paint): Generator<string> {
  const { summary, rules } = report;
  const details = [
    ...planLines(rules, paint),
    ...refusalLines(rules, paint),
    ...problemLines(report, paint),
  ];
  if (details.length > 0) yield* [...details.slice(1), ''];
  yield paint('bold', `${counted(summary.rules, 'rule')} for ${summary.kibana}`);
  const width = digits(summary.rules).length;
  for (const [key, label, tone] of COUNTS) {
    if (summary[key] > 0)
      yield `  ${paint(TONES[tone], digits(summary[key]).padStart(width))}  ${label}`;
  }
  if (summary.updates_package && summary.planned > 0) {
    yield "Kibana's package lacks some of these versions, so Kibana will first install the newest package. A rule whose version it still lacks will be refused.";
  }
  if (rules.some(({ result, changes }) => result === 'planned' && changes.includes('type'))) {
    yield 'A rule with a new type is without its tuning for a moment. If the push is cut off, run it again on this machine.';
  }
}

function* planLines(rules: readonly PushedRule[], paint: Paint): Generator<string> {
  const planned = rules.filter(({ result }) => result === 'planned');
  if (planned.length > 0) yield* heading('To push', planned.length, paint);
  for (const rule of planned) {
    const { from_version: from, to_version: to, changes } = rule;
    const versions = from === undefined ? 'new' : from === to ? `${to}` : `${from} → ${to}`;
    yield `  ${named(rule, paint)}  ${versions}  ${paint('dim', changes.filter((key) => key !== 'version').join(', '))}`.trimEnd();
  }
}

function* refusalLines(rules: readonly PushedRule[], paint: Paint): Generator<string> {
  for (const [result, title] of [
    ['refused', 'Refused'],
    ['failed', 'Failed'],
  ] as const) {
    const found = rules.filter((rule) => rule.result === result);
    if (found.length > 0) yield* heading(title, found.length, paint);
    for (const [reason = '', group] of groupBy(found, (rule) => rule.reason)) {
      yield `  ${paint('yellow', visibleLine(reason))}`;
      for (const rule of group) yield `    ${named(rule, paint)}`;
    }
  }
}
