// Kibana's KQL filters over rules, as a test of one rule.
import { termsOf, type Expr, type Scope, type Term } from '../query/conditions/expr.ts';
import { kql } from '../query/languages/kql.ts';
import { readQuery } from '../query/languages/languages.ts';
import { placeOf } from '../query/syntax.ts';
import { isList, objectOf, own } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { hasPhrase, wordsOf } from '../upgrade/filter.ts';
import { digits, quote } from '../wording.ts';
import { isListed } from './listing.ts';
import { Refusal } from './refusal.ts';

export const FILTER_LIMITS = { characters: 100_000, values: 2000 } as const;

export interface KqlFilter {
  readonly test: (rule: Rule) => boolean;
  /** Whether a rule's listing is enough for the test. */
  readonly isListed: boolean;
}

/** Where a filter's field is in a flat rule, and how its text is matched. */
interface Place {
  readonly path: readonly string[];
  readonly matching: 'exact' | 'words' | 'caseless' | 'time';
}

/** What Kibana stores a rule as: an alert once it is installed, and an asset before. */
export type Subject = 'alert' | 'security-rule';

const BY_WORDS: Place = { path: ['name'], matching: 'words' };
const exact = (...path: string[]): Place => ({ path, matching: 'exact' });

const PLACES: Readonly<Record<Subject, ReadonlyMap<string, Place>>> = {
  alert: new Map([
    ['name', BY_WORDS],
    ['name.keyword', { path: ['name'], matching: 'caseless' }],
    ['schedule.interval', exact('interval')],
    ['createdAt', { path: ['created_at'], matching: 'time' }],
    ['updatedAt', { path: ['updated_at'], matching: 'time' }],
    // Rules are not run here, so none has an outcome.
    ['lastRun.outcome', exact('name', 'outcome')],
    ...['tags', 'enabled', 'createdBy', 'updatedBy', 'revision'].map(
      (name) => [name, exact(snakeCase(name))] as const,
    ),
  ]),
  'security-rule': new Map([
    ['name', BY_WORDS],
    ['tags', exact('tags')],
    ['severity', exact('severity')],
  ]),
};

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function placeOfField(field: string, subject: Subject): Place {
  const prefix = subject === 'alert' ? /^alert\.attributes\./ : /^security-rule\.(?:attributes\.)?/;
  const name = prefix.test(field) ? field.replace(prefix, '') : '';
  const place = PLACES[subject].get(name);
  if (place) return place;
  if (subject === 'alert' && name.startsWith('params.')) {
    return exact(...name.split('.').slice(1).map(snakeCase));
  }
  const message = `This key '${field}' does NOT exist in ${subject} saved object index patterns`;
  throw new Refusal(400, message);
}

/** An empty filter matches every rule. */
export function kqlFilter(text: string, subject: Subject = 'alert'): KqlFilter {
  if (text.length > FILTER_LIMITS.characters) {
    const limit = digits(FILTER_LIMITS.characters);
    throw new Refusal(400, `The filter is longer than the limit of ${limit} characters`);
  }
  const query = readQuery(kql, text);
  if ('reason' in query) {
    const { line, column } = placeOf(text, query.at);
    const message = `The filter is not valid KQL. ${query.reason} (line ${line}, column ${column}).`;
    throw new Refusal(400, message);
  }
  const root = query.steps[0]?.parts[0]?.expr;
  if (!root) return { test: () => true, isListed: true };
  if (termsOf(root).length > FILTER_LIMITS.values) {
    const limit = digits(FILTER_LIMITS.values);
    throw new Refusal(400, `The filter has more than the limit of ${limit} values`);
  }

  const places: Place[] = [];
  const test = compile<Rule>(root, (leaf) => {
    if (leaf.kind === 'term') {
      throw new Refusal(
        400,
        `The filter's ${quote(leaf.key)} needs a field, such as ${subject}.attributes.name`,
      );
    }
    const place = placeOfField(leaf.field, subject);
    places.push(place);
    const matches = compile<unknown[]>(leaf.inner, (term) =>
      valuesTest(text.slice(term.from, term.to), leaf.match, place),
    );
    return (rule) => matches(valuesAt(rule, place.path));
  });
  return { test, isListed: places.every(({ path }) => isListed(path)) };
}

type Test<T> = (subject: T) => boolean;

