// Finds where a JSON object or list ends, in UTF-8 bytes, without parsing it.
import { LIMITS } from './limits.ts';

export const BYTE = {
  tab: 0x09,
  lf: 0x0a,
  cr: 0x0d,
  space: 0x20,
  quote: 0x22,
  comma: 0x2c,
  colon: 0x3a,
  openList: 0x5b,
  backslash: 0x5c,
  closeList: 0x5d,
  openObject: 0x7b,
  closeObject: 0x7d,
} as const;

export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Scan = {
  /** The list under the object's own key `data` or `rules`, where an API response has its rules. */
  readonly rowsStart: number | undefined;
} & (
  | { readonly kind: 'balanced'; readonly end: number; readonly rowsEnd: number | undefined }
  | { readonly kind: 'broken' | 'too-deep' }
);

const ROW_KEYS = new Set(['"data"', '"rules"']);

/** An API response wraps each rule in up to three more levels. */
const MAX_DEPTH = LIMITS.depth + 3;

export function isSpace(byte: number | undefined): boolean {
  return byte === BYTE.space || byte === BYTE.lf || byte === BYTE.cr || byte === BYTE.tab;
}

/** `start` is at an opening bracket. */
export function scan(bytes: Buffer, start: number): Scan {
  const open: number[] = [];
  let previous: number = BYTE.colon;
  let key = '';
  let rowsStart: number | undefined;
  let rowsEnd: number | undefined;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === BYTE.quote) {
      const end = endOfString(bytes, at);
      if (end === undefined) break;
      if (open.length === 1) key = bytes.toString('latin1', at, Math.min(end, at + 8));
      at = end - 1;
    } else if (byte === BYTE.openObject || byte === BYTE.openList) {
      // A bracket where no value can stand starts the next object, so this one was cut.
      if (!expectsValue(previous, open.at(-1))) break;
      if (byte === BYTE.openList && open.length === 1 && ROW_KEYS.has(key)) rowsStart ??= at;
      if (open.push(byte) > MAX_DEPTH) return { kind: 'too-deep', rowsStart };
    } else if (byte === BYTE.closeObject || byte === BYTE.closeList) {
      if (open.pop() !== (byte === BYTE.closeObject ? BYTE.openObject : BYTE.openList)) break;
      if (open.length === 0) return { kind: 'balanced', end: at + 1, rowsStart, rowsEnd };
      if (open.length === 1 && rowsStart !== undefined) rowsEnd ??= at + 1;
    }
    if (!isSpace(byte)) previous = byte;
  }
  return { kind: 'broken', rowsStart };
}

function expectsValue(previous: number, container: number | undefined): boolean {
  if (previous === BYTE.comma) return container === BYTE.openList;
  return previous === BYTE.colon || previous === BYTE.openList;
}

/** Just past the closing quote. A string cannot run over a line end. */
function endOfString(bytes: Buffer, start: number): number | undefined {
  for (let at = start + 1; at < bytes.length && bytes[at] !== BYTE.lf; at++) {
    if (bytes[at] === BYTE.quote) return at + 1;
    if (bytes[at] === BYTE.backslash && bytes[at + 1] !== BYTE.lf) at++;
  }
  return undefined;
}

/** Valid JSON on one line. Only white space between tokens goes, so numbers keep every digit. */
export function onOneLine(bytes: Buffer): Buffer {
  if (!bytes.includes(BYTE.lf)) return bytes;
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === BYTE.quote) {
      const end = endOfString(bytes, at) ?? bytes.length;
      length += bytes.copy(result, length, at, end);
      at = end - 1;
    } else if (!isSpace(bytes[at])) {
      result[length++] = bytes[at] ?? 0;
    }
  }
  return result.subarray(0, length);
}
