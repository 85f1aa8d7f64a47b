// What `review` and `upgrade` share: read, work out the upgrade, write the reports.
import type { RuleFile } from '../formats/export-reader.ts';
import { openPackage } from '../formats/open-package.ts';
import { readResolutions } from '../formats/read-resolutions.ts';
import { readRules } from '../formats/read-rules.ts';
import { rendererFor, reportFile } from '../formats/report/render.ts';
import { writeFiles, type OutputFile } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import type { RulePackage } from '../upgrade/catalog.ts';
import type { Report } from '../upgrade/report.ts';
import { upgradeRules, type UpgradeResult } from '../upgrade/upgrade-rules.ts';
import { EXIT } from './exit-codes.ts';
import { STANDARD_STREAM, type ReviewFlags } from './flags.ts';
import { Progress } from './progress.ts';

export interface Job extends UpgradeResult {
  readonly file: RuleFile;
}

export async function runJob(rules: string, flags: ReviewFlags): Promise<Job> {
  // A mistyped report name is refused before any long work.
  for (const path of flags.report ?? []) rendererFor(path);
  const progress = new Progress();
  try {
    const resolutions =
      flags.resolutions === undefined ? [] : await readResolutions(flags.resolutions);
    progress.step(`Reading ${rules}`);
    const file = await readInput(rules, flags);
    const packages: RulePackage[] = [];
    for (const path of flags.package ?? []) {
      progress.step(`Opening ${path}`);
      packages.push(await openPackage(path));
    }
    const { strategy, pick, onConflict, typeChanges } = flags;
    const result = upgradeRules(file, packages, {
      strategy,
      pick,
      onConflict,
      typeChanges,
      resolutions,
      ruleIds: flags.rule,
      tags: flags.tag,
      enabledOnly: flags.enabled,
      onProgress: (done, total) => progress.count('Comparing rules', done, total),
    });
    return { ...result, file };
  } finally {
    progress.clear();
  }
}

export async function readInput(
  rules: string,
  { encoding }: Pick<ReviewFlags, 'encoding'>,
): Promise<RuleFile> {
  if (rules !== STANDARD_STREAM) return readRules(rules, { encoding });
  if (!process.stdin.isTTY) return readRules(process.stdin, { encoding, name: 'standard input' });
  throw new InputError({
    code: 'invalid',
    reason: '"-" reads the rules from standard input, but nothing is piped in.',
    remedy: "Pipe an export in, or give the export's path.",
  });
}

export function reportFiles(
  report: Report,
  flags: ReviewFlags,
  isReview: boolean,
): Promise<OutputFile[]> {
  return Promise.all((flags.report ?? []).map((path) => reportFile(path, report, isReview)));
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ctrl-C while writing removes the unfinished files, and then ends the process as it asked. */
export async function writeOutputs(files: readonly OutputFile[]): Promise<void> {
  if (files.length === 0) return;
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals): void => controller.abort(signal);
  const progress = new Progress();
  const ticker = setInterval(() => progress.step('Writing files'), 100);
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    await writeFiles(files, controller.signal);
  } finally {
    clearInterval(ticker);
    progress.clear();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    if (controller.signal.aborted) process.kill(process.pid, String(controller.signal.reason));
  }
}

export function exitCodeOf({ summary }: Report): number {
  return summary.skipped + summary.failed > 0 ? EXIT.undecided : EXIT.done;
}
