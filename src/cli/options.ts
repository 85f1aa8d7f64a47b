// Helpers for declaring options.
import { Option } from 'commander';

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The first choice is the default. */
export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}
