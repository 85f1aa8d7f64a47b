// Runs the command at each limit, under a cap on heap and time.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../corpus/folder.js';
import { cleanEnv } from '../test/support/serve.js';
import { LIMIT_CASES } from './limit-cases.js';
import { megabytesOf, PRELOAD } from './processes.js';

const HEAP_MEGABYTES = 1024;
const MAX_SECONDS = 120;
const ARGS = ['upgrade', 'rules', '--package', 'source', '--out', 'out', '--report', 'report.html'];

export function* benchLimits(_folder, scratch) {
  for (const [name, [write, exitCode, words]] of Object.entries(LIMIT_CASES)) {
    const outer = mkdtempSync(join(scratch, 'limit-'));
    const cwd = join(outer, 'a/b');
    mkdirSync(cwd, { recursive: true });
    write(cwd);
    const start = performance.now();
    const cap = `--max-old-space-size=${HEAP_MEGABYTES}`;
    const { status, signal, output } = spawnSync(
      process.execPath,
      [cap, ...PRELOAD, CLI, ...ARGS],
      {
        cwd,
        env: cleanEnv(),
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
        maxBuffer: Infinity,
        timeout: MAX_SECONDS * 1000,
        killSignal: 'SIGKILL',
      },
    );
    const seconds = (performance.now() - start) / 1000;
    const isContained = readdirSync(outer).length === 1;
    rmSync(outer, { recursive: true });
    yield [
      `limits, ${name}: exit ${status ?? signal}, ${seconds.toFixed(1)} s, ${megabytesOf(output[3]).toFixed(0)} MB`,
      `exit ${String(exitCode)}, saying ${words.source}`,
      status === exitCode && isContained && words.test(output.slice(1, 3).join('')),
    ];
  }
}
