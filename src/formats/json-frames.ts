// Cuts a file into JSON objects, however they are laid out: one a line, pretty-printed, joined as
// `}{`, in a list, or in an API response. A bad object is cut out whole, so that it fails alone.
import { isList, isObject, type JsonObject } from '../rule/json.ts';
import {
  endOfBadObject,
  endOfLine,
  endOfScalar,
  endsCleanly,
  opensList,
  skipGap,
  trimmed,
} from './json-layout.ts';
import { BYTE, onOneLine, scan, type Span } from './json-scan.ts';
import { parseJson, TOO_DEEP } from './json-value.ts';

export type Frame = { readonly line: number } & (
  | { readonly kind: 'object'; readonly value: JsonObject; readonly bytes: Buffer }
  /** `bytes` is the text as it stood. It is empty when something is missing rather than wrong. */
  | { readonly kind: 'bad'; readonly problem: string; readonly bytes: Buffer }
  /** An API response, without its rows. They follow as frames of their own. */
  | { readonly kind: 'response'; readonly value: JsonObject }
);

const NOT_A_RESPONSE = ['rule_id', 'type', 'name', 'list_id', 'exported_count'];
/** What follows a response's rows: members such as `total`, and the closing brace. */
const RESPONSE_TAIL = /^[^[\]{}]*\}/;

export function* framesOf(bytes: Buffer): Generator<Frame> {
  const framer = new Framer(bytes);
  for (let at = skipGap(bytes, 0); at < bytes.length; at = skipGap(bytes, at)) {
    at = yield* opensList(bytes, at) ? framer.list(at, false) : framer.value(at, 'file');
  }
}

function isResponse(value: unknown): value is JsonObject {
  if (!isObject(value) || NOT_A_RESPONSE.some((key) => key in value)) return false;
  return isList(value.data) || isList(value.rules);
}

/** Each method frames what starts at an offset, and returns the offset after it. */
class Framer {
  readonly #bytes: Buffer;
  /** The line that the last offset asked for lies on. Offsets only move forward. */
  #line = { number: 0, start: 0, end: -1 };
  #wasBad = false;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  *list(start: number, inResponse: boolean): Generator<Frame, number> {
    const bytes = this.#bytes;
    const opened = this.#moveTo(start);
    for (let at = skipGap(bytes, start + 1); at < bytes.length; at = skipGap(bytes, at)) {
      if (bytes[at] === BYTE.closeList) return at + 1;
      at = yield* this.value(at, inResponse ? 'response' : 'list');
    }
    // A bad last object has been reported, and may have taken the closing bracket with it.
    if (!this.#wasBad) {
      const problem = `The list that opens on line ${opened} never closes, so the file may be cut short.`;
      yield { kind: 'bad', line: this.#line.number, problem, bytes: Buffer.alloc(0) };
    }
    return bytes.length;
  }

  *value(start: number, within: 'file' | 'list' | 'response'): Generator<Frame, number> {
    const bytes = this.#bytes;
    const line = this.#moveTo(start);
    const isOpen = bytes[start] === BYTE.openObject || bytes[start] === BYTE.openList;
    this.#wasBad = false;

    // Most files hold one object a line, which needs no scanning.
    if (isOpen && start === this.#line.start) {
      const whole = trimmed(bytes, this.#line);
      const { value } = whole.at(-1) === BYTE.closeObject ? parseJson(whole) : {};
      if (isObject(value) && !isResponse(value)) {
        yield { kind: 'object', line, value, bytes: whole };
        return start + whole.length;
      }
    }

    const found = isOpen ? scan(bytes, start) : undefined;
    const isWhole = found?.kind === 'balanced' && endsCleanly(bytes, found.end, within !== 'file');
    if (found?.rowsStart !== undefined && within !== 'response') {
      const rest = isWhole ? bytes.subarray(found.rowsEnd, found.end) : Buffer.from('}');
      const shell = [bytes.subarray(start, found.rowsStart), Buffer.from('[]'), rest];
      const { value } = parseJson(Buffer.concat(shell));
      if (isResponse(value)) {
        yield { kind: 'response', line, value };
        const end = yield* this.list(found.rowsStart, true);
        if (isWhole && end <= found.end) return found.end;
        return (
          end + (RESPONSE_TAIL.exec(bytes.toString('latin1', end, end + 1024))?.[0].length ?? 0)
        );
      }
    }

    const frame = isWhole ? this.#frame({ start, end: found.end }, false) : undefined;
    if (isWhole && frame?.kind === 'object') {
      yield frame;
      return found.end;
    }
    // A cut can leave the brackets balanced by chance, with the next object inside them.
    const scalarEnd = within === 'file' ? undefined : endOfScalar(bytes, start);
    const layoutEnd = scalarEnd ?? endOfBadObject(bytes, start, this.#line);
    const end = isWhole ? Math.min(found.end, layoutEnd) : layoutEnd;
    yield this.#frame({ start, end }, found?.kind === 'too-deep');
    return end;
  }

  #frame(span: Span, isTooDeep: boolean): Frame {
    const bytes = trimmed(this.#bytes, span);
    const line = this.#line.number;
    const place = { line, column: span.start - this.#line.start + 1 };
    const { value, problem = 'It is not a JSON object.' } = isTooDeep
      ? { problem: TOO_DEEP }
      : parseJson(bytes, place);
    if (isObject(value)) return { kind: 'object', line, value, bytes: onOneLine(bytes) };
    this.#wasBad = true;
    return { kind: 'bad', line, problem, bytes };
  }

  #moveTo(at: number): number {
    while (at > this.#line.end) {
      const start = this.#line.end + 1;
      this.#line = { number: this.#line.number + 1, start, end: endOfLine(this.#bytes, start) };
    }
    return this.#line.number;
  }
}
