// Checks rulegraft against real rules. Usage: npm run corpus -- CORPUS_FOLDER
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkEstate } from './estate.js';
import { checkExports } from './exports.js';
import { corpusFolder } from './folder.js';
import { checkScenarios } from './scenarios.js';

const folder = corpusFolder('corpus');
const scratch = mkdtempSync(join(tmpdir(), 'rulegraft-corpus-'));
try {
  for (const check of [checkScenarios, checkExports, checkEstate]) {
    // A figure with nothing expected is only reported.
    for await (const [what, found, expected, culprits = []] of check(folder, scratch)) {
      const isWrong = expected !== undefined && found !== expected;
      const mark = isWrong ? 'FAIL' : expected === undefined ? '' : 'ok';
      console.log(`${mark.padEnd(4)} ${String(found).padStart(5)}  ${what}`);
      if (!isWrong) continue;
      console.log(`           expected ${expected}. ${culprits.slice(0, 20).join(', ')}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
