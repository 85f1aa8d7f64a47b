/** What kind of input was refused. The codes are stable; the wording of messages is not. */
export type ProblemCode =
  | 'cannot-read'
  | 'cannot-write'
  | 'corrupt'
  | 'encoding'
  | 'invalid'
  | 'network'
  | 'too-large'
  | 'wrong-kind';

export interface Problem {
  readonly code: ProblemCode;
  readonly file?: string;
  readonly line?: number;
  readonly reason: string;
  readonly remedy: string;
}

/** Bad input, with its place, cause and remedy. Any other error is a bug. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problem: Problem;

  constructor(problem: Problem, options?: ErrorOptions) {
    super(`${placeOf(problem)}${problem.reason}\n  ${problem.remedy}`, options);
    this.problem = problem;
  }
}

function placeOf({ file, line }: Problem): string {
  if (file === undefined) return '';
  return line === undefined ? `${file}: ` : `${file}:${line}: `;
}

/** Refuses a mistyped option from a caller that has no type checker. */
export function checkChoice(
  option: string,
  value: string | undefined,
  choices: readonly string[],
): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError({
    code: 'invalid',
    reason: `${JSON.stringify(value)} is not a valid ${option}.`,
    remedy: `Use one of: ${choices.join(', ')}.`,
  });
}

export function checkOptionNames(options: object, names: readonly string[]): void {
  for (const name of Object.keys(options)) checkChoice('option', name, names);
}

/** Refuses a wrong argument from a caller that has no type checker. */
export function checkArgument(
  name: string,
  value: unknown,
  isValid: boolean,
  expected: string,
): void {
  if (isValid) return;
  const isPending = [value].flat().some((item) => item instanceof Promise);
  const [reason, remedy] = isPending
    ? [`"${name}" ${Array.isArray(value) ? 'holds' : 'is'} a promise.`, 'Is an await missing?']
    : [`"${name}" must be ${expected}.`, 'docs/library.md has an example of each call.'];
  throw new InputError({ code: 'invalid', reason, remedy });
}
