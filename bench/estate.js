// Times the estate upgrade beside the floor.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, estatePath, packagePath } from '../corpus/folder.js';
import { measure } from './processes.js';

const ROUNDS = 9;
const MAX_RATIO = 1.75;
const MAX_MEGABYTES = 300;

function summarize(runs) {
  const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
  return {
    seconds: seconds[Math.floor(seconds.length / 2)],
    range: `${seconds[0].toFixed(2)} to ${seconds.at(-1).toFixed(2)}`,
    megabytes: Math.max(...runs.map((run) => run.megabytes)),
  };
}

function describe({ seconds, range, megabytes }) {
  return `${seconds.toFixed(2)} s (${range}), ${megabytes.toFixed(0)} MB`;
}

function floorArgsOf(folder, targets) {
  const packages = ['8.18.2', '9.4.11'].map((version) => packagePath(folder, version));
  return [join(import.meta.dirname, 'floor.js'), estatePath(folder), targets, ...packages];
}

export function floorSeconds(folder, scratch) {
  return measure(floorArgsOf(folder, join(scratch, 'targets.ndjson')), 0).seconds;
}

export function* benchEstate(folder, scratch) {
  const packages = ['8.18.2', '9.4.11'].map((version) => packagePath(folder, version));
  const [targets, out] = ['targets.ndjson', 'upgraded.ndjson'].map((name) => join(scratch, name));
  const floorArgs = floorArgsOf(folder, targets);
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

  yield [`estate: ${updates} updates; median time of ${ROUNDS} whole processes, and peak memory`];
  yield [`estate, floor: ${describe(floor)}`];
  yield [
    `estate, rulegraft upgrade: ${describe(upgrade)}`,
    `under ${MAX_MEGABYTES} MB`,
    upgrade.megabytes < MAX_MEGABYTES,
  ];
  yield [`estate: ${ratio.toFixed(2)} times the floor`, `at most ${MAX_RATIO}`, ratio <= MAX_RATIO];
}
