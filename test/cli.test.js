// The built command, run as a user would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  CLI,
  ndjson,
  packageFiles,
  readNdjson,
  ROOT,
  rulegraft,
  scratch,
  zip,
} from './support/files.js';
import { installed, rule } from './support/rules.js';

const PACKAGES = ['--package', 'packages/1.0.0', '--package', 'packages/1.1.0'];
const REVIEW = ['review', 'rules_export.ndjson', ...PACKAGES];
const UPGRADE = ['upgrade', 'rules_export.ndjson', ...PACKAGES, '--out', 'new.ndjson'];

function sample(files) {
  const folder = scratch(files);
  cpSync(join(ROOT, 'sample'), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('out'),
  });
  return folder;
}

function text(...path) {
  return readFileSync(join(...path), 'utf8');
}

describe('upgrade', () => {
  test('merges the sample, and leaves the rest as it was', () => {
    const cwd = sample();
    const { status, stdout, stderr } = rulegraft(cwd, [...UPGRADE, '--json']);
    const report = JSON.parse(stdout);
    expect([status, stderr]).toEqual([1, '']);
    expect(report.summary).toEqual({ rules: 22, updates: 19, upgraded: 12, skipped: 7, failed: 0 });

    const [before, after] = ['rules_export.ndjson', 'new.ndjson'].map((name) =>
      text(cwd, name).split('\n'),
    );
    const changed = after.filter((line, i) => line !== before[i]).map((line) => JSON.parse(line));
    const upgraded = report.rules.filter(({ result }) => result === 'upgraded');
    expect(changed.map(({ rule_id }) => rule_id)).toEqual(upgraded.map(({ rule_id }) => rule_id));
    expect(changed.find(({ rule_id }) => rule_id === 'windows-certutil-fetch')).toMatchObject({
      version: 6,
      severity: 'high',
      query: expect.stringContaining('-verifyctl'),
      actions: [{ action_type_id: '.index' }],
      rule_source: {
        customized_fields: [{ field_name: 'risk_score' }, { field_name: 'severity' }],
      },
    });
  });

  test('a second run, in place, changes nothing', () => {
    const cwd = sample();
    rulegraft(cwd, UPGRADE);
    const first = text(cwd, 'new.ndjson');
    const { stdout } = rulegraft(cwd, UPGRADE.with(1, 'new.ndjson').concat('--json'));
    expect(JSON.parse(stdout).summary).toMatchObject({ upgraded: 0, skipped: 7 });
    expect(text(cwd, 'new.ndjson')).toBe(first);
  });

  test('exits with 0 when nothing is left to decide, and names what was overwritten', () => {
    const { status, stdout } = rulegraft(sample(), [
      ...UPGRADE,
      '--pick',
      'target',
      '--type-changes',
      'upgrade',
    ]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Tuning overwritten[^]*Certutil.*\n.*tuning of risk_score and severity/);
  });

  test('works in a pipe', () => {
    const cwd = sample();
    const args = [
      'upgrade',
      '-',
      ...PACKAGES,
      '--tag',
      'OS: Linux',
      '--enabled',
      '--only-changed',
      '--out',
      '-',
    ];
    const { stdout, stderr } = rulegraft(cwd, args, { input: text(cwd, 'rules_export.ndjson') });
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).rule_id),
    ).toEqual([
      'linux-cron-by-web-user',
      'linux-download-then-run',
      'linux-authorized-keys-edit',
      'linux-whoami-by-service',
    ]);
    expect(stderr).toMatch(/^22 rules read/);
  });

  test('after --split, each part is to be pushed', () => {
    const large = ['a', 'b'].map((rule_id) =>
      rule({ rule_id, name: rule_id, note: 'x'.repeat(6e6) }),
    );
    const cwd = sample();
    writeFileSync(join(cwd, 'rules_export.ndjson'), ndjson(large), { flag: 'a' });
    expect(rulegraft(cwd, [...UPGRADE, '--split']).stdout.match(/(?<=push )new\S+/g)).toEqual([
      'new-1-of-2.ndjson',
      'new-2-of-2.ndjson',
    ]);
  });

  test('a bad line is reported and passed through, and the rest is written', () => {
    const cwd = sample();
    const lines = text(cwd, 'rules_export.ndjson').split('\n');
    writeFileSync(join(cwd, 'rules_export.ndjson'), `${lines[0]}\n{"cut":\n`);
    const { status, stdout } = rulegraft(cwd, UPGRADE);
    expect([status, stdout]).toEqual([1, expect.stringContaining('Line 2: It is not valid JSON')]);
    expect(text(cwd, 'new.ndjson')).toMatch(/^\{.*"version":4.*\}\n\{"cut":\n$/);
  });

  test('takes 20,000 rules', () => {
    const ids = Array.from({ length: 20_000 }, (_, i) => `rule-${i}`);
    const cwd = scratch({
      'rules.ndjson': ndjson(ids.map((rule_id) => installed({ rule_id }))),
      'new.zip': zip(
        packageFiles(
          '1.0.0',
          ids.map((rule_id) => rule({ rule_id, version: 2 })),
        ),
        { level: 0 },
      ),
    });
    const { status } = rulegraft(cwd, [
      'upgrade',
      'rules.ndjson',
      '--package',
      'new.zip',
      '--out',
      'new.ndjson',
    ]);
    expect(status).toBe(0);
    expect(readNdjson(cwd, 'new.ndjson').filter(({ version }) => version === 2)).toHaveLength(
      20_000,
    );
  });

  test('Ctrl-C while writing leaves the old output whole', async () => {
    // The report is large enough to take seconds, so the signal comes long before the end.
    const note = (word) => Array.from({ length: 900 }, (_, i) => `${word} ${i}`).join('\n');
    const ids = Array.from({ length: 300 }, (_, i) => `rule-${i}`);
    const cwd = scratch({
      'rules.ndjson': ndjson(ids.map((rule_id) => installed({ rule_id, note: note('old') }))),
      'new.zip': zip(
        packageFiles(
          '1.0.0',
          ids.map((rule_id) => rule({ rule_id, version: 2, note: note('new') })),
        ),
      ),
      'new.ndjson': 'old',
    });
    const args = [
      'upgrade',
      'rules.ndjson',
      '--package',
      'new.zip',
      '--out',
      'new.ndjson',
      '--report',
      'r.html',
    ];
    const watcher = watch(cwd);
    const child = spawn(process.execPath, [CLI, ...args], { cwd, stdio: 'ignore' });
    watcher.once('change', () => child.kill('SIGINT'));
    const [, signal] = await once(child, 'exit');
    watcher.close();
    expect(signal).toBe('SIGINT');
    expect(readdirSync(cwd)).toEqual(['new.ndjson', 'new.zip', 'rules.ndjson']);
    expect(text(cwd, 'new.ndjson')).toBe('old');
  });
});

