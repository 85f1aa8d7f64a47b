import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRules } from '../dist/index.js';

/** The folder's README has a table row for each file: name, origin, licence, number of rules. */
const ROW = /^\| `([^`]+json)` \|[^|]*\|[^|]*\| (\d+) \|/gm;

export async function* checkExports(folder) {
  const exports = join(folder, 'exports');
  const rows = [...readFileSync(join(exports, 'README.md'), 'utf8').matchAll(ROW)];
  const wrong = [];
  for (const [, name, count] of rows) {
    const { rules, errors } = await readRules(join(exports, name));
    if (rules.length !== Number(count) || errors.length > 0) wrong.push(name);
  }
  // That one holds query triples, not rules.
  const files = readdirSync(exports).filter(
    (name) => name.endsWith('json') && name !== 'user-tuned-queries.ndjson',
  );
  yield [
    "users' files read whole, with the right count",
    rows.length - wrong.length,
    files.length,
    wrong,
  ];
}
