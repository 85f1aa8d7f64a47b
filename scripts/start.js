// Serves the sample, and prints the link that opens it. Arguments go to `rulegraft serve`.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const args = [
  ['serve', 'sample/rules_export.ndjson'],
  ['--package', 'sample/packages/1.0.0'],
  ['--package', 'sample/packages/1.1.0'],
  ['--data', 'sample/out'],
  ['--log-level', 'warn'],
  process.argv.slice(2),
].flat();

const server = spawn(process.execPath, ['dist/cli.js', ...args], {
  cwd: join(import.meta.dirname, '..'),
  stdio: ['ignore', 'pipe', 'inherit'],
  // The terminal's Ctrl-C then reaches it once, through this script. A second signal would kill it.
  detached: process.platform !== 'win32',
});
server.on('close', (status) => (process.exitCode = status ?? 2));
let isStopping = false;
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => (isStopping ||= server.kill('SIGTERM')));
}

// The sign-in link comes together with the address, unless the first user has a password by now.
const links = [];
createInterface(server.stdout).on('line', (line) => {
  const [, link] = /^(?:listening on|Sign in as .*:) (http\S+)$/.exec(line) ?? [];
  if (link && links.push(link) === 1) setImmediate(announce);
});

function announce() {
  console.log(`\nThe sample is ready. Open it${links.length > 1 ? ', signed in' : ''}:\n`);
  console.log(`  ${links.at(-1)}\n`);
  console.log('Ctrl-C stops the server. To start afresh, delete the folder sample/out.');
}
