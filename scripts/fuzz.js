// Runs the property tests of the parsers at length, with a new seed. Usage: npm run fuzz -- [TIMES] [SEED]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const FILES = ['test/mangled', 'test/query-laws', 'test/fuzz', 'src/formats/toml/'];
const [times = '20', seed = String(randomInt(2 ** 31))] = process.argv.slice(2);

console.log(`${times} times the usual runs, with the seed ${seed}`);
const args = ['node_modules/vitest/vitest.mjs', 'run', '--testTimeout=0', ...FILES];
const env = { ...process.env, RULEGRAFT_FUZZ_TIMES: times, RULEGRAFT_FUZZ_SEED: seed };
process.exitCode = spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 1;
