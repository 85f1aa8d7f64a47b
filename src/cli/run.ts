import { CommanderError } from 'commander';
import { visible } from '../show/visible.ts';
import { InputError } from '../input-error.ts';
import { EXIT } from './exit-codes.ts';
import { createProgram } from './program.ts';

// A reader that has seen enough, such as `head`, closes the pipe. That is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  console.error(`rulegraft: Cannot write to standard output: ${error.message}`);
  process.exit(EXIT.nothingDone);
});

// With standard error gone, there is nowhere to say so.
process.stderr.on('error', () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  // Commander has printed its own message; help and --version end this way too.
  const isHelp = error instanceof CommanderError && error.exitCode === 0;
  process.exitCode = isHelp ? EXIT.done : EXIT.nothingDone;
  if (error instanceof InputError) console.error(`rulegraft: ${visible(error.message)}`);
  else if (!(error instanceof CommanderError)) console.error('rulegraft has a bug:', error);
}
