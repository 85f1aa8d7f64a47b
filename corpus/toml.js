import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parse } from 'smol-toml';
import { readRules } from '../dist/index.js';
import { newRepository } from '../test/support/git.js';
import { none } from './goals.js';
import { readPackage } from './packages.js';
import { upgrade } from './upgrade.js';

const TAG = 'Team: Blue';
const PARAGRAPH = String.raw`Ask the desk about C:\Tools\new\x.exe and \\host\share first.`;
const EXCLUSION = 'tuned-host-7';

function textsIn(folder) {
  return Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.(?:toml|json)$/.test(name))
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
}

function byRuleId(texts) {
  return new Map(
    Object.entries(texts)
      .filter(([name]) => name.endsWith('.toml'))
      .map(([name, text]) => [/^rule_id = "(.*)"/m.exec(text)[1], { name, text }]),
  );
}

/** A tag, a paragraph, an exclusion where one can be appended, and comments. */
function tuned(text) {
  const { rule } = parse(text);
  const isPlain =
    (rule.language === 'kuery' || /^\s*\w+ where/.test(rule.query ?? '')) &&
    rule.type !== 'threat_match';
  return `# Ours\n${text}`
    .replace(/^tags = \[/m, `tags = [ # kept\n    "${TAG}", # why\n`)
    .replace(/^note = """/m, () => `note = """${PARAGRAPH.replaceAll('\\', '\\\\')}\n\n`)
    .replace(/^max_signals = .*\n/m, '')
    .replace(/^(rule_id = .*)/m, '$1 # never change\nmax_signals = 77')
    .replace(/^\[\[rule\.threat\]\]/m, '# Mapping\n$&')
    .replace(/^(query = '''[^]*?)(\s*''')/m, (all, head, tail) =>
      isPlain ? `${head}\n  and not host.name : "${EXCLUSION}"${tail}` : all,
    );
}

function lost(before, after) {
  const [mine, result] = [parse(before).rule, parse(after).rule];
  const comments = ['# Ours', '# kept', '# why', '# never change', '# Mapping'];
  const marks = { tags: TAG, note: PARAGRAPH, query: EXCLUSION };
  return [
    ...comments.filter((comment) => before.includes(comment) && !after.includes(comment)),
    ...Object.keys(marks).filter(
      (key) => mine[key]?.includes(marks[key]) && !result[key]?.includes(marks[key]),
    ),
    ...(result.max_signals === 77 ? [] : ['max_signals']),
  ];
}

function side(text, which) {
  return text.replace(/^<{7} .*\n([^]*?)^={7}\n([^]*?)^>{7} .*\n/gm, `$${which}`);
}

export async function* checkToml(folder, scratch) {
  const [old, next] = ['old', 'new'].map((name) => join(folder, 'toml', name));
  const [bases, targets] = [textsIn(old), textsIn(next)];
  const wanted = byRuleId(targets);
  for (const [path, release] of [
    [old, '8.18.2'],
    [next, '9.4.11'],
  ]) {
    const assets = new Map(
      readPackage(folder, release).map((rule) => [`${rule.rule_id}_${rule.version}`, rule]),
    );
    const differing = (await readRules(path)).rules.flatMap(({ rule }) => {
      const {
        related_integrations: _derived,
        required_fields: _too,
        ...asset
      } = assets.get(`${rule.rule_id}_${rule.version}`);
      return Object.keys({ ...asset, ...rule })
        .filter((key) => !isDeepStrictEqual(asset[key], rule[key]))
        .map((key) => `${rule.rule_id} ${key}`);
    });
    yield none(`TOML of ${release}: keys that differ from the package's asset`, differing);
  }

  const work = join(scratch, 'toml');
  const write = () =>
    upgrade(work, [old, next], 'structural', undefined, ['--type-changes', 'upgrade']);
  cpSync(old, work, { recursive: true });
  yield ['TOML, untuned, --write: upgraded', write().summary.upgraded, wanted.size];
  const unlike = [...byRuleId(textsIn(work))].filter(
    ([id, { text }]) => !isDeepStrictEqual(parse(text), parse(wanted.get(id).text)),
  );
  yield none(
    "TOML, untuned, --write: files without the new file's values",
    unlike.map(([, { name }]) => name),
  );
  yield ['TOML, untuned, --write: updates in a second run', write().summary.updates, 0];

  const mine = Object.fromEntries(
    Object.entries(bases).map(([name, text]) => [
      name,
      name.endsWith('.toml') ? tuned(text) : text,
    ]),
  );
  const losses = (texts) =>
    [...byRuleId(mine)].flatMap(([id, { name, text }]) =>
      lost(text, side(byRuleId(texts).get(id).text, 1)).map((what) => `${name}: ${what}`),
    );
  for (const [name, text] of Object.entries(mine)) writeFileSync(join(work, name), text);
  const { summary, rules } = write();
  yield ['TOML, tuned, --write: upgraded', summary.upgraded];
  yield ['TOML, tuned, --write: failed', summary.failed, 0];
  const written = textsIn(work);
  yield none('TOML, tuned, --write: tunings and comments lost', losses(written));

  const clone = join(scratch, 'clone');
  const { git, install, fork } = newRepository(clone);
  fork(bases, mine, targets);
  install();
  // A file that the vendor renamed and rewrote is below git's usual measure of likeness.
  git('merge', '--no-edit', '-Xfind-renames=20%', 'vendor');
  const merged = textsIn(clone);
  const open = git('diff', '--name-only', '--diff-filter=U').stdout.split('\n').filter(Boolean);
  yield ['TOML, tuned, git merge: files with conflicts', open.length, undefined, open];
  yield none('TOML, tuned, git merge: tunings and comments lost', losses(merged));
  const ofTheirs = open.filter(
    (name) =>
      !isDeepStrictEqual(
        parse(side(merged[name], 2)).rule.type,
        parse(targets[name] ?? mine[name]).rule.type,
      ),
  );
  yield none(
    "TOML, tuned, git merge: conflicts whose other side is not the vendor's type",
    ofTheirs,
  );
  const disagreeing = rules.filter(({ rule_id, result }) => {
    const [a, b] = [written, merged].map((texts) =>
      parse(side(byRuleId(texts).get(rule_id).text, 1)),
    );
    return (
      result === 'upgraded' &&
      !open.includes(byRuleId(written).get(rule_id).name) &&
      !isDeepStrictEqual(a, b)
    );
  });
  yield none(
    'TOML, tuned: files in which --write and git merge disagree',
    disagreeing.map(({ name }) => name),
  );
}
