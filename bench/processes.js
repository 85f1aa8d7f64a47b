// Times whole processes.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { cleanEnv } from '../test/support/serve.js';

/** Makes a process report its peak memory as it ends. */
export const PRELOAD = ['--require', join(import.meta.dirname, 'peak-memory.cjs')];

export function megabytesOf(output) {
  return (Number(output.toString()) * 1024) / 1e6;
}

/** For a server that was started with PRELOAD. Ask before it stops. */
export async function peakOf({ child }) {
  return megabytesOf((await once(child.stdio[3], 'data'))[0]);
}

export function measure(args, exitCode) {
  const start = performance.now();
  const run = spawnSync(process.execPath, [...PRELOAD, ...args], {
    env: cleanEnv(),
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== exitCode) throw new Error(`${args.join(' ')} exited with ${run.status}.`);
  return { seconds, megabytes: megabytesOf(run.output[3]) };
}
