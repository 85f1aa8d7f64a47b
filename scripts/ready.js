// Installs and builds whatever is missing or stale, so that each npm script works on a fresh clone.
// With --rebuild it builds even when dist/ looks current.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

function run(command, env) {
  // Standard output belongs to the caller: `npm pack` prints the tarball's name there.
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
    env: { ...process.env, ...env },
  });
  if (status !== 0) {
    console.error(`"${command}" failed.`);
    process.exit(status ?? 1);
  }
}

function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), 'utf8'));
}

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  const { dependencies, devDependencies } = readJson('package.json');
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    return (
      existsSync(join(root, folder, 'package.json')) &&
      readJson(folder, 'package.json').version === packages[folder]?.version
    );
  });
}

function changedAt(path) {
  return statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function isBuilt() {
  const sources = ['src', 'web'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.(?:tsx?|grammar|css|html|svg)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const builtAt = Math.min(changedAt('dist/cli.js'), changedAt('dist/web/index.html'));
  return [
    ...sources,
    'package.json',
    'tsdown.config.js',
    'vite.config.js',
    'scripts/licences.js',
    'scripts/shared-shapes.js',
  ].every((path) => changedAt(path) < builtAt);
}

if (!isInstalled()) {
  // `npm install -g <git URL>` hands its settings down, and they would install the tools elsewhere.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    npm_config_global: 'false',
    npm_config_location: 'project',
    npm_config_dry_run: 'false',
  });
}
if (process.argv.includes('--rebuild') || !isBuilt()) {
  run('node node_modules/tsdown/dist/run.mjs --log-level error');
  // A test runner's NODE_ENV would select React's development build.
  run('node node_modules/vite/bin/vite.js build --logLevel warn', { NODE_ENV: 'production' });
}
