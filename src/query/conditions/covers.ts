// Whether a comparison that the vendor added may match what a removed one matched. It errs towards yes.
import { matchesPattern } from '../wildcards.ts';
import { isPlainValue, type Literal } from './logic.ts';

const RANGE = /^[<>]/;
const REGEX = /^(?:regex|rlike)/;

export function isRange({ match, expr }: Literal): boolean {
  return RANGE.test(match) || /^[<>[{]/.test(expr.key);
}

export function bringsBack(now: Literal, old: Literal): boolean {
  const [pattern, value] = [now.expr.plain.toLowerCase(), old.expr.plain.toLowerCase()];
  const isSameField = bare(now.field) === bare(old.field);
  if (now.isNegated !== old.isNegated) return isSameField && pattern === value;
  if (!now.expr.scope) return callCovers(now, old);
  if (isSameField) return pattern === value || covers(now, old);
  if (isPlainValue(old) || isPlainValue(now)) return false;
  // The same value in another field, or a name that became a path.
  return pattern === value || pattern.endsWith(`/${value}`) || pattern.endsWith(`\\${value}`);
}

function bare(field: string): string {
  return field.replace(/^\?|\.(?:text|caseless|keyword)$|^to_\w+ \( | \)$/g, '');
}

function covers(now: Literal, old: Literal): boolean {
  const [pattern, value] = [now.expr.plain.toLowerCase(), old.expr.plain.toLowerCase()];
  // A regular expression is never run: it is the vendor's text, and could take any time.
  if (isRange(now) || REGEX.test(now.match) || /^\/.*\/$/.test(now.expr.key)) return true;
  return matchesPattern(pattern, value) || inNetwork(pattern, value);
}

/** A call such as `startsWith(f, "x")` may cover a value of `f` that holds its text. */
function callCovers(now: Literal, old: Literal): boolean {
  if (now.key === old.key) return true;
  if (!old.expr.scope || !now.field.endsWith(`(${old.field})`)) return false;
  const value = old.expr.plain.toLowerCase();
  return [...now.expr.key.toLowerCase().matchAll(/"((?:[^"\\]|\\.)*)"/g)].some(([, text = '']) =>
    value.includes(text),
  );
}

function inNetwork(network: string, address: string): boolean {
  const [, base = '', bits = ''] = /^([\da-f.:]+)\/(\d+)$/.exec(network) ?? [];
  if (base.includes(':')) return address.includes(':');
  const [a, b] = [addressOf(base), addressOf(address)];
  const size = 2 ** (32 - Number(bits));
  return a !== undefined && b !== undefined && Math.floor(a / size) === Math.floor(b / size);
}

function addressOf(text: string): number | undefined {
  const octets = /^(\d+)\.(\d+)\.(\d+)\.(\d+)(?:\/\d+)?$/.exec(text)?.slice(1);
  return octets?.reduce((sum, octet) => sum * 256 + Number(octet), 0);
}
