import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CLI, estatePath, packagePath, readLines } from './folder.js';

function upgrade(rules, packages, strategy, out) {
  const packageArgs = packages.flatMap((path) => ['--package', path]);
  const args = ['upgrade', rules, ...packageArgs, '--strategy', strategy, '--out', out, '--json'];
  const run = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (run.status !== 0 && run.status !== 1) throw new Error(run.stderr);
  return JSON.parse(run.stdout);
}

function seconds(text) {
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
  // A reformatting has no token to look for.
  if (token === null) return value.trim() === before[field].trim();
  const haystack = field === 'threat' ? JSON.stringify(value) : (value ?? []);
  if (edit === 'list_remove' && field === 'query')
    return value.split(token).length <= before.query.split(token).length;
  return haystack.includes(token) !== (edit === 'list_remove');
}

function byRuleId(path) {
  return new Map(readLines(path).map((rule) => [rule.rule_id, rule]));
}

function* checkKept(label, folder, out) {
  const [before, after] = [byRuleId(estatePath(folder)), byRuleId(out)];
  // The same duration in other units is no tuning.
  const edits = readLines(join(folder, 'estate-edits.ndjson')).filter(
    ({ edit }) => edit !== 'respell',
  );
  const lost = edits
    .filter((edit) => !holds(edit, before.get(edit.rule_id), after.get(edit.rule_id)))
    .map(({ rule_id, field }) => `${rule_id} ${field}`);
  yield [`${label}: edits still in the output`, edits.length - lost.length, edits.length, lost];
}

function* checkConflicts(label, { rules }) {
  const count = (conflict) => rules.filter((rule) => rule.conflict === conflict).length;
  yield [`${label}: NON_SOLVABLE`, count('NON_SOLVABLE'), 210];
  yield [`${label}: of these, type changes`, rules.filter((rule) => rule.fields.type).length, 87];
  yield [`${label}: SOLVABLE`, count('SOLVABLE'), 27];
}

export function* checkEstate(folder, scratch) {
  const [out, again] = ['first.ndjson', 'second.ndjson'].map((name) => join(scratch, name));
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
      yield* checkKept(label, folder, out);
      yield [
        `${label}: upgraded by a second run`,
        upgrade(out, packages, strategy, again).summary.upgraded,
        0,
      ];
    }
  }
}
