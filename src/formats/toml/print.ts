// Values as TOML text, laid out as in Elastic's rule files.
import { isList, isObject, type JsonObject } from '../../rule/json.ts';

export type Path = readonly (string | number)[];

const WIDTH = 120;
const LIST_WIDTH = 100;
const QUERY_KEYS = ['query', 'threat_query'];
const MARKDOWN_KEYS = ['note', 'setup'];

export function isTableList(value: unknown): value is JsonObject[] {
  return isList(value) && value.length > 0 && value.every(isObject);
}

/** Whether a value is written under a header of its own. */
export function isSection(value: unknown): boolean {
  return isObject(value) || isTableList(value);
}

export function keyText(...keys: Path): string {
  return keys
    .filter((key) => typeof key === 'string')
    .map((key) => (/^[\w-]+$/.test(key) ? key : `"${escaped(key)}"`))
    .join('.');
}

function escaped(text: string): string {
  return JSON.stringify(text).slice(1, -1).replaceAll('\x7f', '\\u007f');
}

/** Between `"""`. Only a quote that could end the string is escaped. */
function block(text: string): string {
  const lines = text
    .split('\n')
    .map((line) =>
      escaped(line).replace(/\\./g, (pair) =>
        pair === '\\"' ? '"' : pair === '\\t' ? '\t' : pair,
      ),
    );
  return lines.join('\n').replace(/"(?=""|"?$)/g, '\\"');
}

/** A string that reads back as exactly this text. */
function stringText(text: string, key: unknown): string {
  const isLiteral = QUERY_KEYS.includes(String(key)) && !/'''|[^\P{Cc}\t\n]/u.test(text);
  if (isLiteral && text.includes('\n') && !text.endsWith("'")) return `'''\n${text}'''`;
  if (!text.includes('\n')) return `"${escaped(text)}"`;
  const startsOnLine = MARKDOWN_KEYS.includes(String(key)) && !text.startsWith('\n');
  return `"""${startsOnLine ? '' : '\n'}${block(text)}"""`;
}

/** A whole number beyond JavaScript's precision is refused as an integer, so it is written as a float. */
function numberText(value: number): string {
  const isHuge = Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return (isHuge ? value.toExponential() : String(value)).replace('Infinity', 'inf');
}

export function valueText(value: unknown, key?: unknown, isTall = false): string {
  if (typeof value === 'string') return stringText(value, key);
  if (isObject(value)) {
    const members = Object.entries(value).map(
      ([name, member]) => `${keyText(name)} = ${valueText(member)}`,
    );
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
  }
  if (typeof value === 'number') return numberText(value);
  if (!isList(value)) return String(value);
  const items = value.map((item) => valueText(item));
  const width = items.reduce((sum, item) => sum + item.length + 1, 0);
  const fitsLine = !isTall && width <= LIST_WIDTH && !items.some((item) => item.includes('\n'));
  if (fitsLine || items.length === 0) return `[${items.join(', ')}]`;
  return `[\n${items.map((item) => `    ${item},\n`).join('')}]`;
}

/** A long string broken at single spaces, which reading it as a rule undoes. */
export function wrapped(text: string): string {
  if (text.length <= WIDTH || /^\s|\s$|[\r\n]/.test(text)) return text;
  const lines: string[] = [];
  for (const word of text.split(/(?<=\S) (?=\S)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return `${lines.join('\n')}\n`;
}

export function isQueryKey(key: string): boolean {
  return QUERY_KEYS.includes(key);
}

/** The headers and lines of a table, or of each table in a list. */
export function sectionText(path: Path, value: unknown): string {
  if (isList(value))
    return value.map((item) => `[[${keyText(...path)}]]\n${tableText(path, item)}`).join('\n');
  const members = Object.values(value as JsonObject);
  const needsHeader = members.length === 0 || !members.every(isSection);
  return needsHeader
    ? `[${keyText(...path)}]\n${tableText(path, value)}`
    : tableText(path, value).trimStart();
}

function tableText(path: Path, table: unknown): string {
  const entries = Object.entries(table as JsonObject).sort(([a], [b]) => (a < b ? -1 : 1));
  const pairs = entries.filter(([, value]) => !isSection(value));
  const isApart = ([key]: [string, unknown]): boolean => path.length === 1 && isQueryKey(key);
  const line = ([key, value]: [string, unknown]): string =>
    `${keyText(key)} = ${valueText(value, key)}\n`;
  return [
    ...pairs.filter((pair) => !isApart(pair)).map(line),
    ...pairs.filter(isApart).map((pair) => `\n${line(pair)}`),
    ...entries
      .filter(([, value]) => isSection(value))
      .map(([key, value]) => `\n${sectionText([...path, key], value)}`),
  ].join('');
}

/** Every member of the document must be a table. They keep their order. */
export function documentText(document: JsonObject): string {
  return Object.entries(document)
    .map(([key, table]) => sectionText([key], table))
    .join('\n');
}
