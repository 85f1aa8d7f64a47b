import { CommanderError } from 'commander';
import { visible } from '../show/visible.ts';
import { InputError } from '../input-error.ts';
import { EXIT } from './exit-codes.ts';
import { createProgram } from './program.ts';

// `print` learns of a failed write by itself. Unheard, the event would end the process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  // Commander has printed its own message; help and --version end this way too.
  const isHelp = error instanceof CommanderError && error.exitCode === 0;
  process.exitCode = isHelp ? EXIT.done : EXIT.nothingDone;
  if (error instanceof InputError) console.error(`rulegraft: ${visible(error.message)}`);
  else if (!(error instanceof CommanderError)) console.error('rulegraft has a bug:', error);
}
