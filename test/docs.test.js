// The docs say what the product does.
import { execFile, spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import * as library from '../src/index.ts';
import { FIELDS } from '../src/rule/fields.ts';
import { RULE_TYPES } from '../src/rule/rule.ts';
import { ROUTES } from '../src/server/routes/all.ts';
import { CLI, readNdjson, ROOT, rulegraft, scratch } from './support/files.js';
import { newRepository } from './support/git.js';
import { rule } from './support/rules.js';
import { packageZip } from './support/server.js';
import { registry } from './support/stand-in.js';

const PAGES = [
  'README.md',
  'sample/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const SAMPLE = [
  'sample/rules_export.ndjson',
  '--package',
  'sample/packages/1.0.0',
  '--package',
  'sample/packages/1.1.0',
];

function page(path) {
  return readFileSync(join(ROOT, path), 'utf8');
}

function blocks(path, language) {
  return [...page(path).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, code]) => code,
  );
}

/** A folder that has the sample, and rulegraft as a dependency. */
function project() {
  const cwd = scratch();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/rulegraft'));
  symlinkSync(join(ROOT, 'sample'), join(cwd, 'sample'));
  return cwd;
}

test.each([...blocks('docs/upgrading.md', 'sh'), ...blocks('docs/copies.md', 'sh')])(
  'runs: %s',
  (command) => {
    expect(rulegraft(project(), command.trim().split(' ').slice(1))).toMatchObject({
      status: 1,
      stderr: '',
    });
  },
);

test.each(blocks('docs/library.md', 'js'))(
  'library example %# prints what its comment says',
  (code) => {
    const cwd = project();
    writeFileSync(join(cwd, 'example.mjs'), code);
    const run = spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' });
    expect(run).toMatchObject({ stderr: '', stdout: `${/; \/\/ (.*)/.exec(code)[1]}\n` });
  },
);

test('the resolutions in the docs and in the sample decide their rules', () => {
  const cwd = project();
  writeFileSync(join(cwd, 'docs.json'), blocks('docs/upgrading.md', 'json')[0]);
  const skipped = (file) =>
    JSON.parse(rulegraft(cwd, ['review', ...SAMPLE, '--resolutions', file, '--json']).stdout)
      .summary.skipped;
  expect([skipped('docs.json'), skipped('sample/resolutions.json')]).toEqual([5, 4]);
});

test("the README's merge is real", () => {
  const rows = blocks('README.md', 'text')[0].matchAll(/^(\w+) +(.*)$/gm);
  const { merged, ...versions } = Object.fromEntries(Array.from(rows, (row) => row.slice(1)));
  expect(library.mergeQuery({ language: 'kuery', ...versions })).toMatchObject({
    clean: true,
    merged,
  });
});

test("the README shows the sample's real summary", () => {
  expect(rulegraft(project(), ['upgrade', ...SAMPLE, '--out', 'out.ndjson']).stdout).toContain(
    blocks('README.md', 'text')[1],
  );
});

test("the sample's README has each rule's type and result, and every type is there", () => {
  const { rules } = JSON.parse(rulegraft(ROOT, ['review', ...SAMPLE, '--json']).stdout);
  const found = readNdjson(ROOT, SAMPLE[0])
    .filter(({ rule_id }) => rule_id)
    .map(({ rule_id, type }) => [
      rule_id,
      type,
      rules.find((entry) => entry.rule_id === rule_id)?.result ?? 'unchanged',
    ]);
  const rows = [
    ...page('sample/README.md').matchAll(/^\| `([a-z\d-]+)` +\| (\w+) .*\| (\w+) +\|$/gm),
  ];
  expect(new Set(rows.map((row) => row.slice(1).join()))).toEqual(new Set(found.map(String)));
  expect(new Set(found.map(([, type]) => type))).toEqual(new Set(RULE_TYPES));
});

test('every option, export and field is documented', () => {
  const options = rulegraft(ROOT, ['upgrade', '--help']).stdout.match(/--[a-z-]+/g);
  const missing = (names, path) => names.filter((name) => !page(path).includes(`\`${name}`));
  expect(missing(options, 'docs/commands.md')).toEqual([]);
  for (const [command, path] of [
    ['pull', 'kibana'],
    ['push', 'kibana'],
    ['merge-driver', 'git'],
  ]) {
    const own = rulegraft(ROOT, [command, '--help']).stdout.match(/--(?!help)[a-z-]+/g);
    expect(own.filter((name) => !page(`docs/${path}.md`).includes(name))).toEqual([]);
  }
  expect(missing(Object.keys(library), 'docs/library.md')).toEqual([]);
  expect(missing([...FIELDS.keys()], 'docs/merging.md')).toEqual([]);
});

test('every setting of the server is documented, and every route', () => {
  const options = rulegraft(ROOT, ['serve', '--help']).stdout.match(/--(?!help)[a-z-]+/g);
  expect(options.filter((name) => !page('docs/server.md').includes(`\`${name}`))).toEqual([]);
  const text = ['api', 'access', 'server'].map((name) => page(`docs/${name}.md`)).join();
  const ends = ROUTES.map(({ path }) =>
    path
      .replace(/\/:\w+$/, '')
      .split('/')
      .at(-1),
  );
  expect(ends.filter((end) => !text.includes(`/${end}`))).toEqual([]);
});

test('the scheduled job commits the upgrade, and opens a pull request with the report', async () => {
  const peer = await registry({
    '9.1.1': packageZip('9.1.1', [rule(), rule({ version: 2, risk_score: 50 })]),
  });
  onTestFinished(peer.close);
  const temp = scratch({
    'bin/rulegraft': `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`,
    'bin/gh': '#!/bin/sh\necho "$@" >> "$RUNNER_TEMP/calls"\n',
  });
  for (const name of ['rulegraft', 'gh']) chmodSync(join(temp, 'bin', name), 0o755);
  const cwd = join(temp, 'clone');
  const { git, commit, env: gitEnv } = newRepository(cwd);
  commit({ 'rules/a.json': JSON.stringify(rule({ severity: 'high' })) });
  git('init', '--bare', '../origin');
  git('remote', 'add', 'origin', '../origin');

  const job = parse(blocks('docs/git.md', 'yaml')[0]).jobs.upgrade;
  const own = { RUNNER_TEMP: temp, RULEGRAFT_CACHE: temp, RULEGRAFT_REGISTRY: peer.url };
  const env = { ...gitEnv, ...job.env, ...own, PATH: `${temp}/bin:${process.env.PATH}` };
  for (const step of job.steps.filter(({ name }) => name))
    await promisify(execFile)('bash', ['-e', '-c', step.run], { cwd, env });
  expect(JSON.parse(git('show', 'origin/rule-upgrade:rules/a.json').stdout)).toMatchObject({
    severity: 'high',
    risk_score: 50,
  });
  expect(readFileSync(join(temp, 'calls'), 'utf8')).toContain('pr create');
  expect(readFileSync(join(temp, 'body.md'), 'utf8')).toContain('**1** upgraded');
});

test.each(PAGES)('the links of %s lead somewhere', (path) => {
  const broken = [...page(path).matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(path), file) : path;
      if (!existsSync(join(ROOT, target))) return true;
      const anchors = (page(target).match(/^#+ .*/gm) ?? []).map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .trim()
          .replaceAll(' ', '-'),
      );
      return anchor !== undefined && !anchors.includes(anchor);
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
