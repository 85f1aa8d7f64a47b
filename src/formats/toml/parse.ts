import { parse, TomlError } from 'smol-toml';
import { InputError } from '../../input-error.ts';
import { isList, isObject, type JsonObject } from '../../rule/json.ts';
import { LIMITS } from '../limits.ts';

/** The document as JSON values. A date becomes its text. */
export function parseToml(text: string, file: string): JsonObject {
  try {
    return plain(parse(text, { maxDepth: LIMITS.depth }), 0) as JsonObject;
  } catch (error) {
    if (!(error instanceof TomlError || error instanceof RangeError)) throw error;
    const cause = error.message.replace(/^Invalid TOML document: |\.?(?: aborting\.)?\n[^]*/g, '');
    const line = error instanceof TomlError ? error.line : undefined;
    const remedy = /newline|control char/.test(cause)
      ? 'A string of several lines needs three quotes at each end: \'\'\' or """.'
      : line === undefined
        ? 'Correct the file.'
        : 'Correct that line.';
    throw new InputError({
      code: 'invalid',
      file,
      line,
      reason: `It is not valid TOML: ${cause}.`,
      remedy,
    });
  }
}

function plain(value: unknown, depth: number): unknown {
  if (depth > LIMITS.depth)
    throw new RangeError(`it is nested more than ${LIMITS.depth} levels deep`);
  if (value instanceof Date) return value.toISOString();
  if (isList(value)) return value.map((item) => plain(item, depth + 1));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key, plain(member, depth + 1)]),
  );
}
