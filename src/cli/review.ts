import { jsonReport } from '../formats/report/json.ts';
import type { ReviewFlags } from './flags.ts';
import { exitCodeOf, reportFiles, runJob, type Job } from './job.ts';
import { nextStepLines } from './next-steps.ts';
import { writeOutputs } from './output.ts';
import { checkPaths } from './paths.ts';
import { ruleLines } from './rule-view.ts';
import { problemLines, summaryLines } from './summary-view.ts';
import { asLines, paintFor, print } from './terminal.ts';

export async function review(rules: string, flags: ReviewFlags): Promise<number> {
  checkPaths(flags.report ?? [], flags, rules);
  const job = await runJob(rules, flags);
  await writeOutputs(await reportFiles(job.report, flags, true));
  await print(
    process.stdout,
    flags.json ? jsonReport(job.report) : asLines(lines(job, rules, flags)),
  );
  return exitCodeOf(job.report);
}

function* lines({ report, file }: Job, rules: string, flags: ReviewFlags): Generator<string> {
  const paint = paintFor(process.stdout);
  if (!flags.rule) {
    yield* summaryLines(report, true, paint);
    yield* nextStepLines({ rules, flags, report }, paint);
    return;
  }
  const asked = file.rules.filter(({ rule }) => flags.rule?.some((id) => id === rule.rule_id));
  for (const [index, { rule }] of asked.entries()) {
    if (index > 0) yield '';
    yield* ruleLines(rule, report, paint);
  }
  yield* problemLines(report, paint);
}
