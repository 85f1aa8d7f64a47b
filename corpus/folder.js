// The corpus holds real rules, which their licence keeps out of this project. docs/measurements.md
// lists its files.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';

export const CLI = join(import.meta.dirname, '../dist/cli.js');
export const RELEASES = ['8.14.4', '8.18.2', '9.2.4', '9.4.11'];

/** The folder given on the command line. Without one that holds the corpus, says so and exits. */
export function corpusFolder(script) {
  const given = process.argv[2] ?? process.env.RULEGRAFT_CORPUS ?? '../shared/data';
  const folder = resolve(process.env.INIT_CWD ?? '.', given);
  if (existsSync(estatePath(folder))) return folder;
  console.error(`There is no corpus in ${given}, so nothing was measured.`);
  console.error(`Give its folder: npm run ${script} -- FOLDER. See docs/measurements.md.`);
  process.exit(2);
}

/** The one of `jobs` that the argument after the folder names, or all of them. */
export function chosen(jobs) {
  const name = process.argv[3];
  if (name === undefined) return Object.values(jobs);
  if (Object.hasOwn(jobs, name)) return [jobs[name]];
  console.error(`There is no "${name}". Name one of: ${Object.keys(jobs).join(', ')}.`);
  process.exit(2);
}

export function estatePath(folder) {
  return join(folder, 'estate.ndjson.gz');
}

export function packagePath(folder, version) {
  return join(folder, 'packages', `security_detection_engine-${version}.zip`);
}

export function tunedQueries(folder) {
  return readLines(join(folder, 'tuned-queries.ndjson.gz'));
}

export function readLines(path) {
  const bytes = readFileSync(path);
  const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => JSON.parse(line));
}
