// A full disk, a read-only folder, a closed pipe and too little memory: a clear error or none, and nothing lost.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, ndjson, ROOT, rulegraft, scratch } from './support/files.js';
import { rule } from './support/rules.js';
import { cleanEnv } from './support/serve.js';

const PACKAGE = join(ROOT, 'sample/packages/1.1.0');
const RULES = ndjson(
  Array.from({ length: 600 }, (_, index) => rule({ rule_id: `r${index}`, note: 'x'.repeat(1000) })),
);

const IS_ROOT = process.getuid?.() === 0;
/** Permissions bind root only once it has given up its capabilities. */
const DENIED = IS_ROOT ? 'WITH="setpriv --bounding-set=-all --inh-caps=-all"' : '';
const CAN_BE_DENIED = !IS_ROOT || !spawnSync('setpriv').error;

/** `rulegraft` in the script upgrades the folder's rules. */
function shell(script) {
  const cwd = scratch({ 'rules.ndjson': RULES, 'out.ndjson': 'earlier' });
  const command =
    'rulegraft() { $WITH "$NODE" "$CLI" upgrade rules.ndjson --package "$PACKAGE" "$@"; }';
  const env = cleanEnv({ NODE: process.execPath, CLI, PACKAGE });
  return {
    cwd,
    ...spawnSync('bash', ['-o', 'pipefail', '-c', `${command}\n${script}`], {
      cwd,
      env,
      encoding: 'utf8',
    }),
  };
}

describe.runIf(existsSync('/dev/full'))('on Linux', () => {
  test.each(['--out /dev/full', '--out - > /dev/full'])('%s says that the disk is full', (args) => {
    expect(shell(`rulegraft ${args}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^rulegraft: .*(?:disk is full|no space)/m),
    });
  });

  test('a write that runs out of room leaves the old file, and no other', () => {
    const { cwd, status, stderr } = shell('trap "" XFSZ; ulimit -f 8; rulegraft --out out.ndjson');
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('out.ndjson: Cannot write it: it would be larger'),
    ]);
    expect([readdirSync(cwd), readFileSync(join(cwd, 'out.ndjson'), 'utf8')]).toEqual([
      ['out.ndjson', 'rules.ndjson'],
      'earlier',
    ]);
  });

  test.runIf(CAN_BE_DENIED).each(['.', 'out.ndjson'])('a read-only %s is left as it is', (path) => {
    const { cwd, status, stderr } = shell(
      `chmod 555 ${path}; ${DENIED} rulegraft --out out.ndjson; code=$?; chmod 755 .; exit $code`,
    );
    expect([status, stderr, readFileSync(join(cwd, 'out.ndjson'), 'utf8')]).toEqual([
      2,
      expect.stringContaining('out.ndjson: Cannot write it: permission is denied'),
      'earlier',
    ]);
  });

  test('too little memory is named before Node.js aborts', () => {
    const lists = `[${'[],'.repeat(100_000)}0]`;
    const cwd = scratch({ 'rules.ndjson': `{"list_id":"a","b":${lists}}\n`.repeat(60) });
    const env = { NODE_OPTIONS: '--max-old-space-size=100' };
    expect(rulegraft(cwd, ['review', 'rules.ndjson', '--package', PACKAGE], { env })).toMatchObject(
      {
        status: 2,
        stderr: expect.stringMatching(/rules.ndjson: .* 100 MB .*\n.*--max-old-space-size=400/),
      },
    );
  });

  test('nesting that would fill the heap fails alone', () => {
    const deep = `{"a":${'['.repeat(2e6)}${']'.repeat(2e6)}}\n`;
    const cwd = scratch({ 'rules.ndjson': ndjson([rule()]) + deep });
    const env = { NODE_OPTIONS: '--max-old-space-size=64' };
    expect(rulegraft(cwd, ['review', 'rules.ndjson', '--package', PACKAGE], { env })).toMatchObject(
      {
        status: 1,
        stdout: expect.stringContaining('Line 2: It is nested more than 100 levels'),
      },
    );
  });

  test.each(['-', '/dev/stdout'])('rules that a closed pipe cuts off at %s are an error', (out) => {
    expect(shell(`rulegraft --out ${out} | head -c 1`)).toMatchObject({
      status: 2,
      stdout: '{',
      stderr: expect.stringMatching(/^rulegraft: standard output: .* has stopped/),
    });
  });

  test('a report that nobody reads is no fault', () => {
    expect(shell('rulegraft --out out.ndjson | true')).toMatchObject({ status: 0, stderr: '' });
  });

  test('a report that cannot be printed does not deny that the rules were written', () => {
    const { cwd, status, stderr } = shell('rulegraft --out out.ndjson > /dev/full');
    expect([status, stderr, readFileSync(join(cwd, 'out.ndjson'), 'utf8')]).toEqual([
      1,
      expect.stringMatching(/disk is full[^]*The rules were written/),
      RULES,
    ]);
  });
});
