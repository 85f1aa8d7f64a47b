// Cuts a file into JSON objects, however they are laid out: one a line, pretty-printed, joined as
// `}{`, in a list, or in an API response. A bad object is cut out whole, so that it fails alone.
import { isList, isObject, type JsonObject } from '../rule/json.ts';
import { BYTE, isSpace, onOneLine, scan, type Span } from './json-scan.ts';
import { parseJson, TOO_DEEP } from './json-value.ts';

export type Frame = { readonly line: number } & (
  | { readonly kind: 'object'; readonly value: JsonObject; readonly bytes: Buffer }
  /** `bytes` is the text as it stood. It is empty when something is missing rather than wrong. */
  | { readonly kind: 'bad'; readonly problem: string; readonly bytes: Buffer }
  /** An API response, without its rows. They follow as frames of their own. */
  | { readonly kind: 'response'; readonly value: JsonObject }
);

const BOM = Buffer.from('\uFEFF');
const END_OF_FILE_MARK = 0x1a;
const BRACKETS_BETWEEN_OBJECTS = new Set<number>([BYTE.openObject, BYTE.openList, BYTE.closeList]);
const SCALAR_ITEM = /^(?:"(?:[^"\\\n]|\\.)*"|[\w.+-]+)(?=\s*[,\]])/;
const JOINT = '}{"';
const NOT_A_RESPONSE = ['rule_id', 'type', 'name', 'list_id', 'exported_count'];

export function* framesOf(bytes: Buffer): Generator<Frame> {
  yield* new Framer(bytes).frames({ start: 0, end: bytes.length }, false);
}

function isResponse(value: JsonObject): boolean {
  return (isList(value.data) || isList(value.rules)) && !NOT_A_RESPONSE.some((key) => key in value);
}

interface Place {
  readonly inList: boolean;
  readonly inResponse: boolean;
}

class Framer {
  readonly #bytes: Buffer;
  /** The line that the last offset asked for lies on. Offsets only move forward. */
  #line = { number: 0, start: 0, end: -1 };

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  *frames({ start, end }: Span, inResponse: boolean): Generator<Frame> {
    let listLine: number | undefined;
    for (let at = this.#skip(start); at < end; at = this.#skip(at)) {
      const line = this.#moveTo(at);
      if (listLine === undefined && this.#opensList(at)) {
        listLine = line;
        at++;
      } else if (listLine !== undefined && this.#bytes[at] === BYTE.closeList) {
        listLine = undefined;
        at++;
      } else {
        const place = { inList: listLine !== undefined, inResponse };
        at = yield* this.#frameAt({ start: at, end }, place);
      }
    }
    // A bad last object may have taken the closing bracket with it.
    if (listLine !== undefined && this.#trimmed({ start, end }).at(-1) !== BYTE.closeList) {
      const problem = `The list that opens on line ${listLine} never closes, so the file may be cut short.`;
      yield { kind: 'bad', line: this.#line.number, problem, bytes: Buffer.alloc(0) };
    }
  }

  /** Returns the offset after what it framed. */
  *#frameAt({ start, end: limit }: Span, { inList, inResponse }: Place): Generator<Frame, number> {
    const bytes = this.#bytes;
    const line = this.#line.number;
    const isOpen = bytes[start] === BYTE.openObject || bytes[start] === BYTE.openList;

    // Most files hold one object a line, which needs no scanning.
    if (isOpen && start === this.#line.start) {
      const whole = this.#trimmed({ start, end: Math.min(this.#line.end, limit) });
      const { value } = whole.at(-1) === BYTE.closeObject ? parseJson(whole) : {};
      if (isObject(value) && !isResponse(value)) {
        yield { kind: 'object', line, value, bytes: whole };
        return start + whole.length;
      }
    }

    const found = isOpen ? scan(bytes, start) : undefined;
    if (found?.kind === 'balanced' && this.#endsCleanly(found.end, inList)) {
      const { end, rows } = found;
      const response = !inResponse && rows && this.#responseAround(rows, { start, end });
      if (response) {
        yield { kind: 'response', line, value: response };
        yield* this.frames(rows, true);
      } else {
        yield this.#parsed(bytes.subarray(start, end), line);
      }
      return end;
    }

    const scalarEnd = inList ? this.#endOfScalar(start) : undefined;
    const end = Math.min(scalarEnd ?? this.#endOfBadObject(start), limit);
    const text = this.#trimmed({ start, end });
    yield found?.kind === 'too-deep'
      ? { kind: 'bad', line, problem: TOO_DEEP, bytes: text }
      : this.#parsed(text, line);
    return end;
  }

  #parsed(bytes: Buffer, line: number): Frame {
    const { value, problem = 'It is not a JSON object.' } = parseJson(bytes, line);
    if (isObject(value)) return { kind: 'object', line, value, bytes: onOneLine(bytes) };
    return { kind: 'bad', line, problem, bytes };
  }

