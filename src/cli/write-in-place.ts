// `upgrade --write`: the upgraded rules go back into the files that they came from.
import { planWriteBack } from '../formats/documents/write-back.ts';
import type { OutputFile } from '../formats/write-files.ts';
import type { Report, RuleReport } from '../upgrade/report.ts';
import type { Job } from './job.ts';

/** A rule whose file could not be edited counts as failed. */
export function planInPlace(job: Job): { files: readonly OutputFile[]; report: Report } {
  const { file, report, packages } = job;
  if (!file.files) throw new Error('The rules were not read to be edited.');
  const { files, failures, warnings } = planWriteBack(
    { ...file, files: file.files },
    job,
    packages,
  );
  const rules = report.rules.map((rule): RuleReport => {
    const failure = failures.get(rule.rule_id);
    return failure ? { ...rule, result: 'failed', reason: failure.message, overwritten: [] } : rule;
  });
  const errors = [...report.errors, ...failures.values()];
  const upgraded = rules.filter(({ result }) => result === 'upgraded').length;
  const summary = { ...report.summary, upgraded, failed: errors.length };
  return {
    files,
    report: { ...report, summary, rules, errors, warnings: [...report.warnings, ...warnings] },
  };
}
