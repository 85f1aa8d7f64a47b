// Checks rulegraft against real rules. Usage: npm run corpus -- CORPUS_FOLDER [CHECK]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkConcurrentEdits } from './concurrent-edits.js';
import { checkCopies } from './copies.js';
import { checkEstate } from './estate.js';
import { checkExports } from './exports.js';
import { chosen, corpusFolder } from './folder.js';
import { checkJudge } from './judge-controls.js';
import { checkPackageQueries } from './package-queries.js';
import { checkPush } from './push.js';
import { checkScenarios } from './scenarios.js';
import { checkServer } from './server.js';
import { checkToml } from './toml.js';
import { checkTunedQueries } from './tuned-queries.js';
import { checkUntunedExport } from './untuned-export.js';
import { checkUserQueries } from './user-queries.js';

// A check yields rows: [what, found, expected, culprits]. `expected` is a number or a goal.
const CHECKS = {
  scenarios: checkScenarios,
  exports: checkExports,
  parse: checkPackageQueries,
  judge: checkJudge,
  tuned: checkTunedQueries,
  concurrent: checkConcurrentEdits,
  users: checkUserQueries,
  untuned: checkUntunedExport,
  estate: checkEstate,
  copies: checkCopies,
  toml: checkToml,
  server: checkServer,
  push: checkPush,
};
const MAX_LISTED = 50;

function print([what, found, expected, culprits = []]) {
  const goal =
    typeof expected === 'number' ? { text: expected, isMet: () => found === expected } : expected;
  // A figure with nothing expected is only reported.
  const mark = goal === undefined ? '' : goal.isMet(found) ? 'ok' : 'FAIL';
  const beside = goal === undefined ? '' : ` (goal: ${goal.text})`;
  console.log(`${mark.padEnd(4)} ${String(found).padStart(5)}  ${what}${beside}`);
  const listed = culprits.slice(0, MAX_LISTED);
  if (culprits.length > MAX_LISTED) listed.push(`and ${culprits.length - MAX_LISTED} more`);
  for (const culprit of listed) console.log(`              ${culprit}`);
  if (mark === 'FAIL') process.exitCode = 1;
}

const folder = corpusFolder('corpus');
const checks = chosen(CHECKS);
const scratch = mkdtempSync(join(tmpdir(), 'rulegraft-corpus-'));
try {
  for (const check of checks) for await (const row of check(folder, scratch)) print(row);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
