// Real users' tuning against the vendor's real change. No record says what is right, so each
// outcome is printed for a person to read.
import { join } from 'node:path';
import { readLines } from './folder.js';
import { mergeByLine, mergeByWord } from './git-merge.js';
import { mergeCase } from './mergers.js';

export function userQueries(folder) {
  return readLines(join(folder, 'exports', 'user-tuned-queries.ndjson'));
}

function outcome({ clean }) {
  return clean ? 'clean' : 'conflict';
}

export function* checkUserQueries(folder, scratch) {
  const cases = userQueries(folder);
  const merges = cases.map(mergeCase);
  const lines = cases.flatMap((one, i) => {
    const { explanation, warnings = [] } = merges[i];
    const [line, word] = [mergeByLine, mergeByWord].map((merge) => outcome(merge(one, scratch)));
    return [
      `${one.id}: ${outcome(merges[i])} (git by line: ${line}, by word: ${word})`,
      ...[explanation, ...warnings].map((text) => `  ${text}`),
    ];
  });
  const count = merges.filter(({ clean }) => clean).length;
  yield [`users' own tuned queries: clean of ${cases.length}`, count, undefined, lines];
}
