// The judge itself, on real queries with a known answer: it must pass the one and fail the other.
import { tunedQueries } from './folder.js';
import { judge } from './judge/judge.js';

export function* checkJudge(folder) {
  const cases = tunedQueries(folder);
  const isRight = (one, merged) => judge(one, merged).verdict === 'right';
  const ids = (some) => some.map(({ id }) => id);

  const refused = cases.filter((one) => !isRight({ ...one, target: one.base }, one.current));
  yield [
    "judge: refuses the user's query when the vendor changed nothing",
    refused.length,
    0,
    ids(refused),
  ];

  // The target holds a removal or a reformatting by chance, but never a new token.
  const adding = cases.filter(({ edit, token }) => edit !== 'list_remove' && token !== null);
  const missed = adding.filter((one) => isRight(one, one.target));
  yield [
    `judge: accepts the bare target, of ${adding.length} that lose a token`,
    missed.length,
    0,
    ids(missed),
  ];
}
