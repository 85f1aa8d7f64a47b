import { styleText } from 'node:util';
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

export async function print(stream: NodeJS.WriteStream, chunks: Chunks): Promise<void> {
  for (const batch of batches(chunks)) {
    const error = await new Promise((resolve) => stream.write(batch, resolve));
    if (error) return;
  }
}

export function* asLines(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

/** One word for a POSIX shell, so that a command we suggest can be pasted. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
