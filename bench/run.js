// Measures speed and memory. Usage: npm run bench -- CORPUS_FOLDER [BENCHMARK]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { chosen, corpusFolder } from '../corpus/folder.js';
import { benchAbsurd } from './absurd.js';
import { benchDiff } from './diff.js';
import { benchEstate } from './estate.js';
import { benchLimits } from './limits.js';
import { benchMerge } from './merge.js';
import { benchProvider } from './provider.js';
import { benchScaling } from './scaling.js';
import { benchServer } from './server.js';
import { benchStartup } from './startup.js';
import { benchTenfold } from './tenfold.js';
import { benchWeb } from './web.js';

// A benchmark yields rows: [figure, goal, isMet]. A figure with no goal is only reported.
const BENCHMARKS = {
  estate: benchEstate,
  diff: benchDiff,
  startup: benchStartup,
  server: benchServer,
  web: benchWeb,
  merge: benchMerge,
  scaling: benchScaling,
  absurd: benchAbsurd,
  limits: benchLimits,
  tenfold: benchTenfold,
  provider: benchProvider,
};

const folder = corpusFolder('bench');
const benchmarks = chosen(BENCHMARKS);
const scratch = mkdtempSync(join(tmpdir(), 'rulegraft-bench-'));
try {
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n`);
  for (const benchmark of benchmarks) {
    for await (const [figure, goal, isMet] of benchmark(folder, scratch)) {
      if (goal === undefined) console.log(`     ${figure}`);
      else console.log(`${isMet ? 'ok  ' : 'MISS'} ${figure} (goal: ${goal})`);
      if (goal !== undefined && !isMet) process.exitCode = 1;
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
