// Prints one case, its merge and the verdict. Usage: node corpus/show.js CORPUS_FOLDER CASE_ID
import { compareWithResult, concurrentQueries } from './concurrent-edits.js';
import { corpusFolder, tunedQueries } from './folder.js';
import { judge } from './judge/judge.js';
import { mergeCase } from './mergers.js';
import { userQueries } from './user-queries.js';

const BESIDE_RESULT = { right: "the maintainers' meaning", wrong: "not the maintainers' meaning" };

function findCase(folder, id) {
  for (const read of [tunedQueries, userQueries, concurrentQueries]) {
    const found = read(folder).find((one) => one.id === id);
    if (found) return found;
  }
  console.error(`There is no case "${id ?? ''}". Usage: node corpus/show.js FOLDER CASE_ID`);
  process.exit(2);
}

function verdictOn(one, merged) {
  if (one.edit) return Object.values(judge(one, merged)).join(': ');
  if (!one.result) return 'none, since no record says what is right';
  const { verdict, reason } = compareWithResult(one, merged);
  return BESIDE_RESULT[verdict] ?? `${verdict}: ${reason}`;
}

function section(title, text) {
  if (text) console.log(`\n--- ${title}\n${text.trimEnd()}`);
}

const one = findCase(corpusFolder('corpus'), process.argv[3]);
const merge = mergeCase(one);
console.log([one.id, one.language, one.edit, one.token].filter(Boolean).join('  '));
for (const name of ['base', 'current', 'target', 'result']) section(name, one[name]);
section('merged', merge.merged);
section('explanation', merge.explanation);
section('warnings', merge.warnings?.join('\n'));
section('verdict', merge.clean ? verdictOn(one, merge.merged) : 'none, since it conflicts');
