import { spawnSync } from 'node:child_process';
import { CLI } from './folder.js';

/** Runs the command as a user does, and returns its report. With no `out`, it edits in place. */
export function upgrade(rules, packages, strategy, out, more = []) {
  const packageArgs = packages.flatMap((path) => ['--package', path]);
  const args = [
    'upgrade',
    rules,
    ...packageArgs,
    '--strategy',
    strategy,
    ...(out ? ['--out', out] : ['--write']),
    '--json',
    ...more,
  ];
  const run = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (run.status !== 0 && run.status !== 1) throw new Error(run.stderr);
  return JSON.parse(run.stdout);
}
