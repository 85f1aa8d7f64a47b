// `merge-driver --install`.
import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { asInputError } from '../formats/system-error.ts';
import { writeFiles } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import { visibleLine } from '../show/visible.ts';
import { quoteSome } from '../wording.ts';
import { git, gitPaths } from './git.ts';
import { shellWord } from './terminal.ts';

const PATTERNS = ['*.toml', '*.json', '*.yaml', '*.yml'];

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

/** The files for which the repository's attributes choose another merge. */
async function mergedOtherwise(): Promise<string[]> {
  const others = ['!merge', 'merge=rulegraft'].map((state) => `:(top,exclude,attr:${state})*`);
  const { stdout } = await git(
    'ls-files',
    '-z',
    '--',
    ...PATTERNS.map((each) => `:(top)${each}`),
    ...others,
  );
  return stdout.toString().split('\0').filter(Boolean);
}

/** Of two lines the later wins, so the user's own stay below. */
async function addAttributes(path: string): Promise<void> {
  try {
    const old = existsSync(path) ? readFileSync(path) : Buffer.of();
    const present = old.toString().split(/\r?\n/);
    const lines = PATTERNS.map((pattern) => `${pattern} merge=rulegraft`).filter(
      (line) => !present.includes(line),
    );
    mkdirSync(dirname(path), { recursive: true });
    await writeFiles([{ path, chunks: [...lines.map((line) => `${line}\n`), old] }]);
  } catch (error) {
    throw asInputError(error, 'write', path);
  }
}

/** In `.git/info`, the attributes hold on every branch, also while a rebase has the vendor's checked out. */
export async function installDriver(): Promise<void> {
  const [attributes] = await gitPaths('info/attributes');
  const driver = `${ownCommand()} merge-driver --marker-size %L --path %P -- %O %A %B`;
  if (!attributes) {
    throw new InputError({
      code: 'invalid',
      reason: 'This folder is not in a git repository.',
      remedy: 'Run it in your clone.',
    });
  }
  for (const [key, value] of Object.entries({ name: 'rulegraft: detection rules', driver })) {
    const { status, stderr } = await git('config', '--local', `merge.rulegraft.${key}`, value);
    if (status !== 0)
      throw new InputError({
        code: 'cannot-write',
        reason: `git cannot change its settings: ${stderr.toString().trim()}`,
        remedy: 'Check the permissions of .git.',
      });
  }
  const before = await mergedOtherwise();
  await addAttributes(attributes);
  const after = new Set(await mergedOtherwise());
  console.log(
    'git now merges the TOML, JSON and YAML rules of this clone with rulegraft. Other clones need this command too.',
  );
  const overruled = before.filter((path) => !after.has(path));
  if (overruled.length === 0) return;
  console.log(
    visibleLine(
      `That overrules the merge that .gitattributes sets for ${quoteSome(overruled)}. To keep it, repeat its lines at the end of ${attributes}.`,
    ),
  );
}
