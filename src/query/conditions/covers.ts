// Whether a comparison that the vendor added may match what a removed one matched. It errs towards yes.
import { matchesPattern } from '../wildcards.ts';
import { isLiteral, isPlainValue, type Literal } from './logic.ts';

const RANGE = /^[<>]/;
const REGEX = /^(?:regex|rlike)/;

export function isRange({ match, expr }: Literal): boolean {
  return RANGE.test(match) || /^[<>[{]/.test(expr.key);
}

export function bringsBack(now: Literal, old: Literal): boolean {
  const [pattern, value] = [now.expr.plain.toLowerCase(), old.expr.plain.toLowerCase()];
  const isSameField = bare(now.field) === bare(old.field);
  // `or not f:z` lets every other value of `f` pass.
  const isCatchAll =
    now.isNegated &&
    now.parent?.op === 'or' &&
    now.parent.children.some((node) => isLiteral(node) && node.family === old.family);
  if (now.isNegated !== old.isNegated)
    return isSameField && (pattern === value || isCatchAll === true);
  if (!now.expr.scope) return callCovers(now, old);
  if (isSameField) return pattern === value || covers(now, old);
  if (isPlainValue(old) || isPlainValue(now)) return false;
  // The same value in another field, or a name that became a path.
  return pattern === value || pattern.endsWith(`/${value}`) || pattern.endsWith(`\\${value}`);
}

function bare(field: string): string {
  return field.replace(/^\?|\.(?:text|caseless|keyword)$|^to_\w+\(|\)$/g, '');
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
  const length = /^[\da-f.:]+\/(\d{1,3})$/.exec(network)?.[1];
  if (length === undefined) return false;
  const [a, b] = [bitsOf(network), bitsOf(address)];
  // A spelling that is not read here, such as IPv4 within IPv6, may be in the network.
  if (a === undefined || b === undefined) return network.includes(':') && address.includes(':');
  return a.length === b.length && b.startsWith(a.slice(0, Number(length)));
}

/** An address, or the first of a network, in binary digits. */
function bitsOf(text: string): string | undefined {
  const address = text.replace(/\/\d+$/, '');
  const binary = (digits: string, radix: number, width: number): string =>
    Number.parseInt(digits, radix).toString(2).padStart(width, '0');
  if (/^\d{1,3}(?:\.\d{1,3}){3}$/.test(address)) {
    return address
      .split('.')
      .map((octet) => binary(octet, 10, 8))
      .join('');
  }
  if (!/^[\da-f]{0,4}(?::[\da-f]{0,4}){2,7}$/.test(address)) return undefined;
  const [head = '', tail = ''] = address.split('::').map((half) =>
    half
      .split(':')
      .filter(Boolean)
      .map((group) => binary(group, 16, 16))
      .join(''),
  );
  return head + tail.padStart(128 - head.length, '0');
}
