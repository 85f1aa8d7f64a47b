// What to do next, at the end of the terminal's report.
import { visibleLine } from '../show/visible.ts';
import { counted, listed } from '../wording.ts';
import type { Report } from '../upgrade/report.ts';
import type { ReviewFlags } from './flags.ts';
import { shellWord, type Paint } from './terminal.ts';

export interface Run {
  readonly rules: string;
  readonly flags: ReviewFlags;
  readonly report: Report;
  /** The rule files that an upgrade wrote. A review has none. */
  readonly written?: readonly string[];
}

export function* nextStepLines(run: Run, paint: Paint): Generator<string> {
  const files = [...(run.written ?? []), ...(run.flags.report ?? [])];
  if (files.length > 0) yield* ['', `Wrote ${visibleLine(listed(files))}.`];
  const steps = [...stepsOf(run)];
  if (steps.length === 0) return;
  yield* ['', paint('bold', 'Next')];
  for (const [text, command] of steps) {
    yield `  - ${text}`;
    if (command) yield `      ${paint('cyan', visibleLine(command))}`;
  }
}

function* stepsOf(run: Run): Generator<[text: string, command?: string]> {
  const { summary, rules } = run.report;
  const waiting = rules.filter(({ result }) => result === 'skipped');
  const baseless = waiting.filter((rule) => !rule.has_base_version && rule.is_customized);
  const retyped = waiting.filter(({ undecided }) => undecided?.includes('type'));
  const first = waiting.find((rule) => !retyped.includes(rule)) ?? waiting[0];

  if (baseless.length > 0) {
    yield [
      `Add the older package with another --package: ${counted(baseless.length, 'tuned rule has', 'tuned rules have')} no base.`,
    ];
  }
  if (first) {
    const command = commandLine('review', run, ['--rule', first.rule_id]);
    yield ["See a waiting rule's diff, and get a start for --resolutions:", command];
  }
  if (retyped.length > 0) {
    yield [
      `Kibana's import cannot change a type. Update ${retyped.length === 1 ? 'that rule' : 'those rules'} under Rule updates in Kibana, and tune again there.`,
    ];
  }
  if (summary.upgraded === 0) return;
  if (!run.written) {
    const extra = [...filterWords(run.flags), '--out', 'upgraded.ndjson'];
    yield ['Write the upgraded rules:', commandLine('upgrade', run, extra)];
    return;
  }
  if (run.written.some((path) => !path.endsWith('.ndjson'))) {
    yield ["Rename the output: Kibana's import takes only names that end in .ndjson."];
  }
  yield [
    'Install the newest package in Kibana, then import the output under Security > Rules > Import rules, overwriting existing rules.',
  ];
}

/** The same inputs and decisions as this run. */
function commandLine(command: string, { rules, flags }: Run, extra: readonly string[]): string {
  const options = {
    '--package': flags.package,
    '--encoding': flags.encoding,
    '--strategy': unless(flags.strategy, 'structural'),
    '--pick': unless(flags.pick, 'merged'),
    '--on-conflict': unless(flags.onConflict, 'upgrade-lossless'),
    '--type-changes': unless(flags.typeChanges, 'skip'),
    '--resolutions': flags.resolutions,
  };
  return ['rulegraft', command, rules, ...wordsOf(options), ...extra].map(shellWord).join(' ');
}

function filterWords({ rule, tag, enabled }: ReviewFlags): string[] {
  return [...wordsOf({ '--rule': rule, '--tag': tag }), ...(enabled ? ['--enabled'] : [])];
}

function unless(value: string | undefined, byDefault: string): string | undefined {
  return value === byDefault ? undefined : value;
}

function wordsOf(options: Record<string, string | readonly string[] | undefined>): string[] {
  return Object.entries(options).flatMap(([flag, values = []]) =>
    [values].flat().flatMap((value) => [flag, value]),
  );
}
