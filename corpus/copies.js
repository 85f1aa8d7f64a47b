import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { openPackage, readRules, reviewRules } from '../dist/index.js';
import { checkKept, vendorQueries } from './estate.js';
import { estatePath, packagePath, readLines, RELEASES } from './folder.js';
import { atLeast, none } from './goals.js';
import { readPackage } from './packages.js';
import { upgrade } from './upgrade.js';

const AT_HAND = ['8.14.4', '8.18.2', '9.4.11'];
const HAS_COPIES = { 'prebuilt-and-copies.ndjson': 2 };
const NO_COPIES = /^(?:generated-7x|saved-query-7x|sigma-)/;

function contentOf({
  version: _number,
  name: _name,
  related_integrations: _drifts,
  required_fields: _too,
  ...content
} = {}) {
  return content;
}

/** `origins` gives each rule's true origin, as `[rule_id, version]`. */
function findIn(rules, origins, packages, assets) {
  const input = { rules: rules.map((rule, line) => ({ rule, line })), errors: [], warnings: [] };
  const found = { right: [], baseless: [], wrongBase: [], wrongOrigin: [] };
  for (const { rule_id, origin } of reviewRules(input, packages, { copies: true }).copies) {
    const [id, version] = origins.get(rule_id) ?? [];
    const [base, truth] = [origin.version, version].map((each) =>
      contentOf(assets.get(`${id}_${each}`)),
    );
    const kind =
      origin.version === undefined
        ? 'baseless'
        : isDeepStrictEqual(base, truth)
          ? 'right'
          : 'wrongBase';
    found[origin.rule_id === id ? kind : 'wrongOrigin'].push(rule_id);
  }
  return found;
}

export async function* checkCopies(folder, scratch) {
  const paths = AT_HAND.map((version) => packagePath(folder, version));
  const packages = await Promise.all(paths.map((path) => openPackage(path)));
  const assets = new Map(
    RELEASES.flatMap((version) => readPackage(folder, version)).map((rule) => [
      `${rule.rule_id}_${rule.version}`,
      rule,
    ]),
  );
  const estate = readLines(estatePath(folder));
  const custom = estate.filter((rule) => rule.rule_id && !rule.immutable);
  const origins = new Map(
    readLines(join(folder, 'estate-edits.ndjson'))
      .filter((edit) => edit.origin_rule_id)
      .map((edit) => [edit.rule_id, [edit.origin_rule_id, edit.origin_version]]),
  );
  const renamed = (rules) => rules.map((rule, index) => ({ ...rule, name: `Rule ${index}` }));
  for (const [label, rules] of Object.entries({ 'as named': custom, renamed: renamed(custom) })) {
    const { right, wrongBase, wrongOrigin } = findIn(rules, origins, packages, assets);
    yield [
      `estate, ${label}: copies linked with a base of the right content`,
      right.length,
      atLeast(28),
    ];
    yield none(`estate, ${label}: wrong links, or links of custom rules`, [
      ...wrongBase,
      ...wrongOrigin,
    ]);
  }
  const out = join(scratch, 'copies.ndjson');
  const report = upgrade(estatePath(folder), paths, 'structural', out, ['--copies']);
  yield ['estate: copies with an update', report.rules.filter((rule) => rule.origin).length];
  yield [
    'estate: of these, upgraded',
    report.rules.filter((rule) => rule.origin && rule.result === 'upgraded').length,
  ];
  yield* checkKept('estate, --copies', folder, out, vendorQueries(folder));
  yield [
    'estate: upgraded by a second run, with the newest package alone',
    upgrade(out, paths.slice(-1), 'structural', join(scratch, 'again.ndjson'), ['--copies']).summary
      .upgraded,
    0,
  ];

  // The estate's tuned rules, disguised: a larger sample, whose true bases can be withheld.
  const tuned = estate.filter((rule) => rule.rule_source?.is_customized);
  const truths = new Map(
    tuned.map((rule) => [`copy-${rule.rule_id}`, [rule.rule_id, rule.version]]),
  );
  const numberings = {
    kept: (version) => version,
    'reset to 1': () => 1,
    'raised by 1': (version) => version + 1,
  };
  for (const [given, chosen] of Object.entries({
    'three packages': packages,
    '9.4.11 alone': packages.slice(-1),
  })) {
    for (const [numbering, renumber] of Object.entries(numberings)) {
      const rules = renamed(tuned).map((rule) => ({
        ...rule,
        rule_id: `copy-${rule.rule_id}`,
        version: renumber(rule.version),
        immutable: false,
        rule_source: { type: 'internal' },
      }));
      const found = findIn(rules, truths, chosen, assets);
      const label = `${rules.length} disguised rules, ${given}, version ${numbering}`;
      for (const [kind, list] of Object.entries(found)) yield [`${label}: ${kind}`, list.length];
    }
  }
  yield* checkUsersFiles(folder, packages);
}

async function* checkUsersFiles(folder, packages) {
  const [missed, wrong] = [[], []];
  for (const name of readdirSync(join(folder, 'exports'))) {
    const expected = HAS_COPIES[name] ?? (/^(?:copy|duplicate)-/.test(name) ? 1 : 0);
    if (expected === 0 && !NO_COPIES.test(name)) continue;
    const { copies, suggestions } = reviewRules(
      await readRules(join(folder, 'exports', name)),
      packages,
      { copies: true },
    );
    if (copies.length + suggestions.length < expected) missed.push(name);
    if (expected === 0 && copies.length > 0) wrong.push(name);
  }
  yield none("users' files with a copy that was neither found nor suggested", missed);
  yield none("users' files with no copies, in which one was linked", wrong);
}
