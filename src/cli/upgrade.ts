import { jsonReport } from '../formats/report/json.ts';
import { visibleLine } from '../show/visible.ts';
import { planOutput } from '../formats/write-rules.ts';
import { InputError } from '../input-error.ts';
import { STANDARD_STREAM, type UpgradeFlags } from './flags.ts';
import { exitCodeOf, reportFiles, runJob, writeOutputs } from './job.ts';
import { nextStepLines } from './next-steps.ts';
import { checkPaths } from './paths.ts';
import { summaryLines } from './summary-view.ts';
import { asLines, paintFor, print } from './terminal.ts';

export async function upgrade(rules: string, flags: UpgradeFlags): Promise<number> {
  const toStdout = flags.out === STANDARD_STREAM;
  checkFlags(flags);
  checkOutputs([flags.out], rules, flags);

  const job = await runJob(rules, flags);
  const { files, warnings } = planOutput(flags.out, job.file, job.upgraded, flags);
  const written = files.map(({ path }) => path);
  checkOutputs(written, rules, flags);
  const report = { ...job.report, warnings: [...job.report.warnings, ...warnings] };
  await writeOutputs([...(toStdout ? [] : files), ...(await reportFiles(report, flags, false))]);
  if (toStdout) await print(process.stdout, files[0]?.chunks ?? []);

  if (flags.json) {
    await print(process.stdout, jsonReport(report));
    for (const warning of warnings) console.error(`rulegraft: ${visibleLine(warning)}`);
  } else {
    const stream = toStdout ? process.stderr : process.stdout;
    const paint = paintFor(stream);
    const run = { rules, flags, report, written: toStdout ? [] : written };
    await print(
      stream,
      asLines([...summaryLines(report, false, paint), ...nextStepLines(run, paint)]),
    );
  }
  return exitCodeOf(report);
}

function checkFlags({ out, json, split }: UpgradeFlags): void {
  let reason: string | undefined;
  if (out === '' || out.startsWith('--')) reason = '--out has no file name after it.';
  if (out === STANDARD_STREAM && (json || split)) {
    reason = `"--out -" writes the rules to standard output, which does not go with ${json ? '--json' : '--split'}.`;
  }
  if (reason) throw new InputError({ code: 'invalid', reason, remedy: 'Give --out a file name.' });
}

/** The output may replace the export only if it holds all that the export held. */
function checkOutputs(outputs: readonly string[], rules: string, flags: UpgradeFlags): void {
  const reports = flags.report ?? [];
  const isPartial = flags.onlyChanged === true || outputs.length > 1;
  checkPaths(reports, flags, rules);
  checkPaths([...outputs, ...reports], flags, isPartial ? rules : undefined);
}
