// What the merge driver asks of git.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { asInputError } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';
import { shellWord } from './terminal.ts';

export type Paths = Readonly<Record<'base' | 'current' | 'target', string>>;

export const LABELS = ['ours', 'theirs'] as const;

function git(...args: string[]): SpawnSyncReturns<Buffer> {
  const result = spawnSync('git', args, { maxBuffer: Infinity });
  if (!result.error) return result;
  throw new InputError({
    code: 'invalid',
    reason: 'git cannot be run.',
    remedy: 'Install it, or add it to the PATH.',
  });
}

/** git's own merge, by lines. It has none for a binary file. */
export function mergeLines(
  { base, current, target }: Paths,
  markerSize: number,
): { bytes: Buffer | undefined; isClean: boolean } {
  const labels = [LABELS[0], 'base', LABELS[1]].flatMap((label) => ['-L', label]);
  const files = [current, base, target].map((path) => resolve(path));
  const { status, stdout } = git(
    'merge-file',
    '--stdout',
    `--marker-size=${markerSize}`,
    ...labels,
    ...files,
  );
  return { bytes: status !== null && status < 128 ? stdout : undefined, isClean: status === 0 };
}

function gitPaths(...names: string[]): string[] {
  const { status, stdout } = git('rev-parse', ...names.flatMap((name) => ['--git-path', name]));
  return status === 0 ? stdout.toString().trimEnd().split('\n') : [];
}

/** A rebase replays the user's commits on the vendor's, so git's "ours" is then the vendor's side. */
export function isRebasing(): boolean {
  return gitPaths('rebase-merge', 'rebase-apply').some((path) => existsSync(path));
}

/** The plain name outlives an update of Node.js, if the shell finds this very program by it. */
function ownCommand(): string {
  const script = realpathSync(process.argv[1] ?? '');
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    // npx and npm scripts add such folders only while they run.
    .filter((folder) => !folder.includes('node_modules'))
    .map((folder) => join(folder, 'rulegraft'))
    .find(existsSync);
  if (onPath && realpathSync(onPath) === script) return 'rulegraft';
  return [process.execPath, script].map(shellWord).join(' ').replaceAll('%', '%%');
}

/** In `.git/info`, the attributes hold on every branch, also while a rebase has the vendor's checked out. */
export function installDriver(): void {
  const [attributes] = gitPaths('info/attributes');
  const driver = `${ownCommand()} merge-driver --marker-size %L --path %P -- %O %A %B`;
  if (!attributes) {
    throw new InputError({
      code: 'invalid',
      reason: 'This folder is not in a git repository.',
      remedy: 'Run it in your clone.',
    });
  }
  for (const [key, value] of Object.entries({ name: 'rulegraft: detection rules', driver })) {
    const { status, stderr } = git('config', '--local', `merge.rulegraft.${key}`, value);
    if (status !== 0)
      throw new InputError({
        code: 'cannot-write',
        reason: `git cannot change its settings: ${stderr.toString().trim()}`,
        remedy: 'Check the permissions of .git.',
      });
  }
  try {
    const old = existsSync(attributes) ? readFileSync(attributes, 'utf8') : '';
    const lines = ['toml', 'json', 'yaml', 'yml']
      .map((type) => `*.${type} merge=rulegraft\n`)
      .filter((line) => !old.includes(line));
    mkdirSync(dirname(attributes), { recursive: true });
    appendFileSync(attributes, (/[^\n]$/.test(old) ? '\n' : '') + lines.join(''));
  } catch (error) {
    throw asInputError(error, 'write', attributes);
  }
  console.log(
    'git now merges the TOML, JSON and YAML rules of this clone with rulegraft. Other clones need this command too.',
  );
}
