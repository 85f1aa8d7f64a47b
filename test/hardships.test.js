// A full disk and a closed pipe: a clear error or none, and nothing lost.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, ndjson, ROOT, scratch } from './support/files.js';
import { rule } from './support/rules.js';
import { cleanEnv } from './support/serve.js';

const PACKAGE = join(ROOT, 'sample/packages/1.1.0');
const RULES = ndjson(Array.from({ length: 600 }, (_, index) => rule({ rule_id: `r${index}` })));

/** `rulegraft` in the script upgrades the folder's rules. */
function shell(script) {
  const cwd = scratch({ 'rules.ndjson': RULES, 'out.ndjson': 'earlier' });
  const command = 'rulegraft() { "$NODE" "$CLI" upgrade rules.ndjson --package "$PACKAGE" "$@"; }';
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

  test.each(['--out - | head -c 1', '--out - 2>&1 | head -c 1'])('%s is no fault', (args) => {
    expect(shell(`rulegraft ${args}`)).toMatchObject({
      status: 0,
      stdout: '{',
      stderr: expect.not.stringContaining('Error'),
    });
  });
});
