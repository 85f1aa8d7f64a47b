// A script has no type checker, so each slip in an argument is named.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import {
  checkQuery,
  diffRule,
  mergeQuery,
  openPackage,
  readRules,
  upgradeRules,
  writeReport,
  writeRules,
} from '../src/index.ts';
import { problemOf, ROOT, scratch } from './support/files.js';
import { rule } from './support/rules.js';

const EXPORT = join(ROOT, 'sample/rules_export.ndjson');
const PATHS = ['1.0.0', '1.1.0'].map((version) => join(ROOT, 'sample/packages', version));
const file = await readRules(EXPORT);
const packages = await Promise.all(PATHS.map((path) => openPackage(path)));
const result = upgradeRules(file, packages);
const out = (name) => join(scratch(), name);

test.each([
  [() => upgradeRules(readRules(EXPORT), packages), /"file" is a promise.*await/],
  [() => upgradeRules(file.rules, packages), /"file" must be what readRules gives/],
  [() => upgradeRules(file, [openPackage(PATHS[0])]), /"packages" .* a promise.*await/],
  [() => upgradeRules(file, PATHS), /"packages" must be a list/],
  [() => upgradeRules(file, packages[0]), /"packages" must be a list/],
  [() => upgradeRules(file, packages, { ruleIds: 'x' }), /"ruleIds" must be a list/],
  [() => upgradeRules(file, packages, { tags: 'x' }), /"tags" must be a list/],
  [() => writeRules(out('a'), file, result), /"upgraded" must be/],
  [() => writeRules(out('a'), result, result.upgraded), /"file" must be/],
  [() => writeRules(out('a'), file, result.upgraded, { only_changed: true }), /onlyChanged/],
  [() => writeReport(out('a.html'), result), /"report" must be/],
  [() => writeReport(out('a.html'), result.report, { isReview: true }), /one of: review/],
  [() => readRules(pathToFileURL(EXPORT)), /"source" must be a path/],
  [() => readRules([rule()]), /"source" must be a path/],
  [() => readRules(readFileSync(EXPORT, 'utf8')), /^"source" must be a path.{0,200}$/],
  [() => readRules(EXPORT, { charset: 'gbk' }), /one of: encoding, name/],
  [() => openPackage({}), /"source" must be a path/],
  [() => diffRule({ current: rule(), target: rule() }, { stratgy: 'kibana' }), /one of: strategy/],
  [() => mergeQuery({ language: 'kuery', base: 'a', current: 'a', targt: 'b' }), /"target"/],
  [() => mergeQuery('kuery', 'a', 'b', 'c'), /language/],
  [() => checkQuery('kuery'), /"text" must be a string/],
])('%s is refused', async (call, words) => {
  const { code, reason, remedy } = await problemOf(Promise.resolve().then(call));
  expect([code, `${reason} ${remedy}`]).toEqual(['invalid', expect.stringMatching(words)]);
});

test('an empty list of rule_ids selects no rule', () => {
  expect(upgradeRules(file, packages, { ruleIds: [] }).upgraded.size).toBe(0);
});

test.each([
  ['', 'is empty'],
  ['FROM logs | WHERE (', 'does not parse, at line 1'],
])('the resolved query %j is taken with a warning', (query, words) => {
  const resolved_value = { language: 'esql', query };
  const fields = { esql_query: { pick_version: 'RESOLVED', resolved_value } };
  const { report, upgraded } = upgradeRules(file, packages, {
    resolutions: [{ rule_id: 'aws-secrets-sweep', fields }],
  });
  expect(upgraded.get('aws-secrets-sweep').query).toBe(query);
  expect(report.warnings).toEqual([expect.stringContaining(words)]);
});