describe('review', () => {
  test('shows the summary, what waits and why, and what to do next; and writes nothing', () => {
    const cwd = sample();
    const before = readdirSync(cwd);
    const { status, stdout, stderr } = rulegraft(cwd, REVIEW);
    expect([status, stderr, readdirSync(cwd)]).toEqual([1, '', before]);
    const inOrder = [
      '^22 rules read, 19 updates',
      'idp-mfa-reset.*\n +severity: You changed `medium` to `critical`',
      'No base \\(2\\)\n.*Add the older package.*\n.*windows-log-wiped',
      'Retired \\(1\\)\n.*\n.*browser-plugin-exploit',
      'Next\n',
      'rulegraft upgrade rules_export.ndjson',
    ];
    expect(stdout).toMatch(new RegExp(inOrder.join('[^]*')));
    expect(stdout).not.toContain('\x1b');
  });

  test('explains each merge, and warns, in the terminal and in every report', () => {
    const exceptions_list = [
      { id: 'e', list_id: 'agents', type: 'endpoint', namespace_type: 'agnostic' },
    ];
    const cwd = scratch({
      'rules.ndjson': ndjson([installed({ tags: ['mine'] }, true)]),
      'p.zip': zip(
        packageFiles('1.0.0', [rule(), rule({ version: 2, tags: ['new'], exceptions_list })]),
      ),
    });
    const args = ['review', 'rules.ndjson', '--package', 'p.zip'];
    const reports = ['r.json', 'r.md', 'r.html'];
    const outputs = [
      rulegraft(cwd, [...args, ...reports.flatMap((name) => ['--report', name])]).stdout,
      rulegraft(cwd, [...args, '--rule', 'r1']).stdout,
      ...reports.map((name) => text(cwd, name).replace(/<\/?code>/g, '`')),
    ];
    for (const output of outputs) {
      expect(output).toContain(
        "Kept your addition of `mine`. Took the vendor's addition of `new`.",
      );
      expect(output).toContain('has the exception list `agents`');
    }
  });

  test('--rule shows the three-way diff in colour', () => {
    const { stdout } = rulegraft(sample(), [...REVIEW, '--rule', 'aws-secrets-sweep'], {
      env: { FORCE_COLOR: '1' },
    });
    expect(stdout).toMatch(/Your change[^]*The vendor's change/);
    expect(stdout).toContain('\x1b[32m\x1b[7m40');
  });

  test('the resolution that --rule prints settles each rule that waits', () => {
    const cwd = sample();
    const waiting = JSON.parse(rulegraft(cwd, [...REVIEW, '--json']).stdout).rules.filter(
      ({ result }) => result === 'skipped',
    );
    const { stdout } = rulegraft(cwd, [
      ...REVIEW,
      ...waiting.flatMap(({ rule_id }) => ['--rule', rule_id]),
    ]);
    const resolutions = stdout.match(/^\[\n[^]*?^\]/gm).flatMap((list) => JSON.parse(list));
    writeFileSync(join(cwd, 'all.json'), JSON.stringify({ rules: resolutions }));
    expect(rulegraft(cwd, [...UPGRADE, '--resolutions', 'all.json']).status).toBe(0);
    expect(
      readNdjson(cwd, 'new.ndjson').find(({ rule_id }) => rule_id === 'dns-long-subdomains'),
    ).toMatchObject({
      version: 4,
      interval: '30m',
      from: 'now-20m',
      to: 'now-5m',
    });
  });

  test('says what a pick did, not what the proposal was', () => {
    const args = [...REVIEW, '--pick', 'current', '--rule', 'linux-cron-by-web-user'];
    const { stdout } = rulegraft(sample(), args);
    expect(stdout).toContain("[picked current]\n  Kept your value, without the vendor's change.");
    expect(stdout).not.toContain('Took that change');
  });

  test('writes each kind of report', () => {
    const cwd = sample();
    const reports = ['r.json', 'r.md', 'r.html'].flatMap((name) => ['--report', name]);
    const { stdout } = rulegraft(cwd, [...REVIEW, '--json', ...reports]);
    expect(text(cwd, 'r.json')).toBe(stdout);
    expect(text(cwd, 'r.md')).toContain('+ | WHERE secrets >= 40');
    expect(text(cwd, 'r.html')).toContain('maxspan=<ins>2m</ins>');
    expect(text(cwd, 'r.html')).not.toMatch(/<script|<link|src=|href="[^#]/);
  });

  test('a suggested command quotes what a shell would run', () => {
    const rule_id = "x'; echo $(id)";
    const cwd = scratch({
      'my rules.ndjson': ndjson([installed({ rule_id, name: 'Mine' }, true)]),
      'p.zip': zip(packageFiles('1.0.0', [rule({ rule_id, version: 2 })])),
    });
    expect(rulegraft(cwd, ['review', 'my rules.ndjson', '--package', 'p.zip']).stdout).toContain(
      String.raw`rulegraft review 'my rules.ndjson' --package p.zip --rule 'x'\''; echo $(id)'`,
    );
  });
});

test.each([
  [
    'swapped arguments',
    ['upgrade', 'packages/1.1.0', '--package', 'rules_export.ndjson', '--out', 'new.ndjson'],
    /swapped/,
  ],
  ['a cut zip', [...UPGRADE, '--package', 'cut.zip'], /cut.zip: The zip is cut short[^]*Download/],
  ['a missing file', UPGRADE.with(1, 'none.ndjson'), /none.ndjson: Cannot read it/],
  [
    'no package',
    ['upgrade', 'rules_export.ndjson', '--out', 'new.ndjson'],
    /no package[^]*--package/,
  ],
  ['no --out', UPGRADE.slice(0, -2), /--out/],
  ['a mistyped option', [...UPGRADE, '--pick', 'mine'], /merged, target, current, base/],
  ['an unknown rule', [...UPGRADE, '--rule', 'none'], /rule_id `none`/],
  ['an unknown report format', [...UPGRADE, '--report', 'r.pdf'], /\.json, \.md, \.html/],
  [
    'a report that cannot be written',
    [...UPGRADE, '--report', 'none/r.md'],
    /none\/r.md: Cannot write it/,
  ],
  [
    'a report over the resolutions',
    [...UPGRADE, '--resolutions', 'resolutions.json', '--report', 'resolutions.json'],
    /would replace your resolutions/,
  ],
  [
    'a part of the export over the export',
    [...UPGRADE.with(-1, 'rules_export.ndjson'), '--only-changed'],
    /would replace your export/,
  ],
  [
    'resolutions with a choice for all rules',
    [...UPGRADE, '--resolutions', 'request.json'],
    /`dry_run` has no place/,
  ],
  [
    'two things on standard output',
    [...UPGRADE.with(-1, '-'), '--json'],
    /does not go with --json/,
  ],
])('%s: exit 2, a message, and nothing written', (_what, args, message) => {
  const cwd = sample({
    'new.ndjson': 'old',
    'cut.zip': zip({ a: 'a' }).subarray(0, 40),
    'request.json': '{"dry_run":true,"rules":[]}',
  });
  const before = readdirSync(cwd);
  const { status, stdout, stderr } = rulegraft(cwd, args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([readdirSync(cwd), text(cwd, 'new.ndjson')]).toEqual([before, 'old']);
});

test("--version is the package's, and each --help has examples", () => {
  expect(rulegraft(ROOT, ['--version']).stdout.trim()).toBe(
    JSON.parse(text(ROOT, 'package.json')).version,
  );
  for (const command of [[], ['review'], ['upgrade']]) {
    expect(rulegraft(ROOT, [...command, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('$ rulegraft '),
    });
  }
});
