// Times the estate upgrade beside the floor. Usage: npm run bench -- CORPUS_FOLDER
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI, corpusFolder, estatePath, packagePath } from '../corpus/folder.js';

const ROUNDS = 9;
const MAX_RATIO = 2.5;
const MAX_MEGABYTES = 400;

function measure(args, exitCode) {
  const preload = ['--require', join(import.meta.dirname, 'peak-memory.cjs')];
  const start = performance.now();
  const run = spawnSync(process.execPath, [...preload, ...args], {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== exitCode) throw new Error(`${args.join(' ')} exited with ${run.status}.`);
  return { seconds, megabytes: (Number(run.output[3].toString()) * 1024) / 1e6 };
}

function summarize(runs) {
  const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
  return {
    seconds: seconds[Math.floor(seconds.length / 2)],
    range: `${seconds[0].toFixed(2)} to ${seconds.at(-1).toFixed(2)}`,
    megabytes: Math.max(...runs.map((run) => run.megabytes)),
  };
}

function line(label, { seconds, range, megabytes }) {
  return `${label.padEnd(18)} ${seconds.toFixed(2)} s (${range})  ${megabytes.toFixed(0)} MB`;
}

const folder = corpusFolder('bench');
const packages = ['8.18.2', '9.4.11'].map((version) => packagePath(folder, version));
const scratch = mkdtempSync(join(tmpdir(), 'rulegraft-bench-'));
try {
  const [targets, out] = ['targets.ndjson', 'upgraded.ndjson'].map((name) => join(scratch, name));
  const floorArgs = [
    join(import.meta.dirname, 'floor.js'),
    estatePath(folder),
    targets,
    ...packages,
  ];
  const packageArgs = packages.flatMap((path) => ['--package', path]);
  const upgradeArgs = [CLI, 'upgrade', estatePath(folder), ...packageArgs, '--out', out];

  // The two take turns, so that a busy machine slows both. The first round only warms the caches.
  const rounds = Array.from({ length: ROUNDS + 1 }, () => ({
    floor: measure(floorArgs, 0),
    upgrade: measure(upgradeArgs, 1),
  })).slice(1);
  const floor = summarize(rounds.map((round) => round.floor));
  const upgrade = summarize(rounds.map((round) => round.upgrade));
  const ratio = upgrade.seconds / floor.seconds;
  const updates = readFileSync(targets, 'utf8').trimEnd().split('\n').length;

  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
  console.log(`${updates} updates. Median time of ${ROUNDS} whole processes, and peak memory:\n`);
  console.log(line('floor', floor));
  console.log(line('rulegraft upgrade', upgrade));
  const isMet = ratio <= MAX_RATIO && upgrade.megabytes < MAX_MEGABYTES;
  console.log(
    `\n${ratio.toFixed(2)} times the floor. Goal of ${MAX_RATIO} times and ${MAX_MEGABYTES} MB: ${isMet ? 'met' : 'MISSED'}.`,
  );
  process.exitCode = isMet ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
