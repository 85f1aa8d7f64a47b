import { styleText } from 'node:util';
import { asInputError, errorCode } from '../formats/system-error.ts';
import { batches, type Chunks } from '../formats/write-files.ts';

export type Style = Parameters<typeof styleText>[0];

/** Styles text that is already safe to print: see `visible`. */
export type Paint = (style: Style, text: string) => string;

export const TONES: Readonly<Record<'good' | 'wait' | 'bad' | 'plain', Style>> = {
  good: ['bold', 'green'],
  wait: ['bold', 'yellow'],
  bad: ['bold', 'red'],
  plain: 'bold',
};

/** Colour drops out in a pipe; NO_COLOR and FORCE_COLOR work as usual. */
export function paintFor(stream: NodeJS.WriteStream): Paint {
  const hasColour = styleText('red', 'x', { stream }) !== 'x';
  return (style, text) =>
    hasColour && text !== '' ? styleText(style, text, { validateStream: false }) : text;
}

/** For text that a person reads. A reader that has seen enough, such as `head`, closes the pipe. */
export async function print(stream: NodeJS.WriteStream, chunks: Chunks): Promise<void> {
  const error = await write(stream, chunks);
  // With standard error gone, there is nowhere to say so.
  if (error && errorCode(error) !== 'EPIPE' && stream === process.stdout) throw lost(error);
}

/** For rules, of which none may be lost. */
export async function printWhole(chunks: Chunks): Promise<void> {
  const error = await write(process.stdout, chunks);
  if (error) throw lost(error);
}

async function write(stream: NodeJS.WriteStream, chunks: Chunks): Promise<unknown> {
  for (const batch of batches(chunks)) {
    const error = await new Promise((resolve) => stream.write(batch, resolve));
    if (error) return error;
  }
  return undefined;
}

function lost(error: unknown): unknown {
  return asInputError(error, 'write', 'standard output');
}

export function* asLines(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

/** One word for a POSIX shell, so that a command we suggest can be pasted. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
