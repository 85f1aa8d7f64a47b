import { createInterface } from 'node:readline/promises';
import { jsonReport } from '../formats/report/json.ts';
import { InputError } from '../input-error.ts';
import { Journal } from '../kibana/journal.ts';
import { carryOut, plannedRules, planPush, type PushedRule } from '../kibana/push.ts';
import { visibleLine } from '../show/visible.ts';
import { withKibana } from './connect.ts';
import { EXIT } from './exit-codes.ts';
import type { PushFlags } from './flags.ts';
import { readInput } from './input.ts';
import { cacheOf } from './location.ts';
import { saveBackup } from './push-backup.ts';
import { reportDone } from './output.ts';
import { pushLines, type PushReport } from './push-view.ts';
import { asLines, paintFor, print } from './terminal.ts';

export async function push(path: string, flags: PushFlags): Promise<number> {
  const input = await readInput(path, {});
  const report = await withKibana(flags, async (kibana, progress) => {
    const journal = await new Journal(cacheOf(flags), kibana.place).load();
    const plan = await planPush(kibana, input.rules, journal);
    progress.clear();
    const reportOf = (rules: readonly PushedRule[], more: Partial<PushReport> = {}): PushReport => {
      const count = (result: PushedRule['result']): number =>
        rules.filter((rule) => rule.result === result).length;
      const counts = {
        planned: count('planned'),
        pushed: count('pushed'),
        refused: count('refused'),
        failed: count('failed'),
      };
      const summary = {
        kibana: kibana.place,
        rules: input.rules.length,
        unchanged: input.rules.length - rules.length,
        ...counts,
        updates_package: plan.updatesPackage,
      };
      return {
        rules,
        errors: input.errors,
        warnings: [],
        ...more,
        summary: { ...summary, ...more.summary },
      };
    };
    const planned = reportOf(plannedRules(plan));
    if (flags.dryRun || planned.summary.planned === 0) return planned;
    if (!(flags.json && flags.yes))
      await show(planned, flags.json ? process.stderr : process.stdout);
    if (!flags.yes) await confirm();

    const saved = await saveBackup(kibana, plan.rules, flags.backup);
    if (!flags.json)
      await print(
        process.stdout,
        asLines(['', visibleLine(`Saved Kibana's rules to ${saved.path}.`), '']),
      );
    progress.announce(plan.updatesPackage ? "Updating Kibana's package" : 'Pushing rules');
    const { rules, warnings } = await carryOut(kibana, plan, (done, total) =>
      progress.count('Pushing rules', done, total),
    );
    const done = reportOf(rules, { warnings: [...saved.warnings, ...warnings] });
    return { ...done, summary: { ...done.summary, backup: saved.path } };
  });
  const { pushed, refused, failed } = report.summary;
  const exitCode = refused + failed + report.errors.length > 0 ? EXIT.undecided : EXIT.done;
  const printing = flags.json
    ? print(process.stdout, jsonReport(report))
    : show(report, process.stdout);
  if (pushed === 0) return printing.then(() => exitCode);
  const result = await reportDone(printing, exitCode);
  if (input.files && !flags.json)
    console.log('Now pull, so that the files have the new revisions.');
  return result;
}

function show(report: PushReport, stream: NodeJS.WriteStream): Promise<void> {
  return print(stream, asLines(pushLines(report, paintFor(stream))));
}

async function confirm(): Promise<void> {
  const nothingDone = (reason: string, remedy: string): InputError =>
    new InputError({ code: 'invalid', reason, remedy });
  if (!process.stdin.isTTY)
    throw nothingDone(
      'There is no terminal to ask in, so nothing was pushed.',
      'Add --yes to push, or --dry-run to only look.',
    );
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([
    terminal.question('\nSave a backup, and push? [y/N] ').catch(() => ''),
    closed,
  ]);
  terminal.close();
  if (answer === '') process.stderr.write('\n');
  if (!/^y(?:es)?$/i.test(answer.trim()))
    throw nothingDone('Nothing was pushed.', 'Answer y to push.');
}
