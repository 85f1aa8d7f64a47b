import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { withMarkers } from '../src/formats/documents/conflict-markers.ts';
import { TOML } from '../src/formats/documents/dialects.ts';
import { mergeFiles } from '../src/formats/documents/merge-files.ts';
import { ruleDocument } from '../src/formats/documents/rule-document.ts';
import { YAML } from '../src/formats/documents/yaml.ts';
import { mergeSides } from '../src/formats/documents/merge-sides.ts';
import { rulegraft, scratch } from './support/files.js';
import { newRepository } from './support/git.js';
import { rule } from './support/rules.js';
import { changed, MERGED, MINE, NEW, OLD, RETYPED } from './support/toml.js';

const MARKERS = { size: 7, labels: ['ours', 'theirs'] };

function merge(...texts) {
  const [base, current, target] = texts.map((text) => ruleDocument({ path: 'a.toml', text }, TOML));
  const result = mergeFiles({ base, current, target }, 'a.toml');
  const both = result.texts();
  return { ...result, texts: both, text: withMarkers(both.current, both.target, true, MARKERS) };
}

const clash = (ours, theirs) => `<<<<<<< ours\n${ours}\n=======\n${theirs}\n>>>>>>> theirs`;
const MEDIUM = changed(NEW, ['"low"', '"medium"']);

describe('within git', () => {
  function forked(...sides) {
    const cwd = scratch();
    const repository = newRepository(cwd);
    repository.fork(...sides);
    const { status, stdout: said } = repository.install();
    expect(status).toBe(0);
    return { ...repository, cwd, said, text: (path) => readFileSync(join(cwd, path), 'utf8') };
  }

  test('a merge takes rules by their values, and other files by their lines', () => {
    const json = (keys) => `${JSON.stringify(rule(keys))}\n`;
    const { git, text } = forked(
      { "it's a.toml": OLD, 'b.json': json({}), 'tool.toml': 'a = 1\n\n\nb = 1\n' },
      {
        "it's a.toml": MINE,
        'b.json': json({ severity: 'high' }),
        'tool.toml': 'a = 2\n\n\nb = 1\n',
      },
      { "it's a.toml": NEW, 'b.json': json({ version: 2 }), 'tool.toml': 'a = 1\n\n\nb = 2\n' },
    );
    expect(git('merge', '--no-edit', 'vendor').status).toBe(0);
    expect(["it's a.toml", 'b.json', 'tool.toml'].map(text)).toEqual([
      MERGED,
      json({ severity: 'high', version: 2 }),
      'a = 2\n\n\nb = 2\n',
    ]);
  });

  test("installing twice keeps the clone's own attributes in force, and names those that it overrules", () => {
    const files = {
      '.gitattributes': 'b.json merge=union\n*.md -merge\n',
      'a.json': '',
      'b.json': '',
      'c.md': '',
    };
    const { git, cwd, said, install, text } = forked(files, files, files);
    expect(said).toContain('sets for `b.json`. To keep it');
    writeFileSync(
      join(cwd, '.git/info/attributes'),
      '#*.json merge=rulegraft\nb.json merge=union\n*.toml merge=rulegraft',
    );
    expect(install()).toMatchObject({
      status: 0,
      stdout: expect.not.stringContaining('overrules'),
    });
    expect(git('check-attr', 'merge', 'a.json', 'b.json').stdout).toBe(
      'a.json: merge: rulegraft\nb.json: merge: union\n',
    );
    expect(text('.git/info/attributes').match(/toml/g)).toHaveLength(1);
  });

  test("a cherry-pick of the tuning gets the attribute's markers, and the checkout's line ends", () => {
    const sides = [OLD, MINE, MEDIUM].map((rules) => ({
      'a.toml': rules,
      '.gitattributes': '* conflict-marker-size=9',
    }));
    const { git, text } = forked(...sides);
    git('checkout', 'vendor');
    expect(git('-c', 'core.autocrlf=true', 'cherry-pick', 'mine').status).toBe(1);
    expect(text('a.toml')).toContain(
      '<<<<<<<<< ours\r\nseverity = "medium"\r\n=========\r\nseverity = "high"',
    );
    for (const tuning of [
      '# agreed',
      '"Ours", # for the dashboard',
      'not host.name:lab',
      '# Tuned for the lab.',
    ])
      expect(text('a.toml')).toContain(tuning);
  });

  test('two ancestors that conflict within a note are no base to merge on', () => {
    const [old, mine, theirs] = ['Users', 'Temp', 'Windows'].map((folder) => ({
      'a.toml': changed(OLD, ['Users.', `${folder}.`]),
    }));
    const { git, text } = forked(old, mine, theirs);
    git('branch', 'earlier');
    git('merge', '--no-edit', '--strategy=ours', 'vendor');
    git('checkout', 'vendor');
    git('merge', '--no-edit', '--strategy=ours', 'earlier');
    expect(git('merge', '--no-edit', 'mine')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The base: It has conflict markers.'),
    });
    expect(text('a.toml')).toMatch(/<{7} ours\n.*Windows.\n={7}\n.*Temp.\n>{7}/);
  });

  test("a rebase stops with markers round the one value, and the vendor's side as ours", () => {
    const { git, text } = forked({ 'a.toml': OLD }, { 'a.toml': MINE }, { 'a.toml': MEDIUM });
    expect(git('rebase', 'vendor')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('rulegraft: a.toml: severity:'),
    });
    expect(text('a.toml')).toBe(
      changed(MERGED, [
        'severity = "high" # agreed',
        clash('severity = "medium" # agreed', 'severity = "high" # agreed'),
      ]),
    );
  });
});

