// The median merge of a tuned query, beside one run of `git merge-file` on files already written.
import { tunedQueries } from '../corpus/folder.js';
import { prepareGit } from '../corpus/git-merge.js';
import { mergeCase } from '../corpus/mergers.js';
import { median, ms, time } from './timing.js';

export function* benchMerge(folder, scratch) {
  const cases = tunedQueries(folder);
  // This pass also warms up.
  const clean = cases.filter((one) => mergeCase(one).clean).length;
  // The two take turns, so that a busy machine slows both.
  const rounds = cases.map((one) => [time(() => mergeCase(one)), time(prepareGit(one, scratch))]);
  const [ours, gits] = [0, 1].map((i) => rounds.map((round) => round[i]));
  yield [`merge: ${cases.length} tuned queries, ${clean} clean; slowest ${ms(Math.max(...ours))}`];
  yield [
    `merge: median ${ms(median(ours))}`,
    `under git merge-file's ${ms(median(gits))}`,
    median(ours) < median(gits),
  ];
}
