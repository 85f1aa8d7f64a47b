// Real merges by the maintainers. Their result is evidence, not an oracle: a merge that differs
// from it is listed to be read, and fails nothing.
import { join } from 'node:path';
import { readLines } from './folder.js';
import { shareOf } from './goals.js';
import { compare } from './judge/judge.js';
import { cleanShares, runMergers, withVerdict, reasons } from './mergers.js';

/** The cases in which both sides changed the query and kept its language. */
export function concurrentQueries(folder) {
  return readLines(join(folder, 'concurrent-edits.ndjson.gz'))
    .filter(({ kind, both_changed }) => kind === 'concurrent' && both_changed.includes('query'))
    .filter(({ base, current, target }) =>
      [current, target].every(({ language }) => language === base.language),
    )
    .map(({ id, base, current, target, result }) => ({
      id,
      language: base.language,
      base: base.query,
      current: current.query,
      target: target.query,
      result: result.query,
    }));
}

export function compareWithResult({ language, result }, merged) {
  return compare(language, result, merged);
}

export function* checkConcurrentEdits(folder, scratch) {
  const cases = concurrentQueries(folder);
  const runs = runMergers(cases, scratch, compareWithResult);
  const { count, text } = cleanShares(runs, cases.length);
  yield ['concurrent edits: cases', cases.length, 81];
  yield [`concurrent edits: ${text}`, count, shareOf(cases.length, 75)];
  for (const { name, clean } of runs) {
    const [other, undecided] = ['wrong', 'undecided'].map((verdict) => withVerdict(clean, verdict));
    const label = `concurrent edits, ${name}`;
    yield [`${label}: mean the same as the maintainers'`, withVerdict(clean, 'right').length];
    yield [`${label}: differ`, other.length, undefined, other.map(({ id }) => id)];
    yield [`${label}: undecided`, undecided.length, undefined, reasons(undecided)];
  }
}
