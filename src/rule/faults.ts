// Says in plain words why a value does not fit a schema.
import * as z from 'zod';
import { isList } from './json.ts';
import { listed, quote } from '../wording.ts';

export interface Fault {
  /**
   * `shape`: the value is not what we can work with. `limit`: it is, but Kibana refuses it.
   * `relation`: Kibana refuses it together with another value.
   */
  readonly kind: 'shape' | 'limit' | 'relation';
  readonly path: readonly PropertyKey[];
  readonly problem: string;
}

const SHAPE_CODES = new Set(['invalid_type', 'invalid_value', 'invalid_union']);

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object',
  record: 'an object',
  string: 'text',
};

export function faultsOf(
  schema: z.ZodType,
  value: unknown,
  at: readonly PropertyKey[] = [],
): Fault[] {
  if (z.validate(schema, value)) return [];
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues ?? [];
  return issues.map((issue) => ({
    kind: kindOf(issue),
    path: [...at, ...issue.path],
    problem: problemOf(issue),
  }));
}

/** The options of a refinement that compares one value with another. */
export function relation(message: string): { message: string; params: { isRelation: true } } {
  return { message, params: { isRelation: true } };
}

function kindOf(issue: z.core.$ZodIssue): Fault['kind'] {
  if (issue.code === 'custom' && issue.params?.isRelation) return 'relation';
  return SHAPE_CODES.has(issue.code) ? 'shape' : 'limit';
}

/** For example: `threat[0].tactic is missing; risk_score must be at most 100`. */
export function describeFaults(faults: readonly Fault[]): string {
  const shown = faults.slice(0, 3).map(({ path, problem }) => `${pathOf(path)} ${problem}`.trim());
  if (faults.length > shown.length) shown.push(`and ${faults.length - shown.length} more`);
  return shown.join('; ');
}

export function pathOf(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '');
}

function problemOf(issue: z.core.$ZodIssue): string {
  if (SHAPE_CODES.has(issue.code) && issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') {
    return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${found(issue.input)}`;
  }
  if (issue.code === 'invalid_value') {
    return `must be ${listed(issue.values.map(String), 'or')}, not ${found(issue.input)}`;
  }
  if (issue.code === 'too_small') return bounded('at least', issue.minimum, issue.origin);
  if (issue.code === 'too_big') return bounded('at most', issue.maximum, issue.origin);
  if (issue.code === 'unrecognized_keys') return `has the unknown key ${quote(issue.keys[0])}`;
  if (issue.code === 'invalid_union') return unionProblem(issue);
  return issue.message;
}

function unionProblem(issue: z.core.$ZodIssueInvalidUnion): string {
  if ('options' in issue && issue.options) {
    return `must be ${listed(issue.options.map(String), 'or')}`;
  }
  const first = issue.errors[0]?.[0];
  return first ? `${pathOf(first.path)} ${problemOf(first)}`.trim() : 'is not valid';
}

function bounded(side: string, bound: number | bigint, origin: string): string {
  if (origin === 'string') {
    const isEmpty = side === 'at least' && bound === 1;
    return isEmpty ? 'must not be empty' : `must have ${side} ${bound} characters`;
  }
  if (origin !== 'array') return `must be ${side} ${bound}`;
  return `must have ${side} ${bound} ${bound === 1 ? 'item' : 'items'}`;
}

function found(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (isList(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
