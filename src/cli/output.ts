import { writeFiles, type OutputFile } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import { EXIT } from './exit-codes.ts';
import { Progress } from './progress.ts';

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

/** For a report on work that is done. Losing it must not pass for "nothing is written". */
export async function reportDone(printing: Promise<void>, exitCode: number): Promise<number> {
  try {
    await printing;
    return exitCode;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(
      `rulegraft: ${error.message}\n  The rules were written. Only this report is lost.`,
    );
    return EXIT.undecided;
  }
}