  #responseAround(rows: Span, { start, end }: Span): JsonObject | undefined {
    const before = this.#bytes.subarray(start, rows.start + 1);
    const { value } = parseJson(Buffer.concat([before, this.#bytes.subarray(rows.end - 1, end)]));
    return isObject(value) && isResponse(value) ? value : undefined;
  }

  /** A brace too many closes an object early, and the rest of its members follow. */
  #endsCleanly(end: number, inList: boolean): boolean {
    const next = this.#skip(end);
    const byte = this.#bytes[next];
    if (byte === undefined || BRACKETS_BETWEEN_OBJECTS.has(byte)) return true;
    if (inList && this.#endOfScalar(next) !== undefined) return true;
    const gap = this.#bytes.subarray(end, next);
    return gap.includes(BYTE.lf) && !(byte === BYTE.quote && gap.includes(BYTE.comma));
  }

  /** The end of a list item such as `null`, if one stands here. */
  #endOfScalar(start: number): number | undefined {
    const length = SCALAR_ITEM.exec(this.#bytes.toString('latin1', start, start + 1024))?.[0]
      .length;
    return length === undefined ? undefined : start + length;
  }

  #endOfBadObject(start: number): number {
    const bytes = this.#bytes;
    const rest = this.#trimmed({ start, end: this.#line.end });
    if (rest.length > 1 || bytes[start] !== BYTE.openObject) {
      const joint = rest.indexOf(JOINT);
      return joint === -1 ? this.#line.end : start + joint + 1;
    }
    // Pretty-printed: it runs up to the next object, or the list's end, that is indented no deeper.
    const indent = this.#indentAt(this.#line.start);
    for (let at = this.#line.end + 1; at < bytes.length; at = this.#endOfLine(at) + 1) {
      const depth = this.#indentAt(at);
      const first = bytes[at + depth];
      if (
        first === BYTE.openObject ? depth <= indent : first === BYTE.closeList && depth < indent
      ) {
        return at;
      }
    }
    return bytes.length;
  }

  /** A list that has no object at its start is one bad value, not a list of rules. */
  #opensList(at: number): boolean {
    if (this.#bytes[at] !== BYTE.openList) return false;
    let next = this.#skip(at + 1);
    if (this.#bytes[next] === BYTE.closeList) return true;
    next = this.#skip(this.#endOfScalar(next) ?? next);
    return this.#bytes[next] === BYTE.openObject;
  }

  /** Skips what may stand between objects. Joined files have a byte-order mark in the middle. */
  #skip(start: number): number {
    const bytes = this.#bytes;
    let at = start;
    for (;;) {
      const byte = bytes[at];
      if (isSpace(byte) || byte === BYTE.comma || byte === END_OF_FILE_MARK || byte === 0) at++;
      else if (byte === BOM[0] && BOM.equals(bytes.subarray(at, at + BOM.length))) at += BOM.length;
      else return at;
    }
  }

  #trimmed({ start, end }: Span): Buffer {
    let last = end;
    while (last > start && isSpace(this.#bytes[last - 1])) last--;
    return this.#bytes.subarray(start, last);
  }

  #indentAt(lineStart: number): number {
    let at = lineStart;
    while (this.#bytes[at] === BYTE.space || this.#bytes[at] === BYTE.tab) at++;
    return at - lineStart;
  }

  #endOfLine(at: number): number {
    const end = this.#bytes.indexOf(BYTE.lf, at);
    return end === -1 ? this.#bytes.length : end;
  }

  #moveTo(at: number): number {
    while (at > this.#line.end) {
      const start = this.#line.end + 1;
      this.#line = { number: this.#line.number + 1, start, end: this.#endOfLine(start) };
    }
    return this.#line.number;
  }
}
