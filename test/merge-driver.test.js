import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { TOML } from '../src/formats/documents/dialects.ts';
import { mergeFiles, withMarkers } from '../src/formats/documents/merge-files.ts';
import { ruleDocument } from '../src/formats/documents/read-documents.ts';
import { rulegraft, scratch } from './support/files.js';
import { newRepository } from './support/git.js';
import { rule } from './support/rules.js';
import { changed, MERGED, MINE, NEW, OLD, RETYPED } from './support/toml.js';

function merge(...texts) {
  const [base, current, target] = texts.map((text) => ruleDocument({ path: 'a.toml', text }, TOML));
  const result = mergeFiles({ base, current, target }, 'a.toml');
  const text = withMarkers(result.texts.current, result.texts.target, true, {
    size: 7,
    labels: ['ours', 'theirs'],
  });
  return { ...result, text };
}

const clash = (ours, theirs) => `<<<<<<< ours\n${ours}\n=======\n${theirs}\n>>>>>>> theirs`;
const MEDIUM = changed(NEW, ['"low"', '"medium"']);

describe('within git', () => {
  function forked(...sides) {
    const cwd = scratch();
    const repository = newRepository(cwd);
    repository.fork(...sides);
    expect([repository.install().status, repository.install().status]).toEqual([0, 0]);
    return { ...repository, text: (path) => readFileSync(join(cwd, path), 'utf8') };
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
    expect(text('.git/info/attributes').match(/toml/g)).toHaveLength(1);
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
