// What the merge driver asks of git.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Sides } from '../formats/documents/dialect.ts';
import { InputError } from '../input-error.ts';

export const LABELS = ['ours', 'theirs'] as const;

interface Finished {
  /** Undefined if a signal ended it. */
  readonly status: number | undefined;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

export function git(...args: string[]): Promise<Finished> {
  return new Promise((done, fail) => {
    execFile('git', args, { encoding: 'buffer', maxBuffer: Infinity }, (error, stdout, stderr) => {
      const status = error ? (error.code ?? undefined) : 0;
      if (typeof status !== 'string') return done({ status, stdout, stderr });
      fail(
        new InputError({
          code: 'invalid',
          reason: 'git cannot be run.',
          remedy: 'Install it, or add it to the PATH.',
        }),
      );
    });
  });
}

/** git's own merge, by lines. It has none for a binary file. */
export async function mergeLines(
  { base, current, target }: Sides<string>,
  markerSize: number,
): Promise<{ content: Buffer | undefined; isClean: boolean }> {
  const labels = [LABELS[0], 'base', LABELS[1]].flatMap((label) => ['-L', label]);
  const files = [current, base, target].map((path) => resolve(path));
  const { status, stdout } = await git(
    'merge-file',
    '--stdout',
    `--marker-size=${markerSize}`,
    ...labels,
    ...files,
  );
  return {
    content: status !== undefined && status < 128 ? stdout : undefined,
    isClean: status === 0,
  };
}

/** None outside a repository. */
export async function gitPaths(...names: string[]): Promise<string[]> {
  const { status, stdout } = await git(
    'rev-parse',
    ...names.flatMap((name) => ['--git-path', name]),
  );
  return status === 0 ? stdout.toString().trimEnd().split('\n') : [];
}

/** A rebase replays the user's commits on the vendor's, so git's "ours" is then the vendor's side. */
export async function isRebasing(): Promise<boolean> {
  return (await gitPaths('rebase-merge', 'rebase-apply')).some((path) => existsSync(path));
}
