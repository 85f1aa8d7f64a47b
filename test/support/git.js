// A git repository that none of the user's settings reach. The corpus checks use this too.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import { cleanEnv } from './serve.js';

const CLI = join(import.meta.dirname, '../../dist/cli.js');

export function newRepository(cwd) {
  const inherited = Object.entries(cleanEnv()).filter(([name]) => !name.startsWith('GIT_'));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const git = (...args) => spawnSync('git', args, { cwd, env, encoding: 'utf8' });
  mkdirSync(cwd, { recursive: true });
  git('init', '--initial-branch=vendor');
  git('config', 'user.name', 'Test');
  git('config', 'user.email', 'test@example.invalid');
  const install = () =>
    spawnSync(process.execPath, [CLI, 'merge-driver', '--install'], { cwd, env, encoding: 'utf8' });
  /** `files` are all that the commit has, by path. */
  function commit(files) {
    git('rm', '-rq', '--ignore-unmatch', '.');
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), content);
    }
    git('add', '--all');
    git('commit', '--allow-empty', '--message', 'Change');
  }
  /** Leaves the branch `mine` checked out, beside `vendor`. */
  function fork(base, current, target) {
    commit(base);
    git('branch', 'mine');
    commit(target);
    git('checkout', 'mine');
    commit(current);
  }
  return { git, install, commit, fork, env };
}
