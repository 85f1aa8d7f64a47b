// The baselines: `git merge-file` on a query's lines, and on its words. Each answers as mergeQuery.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Writes the three files, and returns the run of git on them, so that it can be timed alone. */
export function prepareGit(versions, scratch, encode = (text) => text) {
  const paths = ['current', 'base', 'target'].map((name) => {
    const path = join(scratch, name);
    writeFileSync(path, encode(versions[name]));
    return path;
  });
  return () => {
    const run = spawnSync('git', ['merge-file', '--stdout', ...paths], { encoding: 'utf8' });
    // The exit code is the number of conflicts, up to 127.
    if (run.status === null || run.status > 127) throw run.error ?? new Error(run.stderr);
    return run.status === 0 ? { clean: true, merged: run.stdout } : { clean: false };
  };
}

export function mergeByLine(versions, scratch) {
  return prepareGit(versions, scratch)();
}

/** Each word, each mark and each run of white space gets a line. */
export function mergeByWord(versions, scratch) {
  const encode = (text) =>
    (text.match(/\s+|\w+|[^]/g) ?? []).map((word) => `${JSON.stringify(word)}\n`).join('');
  const merge = prepareGit(versions, scratch, encode)();
  if (!merge.clean) return merge;
  const words = merge.merged.split('\n').filter(Boolean);
  return { clean: true, merged: words.map((line) => JSON.parse(line)).join('') };
}
