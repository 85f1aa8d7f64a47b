// rulegraft beside the baselines, on the same cases and before the same judge.
import { mergeQuery } from '../dist/index.js';
import { mergeByLine, mergeByWord } from './git-merge.js';
import { percentage } from './goals.js';

export function mergeCase({ language, base, current, target }) {
  return mergeQuery({ language, base, current, target });
}

const MERGERS = { rulegraft: mergeCase, 'git by line': mergeByLine, 'git by word': mergeByWord };

/** For each merger, rulegraft first: its clean merges, each as the case with its verdict. */
export function runMergers(cases, scratch, verdictOn) {
  return Object.entries(MERGERS).map(([name, merge]) => {
    const clean = cases.flatMap((one) => {
      const result = merge(one, scratch);
      return result.clean ? [{ ...one, ...verdictOn(one, result.merged) }] : [];
    });
    return { name, clean };
  });
}

/** rulegraft's count of clean merges among some cases, and a text with every merger's share. */
export function cleanShares(runs, total, isAmong = () => true) {
  const counts = runs.map(({ clean }) => clean.filter(isAmong).length);
  const shares = runs.map(({ name }, i) => `${name} ${percentage(counts[i], total)}`);
  return { count: counts[0], text: `clean of ${total}: ${shares.join(', ')}` };
}

export function withVerdict(clean, wanted) {
  return clean.filter(({ verdict }) => verdict === wanted);
}

export function reasons(cases) {
  return cases.map(({ id, reason }) => `${id}: ${reason}`);
}