test.each([
  ['another file', ['a\n', 'b\n', 'c\n'], `${clash('b', 'c')}\n`, /^$/],
  [
    'a rule that is invalid on one side',
    [OLD, `${OLD}x\n`, NEW],
    `${NEW}x\n`,
    /Our side, line 45: It is not valid TOML/,
  ],
])("%s gets git's merge, and exit code 1", (_, [base, current, target], expected, message) => {
  const cwd = scratch({ base, current, target });
  expect(rulegraft(cwd, ['merge-driver', 'base', 'current', 'target'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readFileSync(join(cwd, 'current'), 'utf8')).toBe(expected);
});

test.each([
  ['that both sides added', ['', MINE, NEW], 'no base'],
  ['of an unknown type', [OLD, MINE, changed(OLD, ['"query"', '"future"'])], 'rule type `future`'],
  ['that one side made something else', [OLD, MINE, 'a = 1\n'], 'on some of the sides only'],
  [
    'in another language',
    [OLD, MINE, JSON.stringify(rule({ rule_id: 'netcat' }))],
    'JSON on another',
  ],
  ['that is too large', [OLD, `${MINE}x = [${'1,'.repeat(20_000)}]\n`, NEW], 'over the limit'],
])('a rule %s is a conflict, even if its lines merge', async (_, texts, note) => {
  const [base, current, target] = texts.map((text) => Buffer.from(text));
  const byLines = { content: Buffer.from('lines'), isClean: true, notes: [] };
  expect(
    await mergeSides({ name: 'a', sides: { base, current, target }, byLines, markers: MARKERS }),
  ).toEqual({
    content: byLines.content,
    isClean: false,
    notes: [expect.stringContaining(note)],
  });
});

test("YAML keeps the other side's new comments, which are the user's when a stash is applied", () => {
  const old = stringify(rule({ tags: ['a'] }));
  const [base, current, target] = [
    old,
    changed(old, ['version: 1', 'version: 2']),
    `${changed(old, ['severity: low', 'severity: high # agreed'], ['  - a\n', '  # why\n  - a\n'])}# last\n`,
  ].map((text) => ruleDocument({ path: 'a.yml', text }, YAML));
  expect(mergeFiles({ base, current, target }, 'a.yml').texts().current).toBe(
    `# last\n${changed(current.text, ['severity: low', '# agreed\nseverity: high'], ['tags:', '# why\ntags:'])}`,
  );
});

test('what [transform] has beside lists is merged too', () => {
  const ours = changed(OLD, ['[[transform', '[transform]\nowner = "us"\n\n[[transform']);
  expect(merge(OLD, ours, NEW).value.transform).toMatchObject({ owner: 'us', osquery: [{}, {}] });
});

test('the later date wins, whoever has it', () => {
  expect(merge(OLD, changed(MINE, ['2025/03/04', '2025/10/1']), NEW).text).toContain(
    'updated_date = "2025/10/1"',
  );
});

test("the other side's comments come and go", () => {
  const [old, fresh] = [
    ['index =', '# old\nindex ='],
    ['risk_score', '# fresh\nrisk_score'],
  ];
  expect(merge(changed(OLD, old), changed(MINE, old), changed(NEW, fresh)).text).toBe(
    changed(MERGED, fresh),
  );
});

test('of two base marks the later stays', () => {
  const marked = (text, version) => `# rulegraft: base version ${version}\n${text}`;
  expect(merge(marked(OLD, 1), marked(MINE, 2), marked(NEW, 3)).text).toBe(marked(MERGED, 3));
});

test('keys beside the fields merge three ways too', () => {
  const license = (text, name) =>
    changed(text, ['name = "Netcat"', `license = "${name}"\nname = "Netcat"`]);
  const { text, conflicts } = merge(
    OLD,
    license(changed(OLD, ['"Vendor"', '"Vendor", "Us"']), 'A'),
    license(changed(OLD, ['"Vendor"', '"Vendor", "Guest"']), 'B'),
  );
  expect(text).toContain('author = ["Vendor", "Us", "Guest"]');
  expect(text).toContain(clash('license = "A"', 'license = "B"'));
  expect(conflicts).toEqual(['license: Both sides changed it.']);
});

describe('a new type', () => {
  const high = ['"low"', '"high"'];

  test('merges with tuning that it can hold, from either side', () => {
    expect(merge(OLD, changed(OLD, high), RETYPED).text).toBe(changed(RETYPED, high));
    expect(merge(OLD, RETYPED, changed(OLD, high)).text).toBe(changed(RETYPED, high));
  });

  test('conflicts with a tuned query, and each side is a whole rule', () => {
    const mine = changed(OLD, high, ['nc.exe"\n', 'nc.exe" and not host.name:lab\n']);
    const { texts, conflicts } = merge(OLD, mine, RETYPED);
    expect(conflicts[0]).toMatch(/^type: /);
    expect(texts).toEqual({ current: mine, target: changed(RETYPED, high) });
  });
});
