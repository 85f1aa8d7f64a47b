// `upgrade --write`, and folders as rules and as packages.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { planWriteBack } from '../src/formats/documents/write-back.ts';
import { readRuleFiles } from '../src/formats/read-rules.ts';
import { writeFiles } from '../src/formats/write-files.ts';
import { openPackage, readRules, upgradeRules } from '../src/index.ts';
import { ndjson, rulegraft, scratch } from './support/files.js';
import { inputOf, installed, packageOf, rule } from './support/rules.js';
import { changed, lock, MERGED, MINE, NEW, OLD, RETYPED } from './support/toml.js';

const VENDOR = {
  'old/a.toml': OLD,
  'old/version.lock.json': lock(4),
  'new/b.toml': NEW,
  'new/version.lock.json': lock(6),
};
const LOCKED = { 'mine/version.lock.json': lock(4) };

/** Upgrades the folder `mine` in place. */
async function write(files, { packages, ...options } = {}) {
  const cwd = scratch({ ...VENDOR, ...files });
  const sources =
    packages ?? (await Promise.all(['old', 'new'].map((name) => openPackage(join(cwd, name)))));
  const input = await readRuleFiles(join(cwd, 'mine'), {});
  const result = upgradeRules(input, sources, options);
  const plan = planWriteBack(input, result, sources);
  await writeFiles(plan.files);
  return {
    ...result.report,
    ...plan,
    text: (path = 'a.toml') => readFileSync(join(cwd, 'mine', path), 'utf8'),
  };
}

test('the command edits valid files, leaves an invalid one, and then has nothing to do', () => {
  const invalid = changed(OLD, ['name = "Netcat"', "name = 'Net\ncat'"]);
  const others = {
    'mine/bad.toml': invalid,
    'mine/list.toml': '[[exceptions]]\nx = 1\n',
    'mine/ci.yml': 'a: {{ b }}: c\n',
  };
  const cwd = scratch({ ...VENDOR, ...LOCKED, 'mine/rules/a.toml': MINE, ...others });
  const args = ['upgrade', 'mine', '--package', 'new', '--package', 'old', '--write'];
  const first = rulegraft(cwd, args);
  expect(first).toMatchObject({
    status: 1,
    stderr: '',
    stdout: expect.stringContaining('mine/bad.toml:19: It is not valid TOML'),
  });
  for (const [path, text] of Object.entries({
    ...others,
    'mine/rules/a.toml': MERGED,
    'mine/version.lock.json': lock(6),
  })) {
    expect(readFileSync(join(cwd, path), 'utf8')).toBe(text);
  }
  writeFileSync(join(cwd, 'mine/bad.toml'), '');
  expect(rulegraft(cwd, args)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('0 updates'),
  });
});

test('rules that are their own package are not edited', () => {
  const cwd = scratch({ ...VENDOR, ...LOCKED, 'mine/a.toml': MINE });
  const run = rulegraft(cwd, ['upgrade', 'mine', '--package', '.', '--package', 'new', '--write']);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('holds your own rules') });
  expect(readFileSync(join(cwd, 'mine/a.toml'), 'utf8')).toBe(MINE);
});

