// What stands between the objects of a file, and where a bad object ends.
import { objectOf } from '../rule/json.ts';
import { BYTE, isSpace, scan, type Span } from './json-scan.ts';
import { parseJson } from './json-value.ts';

const BOM = Buffer.from('\uFEFF');
const END_OF_FILE_MARK = 0x1a;
const BRACKETS_BETWEEN_OBJECTS = new Set<number>([BYTE.openObject, BYTE.openList, BYTE.closeList]);
const SCALAR_ITEM = /^(?:"(?:[^"\\\n]|\\.)*"|[\w.+-]+)(?=\s*[,\]])/;
const JOINT = '}{"';
/** How many of a bad object's braces are tried as the start of the next object. */
const MAX_TRIES = 2000;

/** Keys that together mark an object of an export, and that nothing within a rule has. */
const TOP_LEVEL_MARKS = [
  ['rule_id', 'risk_score'],
  ['list_id', 'name'],
  ['attributes', 'type'],
  ['exported_count'],
  ['current_rule'],
];

/** Under these keys a rule is a member of a review entry or an asset. */
const WRAPPING_KEY = /"(?:current_rule|target_rule|attributes)"\s*:\s*$/;

/** Skips what may stand between objects. Joined files have a byte-order mark in the middle. */
export function skipGap(bytes: Buffer, start: number): number {
  let at = start;
  for (;;) {
    const byte = bytes[at];
    if (isSpace(byte) || byte === BYTE.comma || byte === END_OF_FILE_MARK || byte === 0) at++;
    else if (byte === BOM[0] && BOM.equals(bytes.subarray(at, at + BOM.length))) at += BOM.length;
    else return at;
  }
}

export function trimmed(bytes: Buffer, { start, end }: Span): Buffer {
  let last = end;
  while (last > start && isSpace(bytes[last - 1])) last--;
  return bytes.subarray(start, last);
}

export function endOfLine(bytes: Buffer, at: number): number {
  const end = bytes.indexOf(BYTE.lf, at);
  return end === -1 ? bytes.length : end;
}

/** The end of a list item such as `null`, if one stands here. */
export function endOfScalar(bytes: Buffer, start: number): number | undefined {
  const item = SCALAR_ITEM.exec(bytes.toString('latin1', start, start + 1024));
  return item ? start + item[0].length : undefined;
}

/** A list that has no object at its start is one bad value, not a list of rules. */
export function opensList(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== BYTE.openList) return false;
  const first = skipGap(bytes, at + 1);
  if (bytes[first] === BYTE.closeList) return true;
  return bytes[skipGap(bytes, endOfScalar(bytes, first) ?? first)] === BYTE.openObject;
}

/** A brace too many closes an object early, and the rest of its members follow. */
export function endsCleanly(bytes: Buffer, end: number, inList: boolean): boolean {
  const next = skipGap(bytes, end);
  const byte = bytes[next];
  if (byte === undefined || BRACKETS_BETWEEN_OBJECTS.has(byte)) return true;
  if (inList && endOfScalar(bytes, next) !== undefined) return true;
  const gap = bytes.subarray(end, next);
  return gap.includes(BYTE.lf) && !(byte === BYTE.quote && gap.includes(BYTE.comma));
}

/** Where the layout says that it ends, or sooner if a whole object of an export starts before. */
export function endOfBadObject(bytes: Buffer, start: number, line: Span): number {
  const rest = trimmed(bytes, { start, end: line.end });
  const isPretty = rest.length === 1 && rest[0] === BYTE.openObject;
  const text = isPretty ? bytes.subarray(start, endOfBlock(bytes, line)) : rest;
  let at = 0;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    at = text.indexOf(BYTE.openObject, at + 1);
    if (at === -1) break;
    const isJoint = text.toString('latin1', at - 1, at + 2) === JOINT;
    if (isJoint || startsTopLevelObject(text, at)) return start + at;
  }
  return start + text.length;
}

/** A pretty-printed object runs up to the next one, or the list's end, that is indented no deeper. */
function endOfBlock(bytes: Buffer, line: Span): number {
  const indent = indentAt(bytes, line.start);
  for (let at = line.end + 1; at < bytes.length; at = endOfLine(bytes, at) + 1) {
    const depth = indentAt(bytes, at);
    const first = bytes[at + depth];
    if (first === BYTE.openObject && depth <= indent) return at;
    if (first === BYTE.closeList && depth < indent) return at;
    if (first === BYTE.closeObject && depth === indent) return at + depth + 1;
  }
  return bytes.length;
}

function indentAt(bytes: Buffer, lineStart: number): number {
  let at = lineStart;
  while (bytes[at] === BYTE.space || bytes[at] === BYTE.tab) at++;
  return at - lineStart;
}

function startsTopLevelObject(bytes: Buffer, start: number): boolean {
  if (WRAPPING_KEY.test(bytes.toString('latin1', Math.max(0, start - 32), start))) return false;
  const found = scan(bytes, start);
  if (found.kind !== 'balanced') return false;
  const value = objectOf(parseJson(bytes.subarray(start, found.end)).value);
  return TOP_LEVEL_MARKS.some((keys) => keys.every((key) => key in value));
}
