// A real change by the vendor against one scripted edit by the user.
import { tunedQueries } from './folder.js';
import { shareOf } from './goals.js';
import { judge } from './judge/judge.js';
import { cleanShares, reasons, runMergers, withVerdict } from './mergers.js';

const GOALS = { all: 93, exclusion: 96, format: 99, list_remove: 92, list_add: 88, number: 78 };

export function* checkTunedQueries(folder, scratch) {
  const cases = tunedQueries(folder);
  const runs = runMergers(cases, scratch, judge);
  for (const [kind, percent] of Object.entries(GOALS)) {
    const isAmong = ({ edit }) => kind === 'all' || edit === kind;
    const total = cases.filter(isAmong).length;
    const { count, text } = cleanShares(runs, total, isAmong);
    yield [`tuned queries, ${kind}: ${text}`, count, shareOf(total, percent)];
  }
  for (const [i, { name, clean }] of runs.entries()) {
    const [wrong, undecided] = ['wrong', 'undecided'].map((verdict) => withVerdict(clean, verdict));
    const label = `tuned queries, ${name}`;
    yield [`${label}: right`, withVerdict(clean, 'right').length];
    yield [`${label}: wrong`, wrong.length, i === 0 ? 0 : undefined, reasons(wrong)];
    yield [`${label}: undecided`, undecided.length, undefined, reasons(undecided)];
  }
}
