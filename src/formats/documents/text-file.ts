// A file as text with line feeds, and the way back to its own line ends.
import { readFileSync, statSync } from 'node:fs';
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
  const hasCrlf = 2 * (stored.length - text.length) > text.split('\n').length - 1;
  return { path, text, hasCrlf, hasMark: bytes.toString('utf8', 0, 3) === MARK };
}

/** Always UTF-8, which TOML and JSON require. */
export function inStyleOf({ hasCrlf, hasMark }: TextFile, text: string): string {
  return (hasMark ? MARK : '') + (hasCrlf ? text.replaceAll('\n', '\r\n') : text);
}