describe('TOML', () => {
  test("an untuned file becomes the vendor's, also with a new type", async () => {
    expect((await write({ ...LOCKED, 'mine/a.toml': OLD })).text()).toBe(NEW);
    expect(
      (
        await write(
          { ...LOCKED, 'mine/a.toml': OLD, 'new/b.toml': RETYPED },
          { typeChanges: 'upgrade' },
        )
      ).text(),
    ).toBe(RETYPED);
  });

  test('CRLF and a byte-order mark stay', async () => {
    const saved = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    expect((await write({ ...LOCKED, 'mine/a.toml': saved(MINE) })).text()).toBe(saved(MERGED));
  });

  test("the user's own button keeps its meaning when the vendor adds one before it", async () => {
    const button = '[[transform.osquery]]\nlabel = "Ours"\nquery = "SELECT 1"\n\n[rule]\n';
    const { text } = await write({
      ...LOCKED,
      'mine/a.toml': changed(OLD, ['[rule]\n', button], ['Users.\n', 'Users.\n\n$osquery_1\n']),
    });
    expect(text()).toBe(changed(NEW, ['[rule]\n', button], ['Users.\n', 'Users.\n\n$osquery_2\n']));
  });

  test("a clash in [metadata] keeps the user's value, and says so", async () => {
    const min = (text, version) =>
      changed(text, ['maturity', `min_stack_version = "${version}"\nmaturity`]);
    const { text, warnings } = await write({
      ...LOCKED,
      'mine/a.toml': min(OLD, '8.1.0'),
      'new/b.toml': min(NEW, '9.0.0'),
    });
    expect(text()).toBe(min(NEW, '8.1.0'));
    expect(warnings).toEqual([expect.stringContaining('metadata.min_stack_version')]);
  });

  test("an edited author and licence stay, and so does a tuned file's `enabled`", async () => {
    const credits = ['author = ["Vendor"]', 'author = ["Vendor", "Us"]\nlicense = "Ours"'];
    const next = changed(NEW, ['index =', 'enabled = true\nindex =']);
    expect(
      (await write({ ...LOCKED, 'mine/a.toml': changed(OLD, credits), 'new/b.toml': next })).text(),
    ).toBe(changed(NEW, credits));
    const untuned = await write({ ...LOCKED, 'mine/a.toml': OLD, 'new/b.toml': next });
    expect([untuned.text(), untuned.warnings]).toEqual([
      next,
      [expect.stringContaining("vendor's new enabled")],
    ]);
  });

  test('both sides may edit one button, and a merged description keeps its lines', async () => {
    const mine = [
      ['FROM users', 'FROM users LIMIT 9'],
      ['Finds netcat', 'Finds our netcat'],
    ];
    const theirs = [
      ['"Users"', '"All users"'],
      ['a shell.', 'a reverse shell.'],
    ];
    const { text } = await write({
      ...LOCKED,
      'mine/a.toml': changed(OLD, ...mine),
      'new/b.toml': changed(OLD, ...theirs),
    });
    expect(text()).toBe(changed(OLD, ...mine, ...theirs));
  });

  test('a conflict leaves the file and the lock as they are', async () => {
    const { summary, files } = await write({
      ...LOCKED,
      'mine/a.toml': MINE,
      'new/b.toml': changed(NEW, ['"low"', '"medium"']),
    });
    expect([summary.skipped, files]).toEqual([1, []]);
  });

  test('what a file cannot say is not removed, and not added', async () => {
    const [base, target] = await Promise.all(
      ['old', 'new'].map(
        async (name) => (await readRules(join(scratch(VENDOR), name))).rules[0].rule,
      ),
    );
    const derived = (name) => ({ required_fields: [{ name, type: 'keyword', ecs: true }] });
    const asset = (flat, name) => ({
      ...Object.fromEntries(Object.entries(flat)),
      ...derived(name),
    });
    const { text, rules } = await write(
      { ...LOCKED, 'mine/a.toml': MINE },
      { packages: [packageOf('1.0.0', [asset(base, 'a'), asset(target, 'b')])] },
    );
    expect([rules[0].result, rules[0].fields.required_fields]).toEqual(['upgraded', undefined]);
    expect(text()).not.toContain('required_fields');
    expect(text()).toContain(
      '- !{osquery{"label":"Ports","query":"SELECT * FROM ports"}}\n- $osquery_0\n',
    );

    const cwd = scratch(VENDOR);
    const packages = await Promise.all(['old', 'new'].map((name) => openPackage(join(cwd, name))));
    const { upgraded } = upgradeRules(inputOf([installed(asset(base, 'a'))]), packages);
    expect(upgraded.get('netcat')).toMatchObject({ version: 6, ...derived('a') });
  });
});

describe('the base version', () => {
  const mark = (version) => `# rulegraft: base version ${version}\n`;
  const numbered = (text, version) =>
    changed(text, ['type = "query"\n', `type = "query"\nversion = ${version}\n`]);

  test.each([
    ['in the file', numbered(MINE, 4), numbered(MERGED, 6)],
    ['in a comment', mark(4) + MINE, mark(6) + MERGED],
    ['nowhere, but shown by the content', OLD, mark(6) + NEW],
  ])('%s is recorded anew', async (_, before, after) => {
    expect((await write({ 'mine/a.toml': before })).text()).toBe(after);
  });

  test('that nothing shows is missing', async () => {
    expect((await write({ 'mine/a.toml': MINE })).rules).toMatchObject([
      { has_base_version: false, result: 'skipped' },
    ]);
  });

  test("that the repository's tools raised is not believed", async () => {
    const files = { 'mine/a.toml': MINE, 'mine/version.lock.json': lock(6) };
    const cwd = scratch({
      ...VENDOR,
      'newer/c.toml': changed(NEW, ['21', '22']),
      'newer/version.lock.json': lock(7),
    });
    const packages = await Promise.all(
      ['old', 'new', 'newer'].map((name) => openPackage(join(cwd, name))),
    );
    const { rules } = await write(files, { packages });
    expect(rules).toMatchObject([{ has_base_version: false, result: 'skipped' }]);
    expect(rules[0].reason).toContain('more like version 4');
  });

  test.each([6, 7])('that was raised to %i does not hide the update', async (version) => {
    const { rules } = await write({ 'mine/a.toml': MINE, 'mine/version.lock.json': lock(version) });
    expect(rules).toMatchObject([
      { result: 'skipped', reason: expect.stringContaining('more like version 4') },
    ]);
  });
});

