import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { create } from 'tar';
import { onTestFinished } from 'vitest';
import { asset } from './rules.js';
import { cleanEnv } from './serve.js';

export const ROOT = join(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist/cli.js');

/** A folder with these files, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rulegraft-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function ndjson(objects) {
  return objects.map((object) => `${JSON.stringify(object)}\n`).join('');
}

export function readNdjson(...path) {
  const lines = readFileSync(join(...path), 'utf8').split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

/** A package's files, by path. */
export function packageFiles(version, rules, root = `security_detection_engine-${version}/`) {
  return Object.fromEntries([
    [`${root}manifest.yml`, `name: security_detection_engine\nversion: ${version}\n`],
    ...rules.map((flat) => [
      `${root}kibana/security_rule/${asset(flat).id}.json`,
      JSON.stringify(asset(flat)),
    ]),
  ]);
}

export function zip(files, options) {
  const entries = Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2026-01-01', ...options }));
}

export function tar(files) {
  const cwd = scratch(files);
  create(
    { cwd, file: join(cwd, 'out.tar'), sync: true, noMtime: true, portable: true },
    Object.keys(files),
  );
  return readFileSync(join(cwd, 'out.tar'));
}

/** Runs the built command. */
export function rulegraft(cwd, args, { env, input } = {}) {
  const { NO_COLOR: _off, FORCE_COLOR: _on, ...inherited } = cleanEnv();
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    input,
    env: { ...inherited, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
}

/** The `problem` of the InputError that a promise rejects with. */
export async function problemOf(promise) {
  try {
    await promise;
  } catch (error) {
    if (error.name === 'InputError') return error.problem;
    throw error;
  }
  throw new Error('Nothing was refused.');
}
