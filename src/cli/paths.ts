// Keeps an output from replacing an input, or another output.
import { realpathSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { InputError } from '../input-error.ts';
import { STANDARD_STREAM, type ReviewFlags, type UpgradeFlags } from './flags.ts';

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

function isWithin(path: string, folder: string): boolean {
  try {
    return (
      statSync(folder).isDirectory() &&
      (realpathSync(path) + sep).startsWith(realpathSync(folder) + sep)
    );
  } catch {
    return false;
  }
}

/** A rule that is its own base looks untuned. Editing it in place would leave no trace of the tuning. */
export function overlapWarning(
  rules: string,
  flags: Pick<UpgradeFlags, 'package' | 'write'>,
): string[] {
  const file = flags.package?.find((path) => isWithin(rules, path));
  if (file === undefined) return [];
  const reason =
    "This package holds your own rules, so any tuning in them passes for the vendor's, and is replaced.";
  if (!flags.write) return [`${file}: ${reason}`];
  const remedy =
    'Give an untouched checkout of the old release. In a fork, use "rulegraft merge-driver --install" and git merge.';
  throw new InputError({ code: 'invalid', file, reason, remedy });
}
