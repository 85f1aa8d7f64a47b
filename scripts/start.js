// Upgrades the sample, into sample/out.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const args = [
  ['upgrade', 'sample/rules_export.ndjson'],
  ['--package', 'sample/packages/1.0.0'],
  ['--package', 'sample/packages/1.1.0'],
  ['--out', 'sample/out/upgraded.ndjson'],
  ['--report', 'sample/out/report.html'],
].flat();

mkdirSync(join(root, 'sample/out'), { recursive: true });
console.log(`$ rulegraft ${args.join(' ')}\n`);
const { status } = spawnSync(process.execPath, ['dist/cli.js', ...args], {
  cwd: root,
  stdio: 'inherit',
});
console.log('\nIn this checkout, type "npx rulegraft" for "rulegraft".');
// The sample has conflicts on purpose, so 1, "some rules wait for a decision", is success.
process.exitCode = status === 1 ? 0 : (status ?? 2);