describe('JSON and YAML', () => {
  const packages = [
    packageOf('1.0.0', [
      rule({ tags: ['a'] }),
      rule({ version: 2, tags: ['a', 'no'], query: 'process.name:(nc or ncat)' }),
    ]),
  ];
  const mine = rule({ tags: ['a', 'ours'], severity: 'high' });
  const merged = {
    ...mine,
    version: 2,
    tags: ['a', 'ours', 'no'],
    query: 'process.name:(nc or ncat)',
  };

  test.each([
    ['a.json', (flat) => `${JSON.stringify(flat, undefined, '\t')}\n`],
    ['a.json', (flat) => JSON.stringify([rule({ rule_id: 'other' }), flat], undefined, 2)],
    [
      'a.json',
      (flat) => [rule({ rule_id: 'other' }), flat].map((each) => JSON.stringify(each)).join(''),
    ],
    ['a.ndjson', (flat) => `${'['.repeat(50_000)}\n{"rule_id":"r1","ty\n${ndjson([flat])}`],
    ['a.ndjson', (flat) => ndjson([rule({ rule_id: 'other' }), flat, { exported_count: 2 }])],
  ])('%s keeps its layout (%#)', async (name, layout) => {
    expect((await write({ [`mine/${name}`]: layout(mine) }, { packages })).text(name)).toBe(
      layout(merged),
    );
  });

  test.each([
    ['indented', (yaml) => yaml.replace(/^(?=.)/gm, '  ')],
    ['with an anchor', (yaml) => `${yaml.replace('tags:', 'tags: &all')}ours: *all\n`],
    ['in braces', () => JSON.stringify(mine)],
  ])('YAML that is %s is edited too', async (kind, layout) => {
    const { text } = await write(
      { 'mine/a.yaml': `# Ours\n${layout(stringify(mine))}` },
      { packages },
    );
    expect(parse(text('a.yaml'))).toEqual({
      ...merged,
      ...(kind.includes('anchor') && { ours: mine.tags }),
    });
    expect(text('a.yaml')).toContain('# Ours');
  });

  test('rules that grow do not move the later ones of their file out of reach', async () => {
    const both = (flat) => [flat, { ...flat, rule_id: 'r2' }];
    const joined = (flat) =>
      both(flat)
        .map((each) => JSON.stringify(each, undefined, 2))
        .join('\n');
    const vendor = [rule({ tags: ['a'] }), { ...merged, severity: 'low', tags: ['a', 'no'] }];
    const { text } = await write(
      { 'mine/a.json': joined(mine) },
      { packages: [packageOf('1.0.0', vendor.flatMap(both))] },
    );
    expect(text('a.json')).toBe(joined(merged));
  });

  test.each(
    [
      ['b.yml', `rule_id: b\nx:\n${'- a\n'.repeat(20_000)}`, 'over the limit'],
      ['b.toml', `rule_id = "${'b'.repeat(2 ** 20)}"`, 'over the limit'],
      ['b.yml', `rule_id: ${'['.repeat(20_000)}`, 'nested too deeply'],
      ['b.yml', 'rule_id: &b [*b]', 'aliases repeat'],
      [
        'b.yml',
        `rule_id: &a [x]\nb: &b [${'*a,'.repeat(20)}]\nc: [${'*b,'.repeat(20)}]`,
        'aliases repeat',
      ],
    ].map(([name, text, message]) => ({ name, text, message })),
  )('$name fails alone: $message', async ({ name, text, message }) => {
    const files = {
      'mine/a.json': JSON.stringify(mine),
      [`mine/${name}`]: text,
      'mine/other.toml': '#\n'.repeat(30_000),
    };
    expect(await write(files, { packages })).toMatchObject({
      summary: { upgraded: 1 },
      errors: [{ message: expect.stringContaining(message) }],
    });
  });

  test('links that lead in a circle are passed over', async () => {
    const cwd = scratch({ 'a.json': JSON.stringify(mine) });
    symlinkSync('.', join(cwd, 'here'));
    symlinkSync('b.toml', join(cwd, 'b.toml'));
    expect(await readRules(cwd)).toMatchObject({ rules: [{ rule: mine }], errors: [] });
  });

  test('a file with no base may have been edited, whatever its mark says', async () => {
    const { rules } = await write(
      { 'mine/a.json': JSON.stringify(installed(mine)) },
      { packages: [packageOf('1.0.0', [rule({ version: 2 })])] },
    );
    expect(rules).toMatchObject([{ result: 'skipped', is_customized: true }]);
  });

  test('a YAML list of rules is not passed over in silence', async () => {
    const { errors } = await write(
      { 'mine/a.json': JSON.stringify(mine), 'mine/b.yml': stringify([mine]) },
      { packages },
    );
    expect(errors).toMatchObject([{ message: expect.stringContaining('a YAML file of its own') }]);
  });

  test('YAML keeps its comments, and quotes what an older reader would take for false', async () => {
    const yaml = (version, tag, query) => `# Ours
rule_id: r1
version: ${version} # the base
type: query
name: 'Netcat'
description: >-
  Finds
  netcat.
severity: high
risk_score: 21
tags:
- a
- ours # why
${tag}
# What it finds
query: ${query}
index: [logs-*]
`;
    const { text } = await write({ 'mine/a.yaml': yaml(1, '', 'process.name:nc') }, { packages });
    expect(text('a.yaml')).toBe(yaml(2, '- "no"\n', 'process.name:(nc or ncat)'));
  });
});
