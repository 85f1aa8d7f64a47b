// Parses one JSON value, within the limits, and words what is wrong with it.
import { isList, type JsonObject } from '../rule/json.ts';
import { scan } from './json-scan.ts';
import { LIMITS, mebibytes, MIB } from './limits.ts';

export type Parsed =
  | { readonly value: unknown; readonly problem?: undefined }
  | { readonly value?: undefined; readonly problem: string };

export const TOO_DEEP = `It is nested more than ${LIMITS.depth} levels deep, which is the limit.`;

/** Parsing takes about 100 bytes for each level, so a long text's depth is looked at beforehand. */
const SCAN_FIRST_BYTES = MIB;

/** Where in its file a value starts. */
interface Place {
  readonly line: number;
  readonly column: number;
}

export function parseJson(bytes: Buffer, start: Place = { line: 1, column: 1 }): Parsed {
  if (bytes.length > LIMITS.objectBytes) {
    return { problem: `It is larger than the limit of ${mebibytes(LIMITS.objectBytes)}.` };
  }
  if (bytes.length > SCAN_FIRST_BYTES && scan(bytes, 0).kind === 'too-deep')
    return { problem: TOO_DEEP };
  const text = bytes.toString();
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return { problem: `It is not valid JSON: ${syntaxProblem(error.message, text, start)}.` };
  }
  return isTooDeep(value, LIMITS.depth) ? { problem: TOO_DEEP } : { value };
}

function isTooDeep(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  if (isList(value)) return value.some((item) => isTooDeep(item, levels - 1));
  for (const key in value) if (isTooDeep((value as JsonObject)[key], levels - 1)) return true;
  return false;
}

/** Turns the parser's offset into a line and column. */
function syntaxProblem(message: string, text: string, start: Place): string {
  const found = /(?: in JSON)? at position (\d+).*$/.exec(message);
  const offset = Number(found?.[1]);
  if (message.includes('end of JSON') || offset >= text.trimEnd().length) return 'it is cut short';
  const cause = message.charAt(0).toLowerCase() + message.slice(1, found?.index);
  if (!found) return cause.replace(/ is not valid JSON$/, '').replace(/\s+/g, ' ');
  const before = text.slice(0, offset).split('\n');
  const column = (before.at(-1)?.length ?? 0) + (before.length > 1 ? 1 : start.column);
  return `${cause} at line ${start.line + before.length - 1}, column ${column}`;
}
