import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { estatePath, packagePath, readLines } from './folder.js';
import { atMost } from './goals.js';
import { judge } from './judge/judge.js';
import { readPackage } from './packages.js';
import { upgrade } from './upgrade.js';

export function seconds(text) {
  const [, count, unit] = /(\d+)([smhd])$/.exec(text);
  return count * { s: 1, m: 60, h: 3600, d: 86_400 }[unit];
}

/** Judged from the edit's own record, with none of rulegraft's code. */
function holds({ field, edit, token }, before, after) {
  const value = after[field];
  if (field === 'interval' || field === 'from') return seconds(value) === seconds(token);
  if (edit === 'set') return isDeepStrictEqual(value, token);
  if (edit === 'attach') return isDeepStrictEqual(value, before[field]);
  if (edit === 'prefix') return value.startsWith(token);
  const haystack = field === 'threat' ? JSON.stringify(value) : (value ?? []);
  return haystack.includes(token) !== (edit === 'list_remove');
}

function byRuleId(path) {
  return new Map(readLines(path).map((rule) => [rule.rule_id, rule]));
}

/** The vendor's queries by `<rule_id>_<version>`. */
export function vendorQueries(folder) {
  const rules = ['8.14.4', '8.18.2', '9.4.11'].flatMap((version) => readPackage(folder, version));
  return new Map(rules.map(({ rule_id, version, query }) => [`${rule_id}_${version}`, query]));
}

/** An upgraded query is judged by its meaning: a comment must survive, a layout need not. */
function verdictOn(edit, before, after, queries) {
  const verdictIf = (isKept) => (isKept ? 'right' : 'wrong');
  if (edit.field !== 'query') return verdictIf(holds(edit, before, after));
  if (after.version === before.version) return verdictIf(after.query === before.query);
  const [base, target] = [before, after].map((rule) =>
    queries.get(`${edit.origin_rule_id ?? rule.rule_id}_${rule.version}`),
  );
  const tuning = { ...edit, language: before.language, base, current: before.query, target };
  return judge(tuning, after.query).verdict;
}

export function* checkKept(label, folder, out, queries) {
  const [before, after] = [byRuleId(estatePath(folder)), byRuleId(out)];
  // The same duration in other units is no tuning.
  const edits = readLines(join(folder, 'estate-edits.ndjson')).filter(
    ({ edit }) => edit !== 'respell',
  );
  const found = { right: [], wrong: [], undecided: [] };
  for (const edit of edits) {
    const verdict = verdictOn(edit, before.get(edit.rule_id), after.get(edit.rule_id), queries);
    found[verdict].push(`${edit.rule_id} ${edit.field}`);
  }
  yield [`${label}: edits still in the output, of ${edits.length}`, found.right.length];
  yield [`${label}: edits lost or merged wrongly`, found.wrong.length, 0, found.wrong];
  yield [`${label}: edits undecided`, found.undecided.length, undefined, found.undecided];
}

function* checkWaiting(label, { rules }, goal) {
  const tuned = rules.filter((rule) => rule.is_customized && !rule.fields.type);
  const waiting = tuned
    .filter((rule) => rule.result !== 'upgraded')
    .map((rule) => `${rule.rule_id} ${rule.undecided?.join('+') ?? rule.result}`);
  yield [`${label}: tuned rules with an update of the same type`, tuned.length, 309];
  yield [`${label}: of these, waiting for a decision`, waiting.length, goal, goal && waiting];
}

function* checkConflicts(label, { rules }) {
  const count = (conflict) => rules.filter((rule) => rule.conflict === conflict).length;
  yield [`${label}: NON_SOLVABLE`, count('NON_SOLVABLE'), 210];
  yield [`${label}: of these, type changes`, rules.filter((rule) => rule.fields.type).length, 87];
  yield [`${label}: SOLVABLE`, count('SOLVABLE'), 27];
}

export function* checkEstate(folder, scratch) {
  const [out, again] = ['first.ndjson', 'second.ndjson'].map((name) => join(scratch, name));
  const queries = vendorQueries(folder);
  for (const strategy of ['kibana', 'structural']) {
    for (const versions of [['8.18.2', '9.4.11'], ['9.4.11']]) {
      const label = `estate, ${strategy}, ${versions.join(' + ')}`;
      const packages = versions.map((version) => packagePath(folder, version));
      const report = upgrade(estatePath(folder), packages, strategy, out);
      const { rules, updates, upgraded, failed } = report.summary;
      yield [`${label}: rules`, rules, 1437];
      yield [`${label}: updates`, updates, 1324];
      yield [`${label}: upgraded`, upgraded];
      yield [
        `${label}: with no base`,
        report.rules.filter((rule) => !rule.has_base_version).length,
      ];
      yield [`${label}: failed`, failed, 0];
      if (strategy === 'kibana' && versions.length === 2) yield* checkConflicts(label, report);
      if (versions.length === 2)
        yield* checkWaiting(label, report, strategy === 'structural' ? atMost(25) : undefined);
      yield* checkKept(label, folder, out, queries);
      yield [
        `${label}: upgraded by a second run`,
        upgrade(out, packages, strategy, again).summary.upgraded,
        0,
      ];
    }
  }
}
