// Keeps an output from replacing an input, or another output.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../input-error.ts';
import { STANDARD_STREAM, type ReviewFlags } from './flags.ts';

/** The same for two names of one file. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

/** `rules` is left out when the output may replace the export. */
export function checkPaths(outputs: readonly string[], flags: ReviewFlags, rules?: string): void {
  const roles = new Map<string, string>();
  for (const path of flags.package ?? []) roles.set(identityOf(path), 'a package');
  if (flags.resolutions) roles.set(identityOf(flags.resolutions), 'your resolutions');
  if (rules !== undefined && rules !== STANDARD_STREAM) roles.set(identityOf(rules), 'your export');
  for (const path of outputs.filter((output) => output !== STANDARD_STREAM)) {
    const role = roles.get(identityOf(path));
    if (role) {
      const reason = `Writing here would replace ${role}.`;
      throw new InputError({ code: 'invalid', file: path, reason, remedy: 'Choose another name.' });
    }
    roles.set(identityOf(path), 'another output of this run');
  }
}
