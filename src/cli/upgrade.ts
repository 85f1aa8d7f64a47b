import { isTomlOrYaml } from '../formats/read-rules.ts';
import { jsonReport } from '../formats/report/json.ts';
import type { OutputFile } from '../formats/write-files.ts';
import { planOutput } from '../formats/write-rules.ts';
import { InputError } from '../input-error.ts';
import { visibleLine } from '../show/visible.ts';
import type { Report } from '../upgrade/report.ts';
import { STANDARD_STREAM, type UpgradeFlags } from './flags.ts';
import { exitCodeOf, reportFiles, runJob, type Job } from './job.ts';
import { nextStepLines } from './next-steps.ts';
import { reportDone, writeOutputs } from './output.ts';
import { checkPaths } from './paths.ts';
import { summaryLines } from './summary-view.ts';
import { asLines, paintFor, print, printWhole } from './terminal.ts';

export async function upgrade(rules: string, flags: UpgradeFlags): Promise<number> {
  const { out } = flags;
  const toStdout = out === STANDARD_STREAM;
  checkFlags(rules, flags);
  checkOutputs(out === undefined ? [] : [out], rules, flags);

  const job = await runJob(rules, flags);
  const { files, report } =
    out === undefined
      ? (await import('./write-in-place.ts')).planInPlace(job)
      : planExport(out, job, flags);
  const written = files.map(({ path }) => path);
  if (out !== undefined) checkOutputs(written, rules, flags);
  await writeOutputs([...(toStdout ? [] : files), ...(await reportFiles(report, flags, false))]);
  if (toStdout) await printWhole(files[0]?.chunks ?? []);

  if (flags.json) {
    for (const warning of report.warnings.slice(job.report.warnings.length))
      console.error(`rulegraft: ${visibleLine(warning)}`);
    return reportDone(print(process.stdout, jsonReport(report)), exitCodeOf(report));
  }
  const stream = toStdout ? process.stderr : process.stdout;
  const paint = paintFor(stream);
  const run = {
    rules,
    flags,
    report,
    written: toStdout ? [] : written,
    isInPlace: out === undefined,
  };
  const lines = [...summaryLines(report, false, paint), ...nextStepLines(run, paint)];
  return reportDone(print(stream, asLines(lines)), exitCodeOf(report));
}

function planExport(
  out: string,
  job: Job,
  flags: UpgradeFlags,
): { files: OutputFile[]; report: Report } {
  const { files, warnings } = planOutput(out, job.file, job.upgraded, flags);
  return { files, report: { ...job.report, warnings: [...job.report.warnings, ...warnings] } };
}

function checkFlags(rules: string, { out, write, json, split, onlyChanged }: UpgradeFlags): void {
  function refuse(reason: string, remedy = 'Give --out a file name.'): never {
    throw new InputError({ code: 'invalid', reason, remedy });
  }
  if (write) {
    const other =
      out !== undefined ? '--out' : split ? '--split' : onlyChanged ? '--only-changed' : undefined;
    if (other)
      refuse(
        `--write edits the rules where they are, which does not go with ${other}.`,
        'Leave one out.',
      );
    if (rules === STANDARD_STREAM) refuse('--write cannot edit standard input.');
    return;
  }
  if (out === undefined)
    refuse(
      'Nothing says where the upgraded rules go.',
      'Add --out FILE, or --write to edit them in place.',
    );
  if (out === '' || out.startsWith('--')) refuse('--out has no file name after it.');
  if (out === STANDARD_STREAM && (json || split)) {
    refuse(
      `"--out -" writes the rules to standard output, which does not go with ${json ? '--json' : '--split'}.`,
    );
  }
}

/** The output may replace the export only if it holds all that the export held. */
function checkOutputs(outputs: readonly string[], rules: string, flags: UpgradeFlags): void {
  const reports = flags.report ?? [];
  const isPartial = flags.onlyChanged === true || outputs.length > 1 || isTomlOrYaml(rules);
  checkPaths(reports, flags, rules);
  checkPaths([...outputs, ...reports], flags, isPartial ? rules : undefined);
}
