// A file as text with line feeds, and the way back to its own line ends.
import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../input-error.ts';
import { digits } from '../../wording.ts';
import { mebibytes, MIB } from '../limits.ts';
import { checkSize } from '../read-bytes.ts';
import { asInputError } from '../system-error.ts';
import { toUtf8 } from '../text.ts';

export interface TextFile {
  readonly path: string;
  readonly text: string;
  readonly hasCrlf: boolean;
  readonly hasMark: boolean;
}

const MARK = '\uFEFF';

export function readText(path: string, encoding?: string): TextFile {
  try {
    checkSize(statSync(path).size, path);
    return textOf(readFileSync(path), path, encoding);
  } catch (error) {
    throw asInputError(error, 'read', path);
  }
}

export function textOf(bytes: Buffer, path: string, encoding?: string): TextFile {
  const stored = toUtf8(bytes, path, encoding).toString();
  const text = stored.replaceAll('\r\n', '\n');
  const hasCrlf =
    text.length < stored.length && 2 * (stored.length - text.length) > countOf('\n', text);
  return { path, text, hasCrlf, hasMark: bytes.toString('utf8', 0, 3) === MARK };
}

function countOf(sign: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(sign); at >= 0; at = text.indexOf(sign, at + 1)) count++;
  return count;
}

/** Each value, which a line or a comma ends, takes about a kilobyte in a syntax tree. */
const DOCUMENT = { bytes: MIB, values: 20_000 };

export function isOversized(text: string): boolean {
  return (
    Buffer.byteLength(text) > DOCUMENT.bytes ||
    countOf('\n', text) + countOf(',', text) > DOCUMENT.values
  );
}

export function checkDocumentSize(text: string, file: string): void {
  if (!isOversized(text)) return;
  throw new InputError({
    code: 'too-large',
    file,
    reason: `It is over the limit for a rule's text, of ${mebibytes(DOCUMENT.bytes)} and ${digits(DOCUMENT.values)} lines and commas.`,
    remedy: 'Keep so large a rule in an export, and upgrade that with --out.',
  });
}

/** Always UTF-8, which TOML and JSON require. */
export function inStyleOf({ hasCrlf, hasMark }: TextFile, text: string): string {
  return (hasMark ? MARK : '') + (hasCrlf ? text.replaceAll('\n', '\r\n') : text);
}