function compile<T>(expr: Expr, leafTest: (leaf: Scope | Term) => Test<T>): Test<T> {
  if (expr.kind === 'term' || expr.kind === 'scope') return leafTest(expr);
  if (expr.kind !== 'junction') {
    const inner = compile(expr.inner, leafTest);
    return expr.kind === 'not' ? (subject) => !inner(subject) : inner;
  }
  const tests = expr.items.map((item) => compile(item, leafTest));
  return expr.op === 'and'
    ? (subject) => tests.every((test) => test(subject))
    : (subject) => tests.some((test) => test(subject));
}

/** Lists are looked through. Opaque values keep Kibana's camel case, so both spellings count. */
function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  if (isList(value)) return value.flatMap((item) => valuesAt(item, path));
  if (value === undefined || value === null) return [];
  const [key, ...rest] = path;
  if (key === undefined) return [value];
  const members = objectOf(value);
  const camelCase = (): string => key.replace(/_([a-z])/g, (_, next: string) => next.toUpperCase());
  return valuesAt(own(members, key) ?? own(members, camelCase()), rest);
}

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', r: '\r', n: '\n' };

/** The pieces of a value between its wildcards. A quoted one has none. */
function piecesOf(source: string): string[] {
  const isQuoted = source.startsWith('"');
  const pieces = [''];
  for (const [token] of (isQuoted ? source.slice(1, -1) : source).matchAll(
    /\\u[\da-f]{4}|\\?[^]/gi,
  )) {
    if (token === '*' && !isQuoted) pieces.push('');
    else pieces[pieces.length - 1] += unescaped(token);
  }
  return pieces;
}

function unescaped(token: string): string {
  if (token.length > 2) return String.fromCharCode(Number.parseInt(token.slice(2), 16));
  return token.length === 1 ? token : (ESCAPES[token.charAt(1)] ?? token.charAt(1));
}

function fits(text: string, pieces: readonly string[]): boolean {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return text === first;
  if (!text.startsWith(first) || !text.endsWith(last)) return false;
  let at = first.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = text.indexOf(piece, at);
    if (found === -1) return false;
    at = found + piece.length;
  }
  return at <= text.length - last.length;
}

function valuesTest(source: string, operator: string, { matching }: Place): Test<unknown[]> {
  if (source === '*' && operator === ':') return (values) => values.length > 0;
  const test =
    operator === ':' ? textTest(source, matching) : rangeTest(source, operator, matching);
  return (values) => values.some((value) => isScalar(value) && test(String(value)));
}

function isScalar(value: unknown): value is string | number | boolean {
  return typeof value !== 'object';
}

function textTest(source: string, matching: Place['matching']): Test<string> {
  const pieces = piecesOf(source);
  if (matching === 'exact' || matching === 'time') return (text) => fits(text, pieces);
  const lowered = pieces.map((piece) => piece.toLowerCase());
  if (matching === 'caseless') return (text) => fits(text.toLowerCase(), lowered);
  if (source.startsWith('"')) return (text) => hasPhrase(text, pieces.join(''));
  const words = lowered.map((piece) => piece.replaceAll('*', ' ')).join('*');
  const patterns = (words.match(/[\p{L}\p{N}*]+/gu) ?? []).map((word) => word.split('*'));
  return (text) => wordsOf(text).some((word) => patterns.some((pattern) => fits(word, pattern)));
}

const UTC_TIME = /^(\d{4}(?:-\d\d(?:-\d\d(?:T\d\d(?::\d\d(?::\d\d(?:\.\d{1,3})?)?)?)?)?)?)Z?$/;

/** Numbers compare as numbers, times as far as the bound goes, and anything else as text. */
function rangeTest(source: string, operator: string, matching: Place['matching']): Test<string> {
  const bound = piecesOf(source).join('*');
  const holds = (a: string | number, b: string | number): boolean =>
    a === b ? operator.endsWith('=') : a < b === operator.startsWith('<');
  if (matching === 'time') {
    const time = UTC_TIME.exec(bound)?.[1];
    if (time) return (text) => holds(text.slice(0, time.length), time);
    const message = `The filter's ${quote(bound)} is not a time in UTC, such as "2026-01-31" or "2026-01-31T09:00:00Z"`;
    throw new Refusal(400, message);
  }
  const isNumber = (text: string): boolean => /^-?\d+(?:\.\d+)?$/.test(text);
  return (text) =>
    isNumber(text) ? isNumber(bound) && holds(Number(text), Number(bound)) : holds(text, bound);
}
