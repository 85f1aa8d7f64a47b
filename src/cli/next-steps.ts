// What to do next, at the end of the terminal's report.
import { statSync } from 'node:fs';
import { isTomlOrYaml } from '../formats/read-rules.ts';
import { visibleLine } from '../show/visible.ts';
import { counted, listed } from '../wording.ts';
import type { Report } from '../upgrade/report.ts';
import type { ReviewFlags } from './flags.ts';
import { DEFAULT_REGISTRY } from './options.ts';
import { shellWord, type Paint } from './terminal.ts';

export interface Run {
  readonly rules: string;
  readonly flags: ReviewFlags;
  readonly report: Report;
  /** The rule files that an upgrade wrote. A review has none. */
  readonly written?: readonly string[];
  readonly isInPlace?: boolean;
}

export function* nextStepLines(run: Run, paint: Paint): Generator<string> {
  const { written = [], isInPlace } = run;
  const edits =
    isInPlace && written.length > 3
      ? [`${counted(written.length, 'file')} in ${run.rules}`]
      : written;
  const files = [...edits, ...(run.flags.report ?? [])];
  if (files.length > 0) yield* ['', `Wrote ${visibleLine(listed(files))}.`];
  if (run.written && run.flags.link) yield `Recorded ${counted(run.flags.link.length, 'link')}.`;
  const steps = [...stepsOf(run)];
  if (steps.length === 0) return;
  yield* ['', paint('bold', 'Next')];
  for (const [text, ...commands] of steps) {
    yield `  - ${text}`;
    for (const command of commands) yield `      ${paint('cyan', visibleLine(command))}`;
  }
}

function* stepsOf(run: Run): Generator<[text: string, ...commands: string[]]> {
  const { summary, rules } = run.report;
  const waiting = rules.filter(({ result }) => result === 'skipped');
  const baseless = waiting.filter((rule) => !rule.has_base_version && rule.is_customized);
  const retyped = waiting.filter(({ undecided }) => undecided?.includes('type'));
  const first = waiting.find((rule) => !retyped.includes(rule)) ?? waiting[0];

  if (!run.flags.copies && summary.copies) {
    yield [
      `Add --copies to upgrade your ${counted(summary.copies, 'copy', 'copies')} of prebuilt rules too.`,
    ];
  }
  if (baseless.length > 0) {
    yield [
      `Add the older package with another --package: ${counted(baseless.length, 'tuned rule has', 'tuned rules have')} no base.`,
    ];
    if (baseless.some(({ origin }) => origin))
      yield ["If you know a copy's base, name it: --link RULE_ID=ORIGIN_ID@VERSION"];
  }
  if (first) {
    const command = commandLine('review', run, ['--rule', first.rule_id]);
    yield ["See a waiting rule's diff, and get a start for --resolutions:", command];
  }
  if (retyped.length > 0) {
    yield [
      `${run.flags.typeChanges === 'upgrade' ? 'A new type that would drop tuning needs a resolution.' : 'To accept new rule types where no tuning is lost, add --type-changes upgrade.'} Kibana's import cannot change a type, but "rulegraft push" can, for a prebuilt rule.`,
    ];
  }
  if (summary.upgraded === 0) return;
  if (!run.written) {
    const extra = [
      ...filterWords(run.flags),
      ...(isEditable(run.rules) ? ['--write'] : ['--out', 'upgraded.ndjson']),
    ];
    yield ['Write the upgraded rules:', commandLine('upgrade', run, extra)];
    return;
  }
  const pushing = (path: string): string => `rulegraft push ${shellWord(path)} --kibana URL`;
  if (run.isInPlace) {
    yield ['Look at the changes, commit them, and send them to Kibana:', pushing(run.rules)];
    return;
  }
  if (run.written.some((path) => !path.endsWith('.ndjson'))) {
    yield ["Rename the output: Kibana's import takes only names that end in .ndjson."];
  }
  const paths = run.written.length > 0 ? run.written : ['-'];
  yield ['Send them to Kibana:', ...paths.map(pushing)];
  yield [
    `Or install the newest package in Kibana, then import ${paths.length > 1 ? 'each part' : 'the output'} under Security > Rules > Import rules, overwriting existing rules.`,
  ];
}

/** The same inputs and decisions as this run. */
function commandLine(command: string, { rules, flags }: Run, extra: readonly string[]): string {
  const options = {
    '--package': flags.package,
    '--kibana-version': flags.kibanaVersion,
    // One that holds a password is not printed.
    '--registry': flags.registry.includes('@')
      ? undefined
      : unless(flags.registry, process.env.RULEGRAFT_REGISTRY || DEFAULT_REGISTRY),
    '--cache': flags.cache,
    '--ca-file': flags.caFile,
    '--encoding': flags.encoding,
    '--strategy': unless(flags.strategy, 'structural'),
    '--pick': unless(flags.pick, 'merged'),
    '--on-conflict': unless(flags.onConflict, 'upgrade-lossless'),
    '--type-changes': unless(flags.typeChanges, 'skip'),
    '--resolutions': flags.resolutions,
    '--link': flags.link?.map(
      ([id, link]) => `${id}=${link?.rule_id ?? 'none'}${link?.version ? `@${link.version}` : ''}`,
    ),
  };
  return [
    'rulegraft',
    command,
    rules,
    ...wordsOf(options),
    ...(flags.copies ? ['--copies'] : []),
    ...extra,
  ]
    .map(shellWord)
    .join(' ');
}

function isEditable(rules: string): boolean {
  return isTomlOrYaml(rules) || statSync(rules, { throwIfNoEntry: false })?.isDirectory() === true;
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
