// Ten times the text may cost 15 times the time. A merge that gives up does not count as fast.
import { diffRule, mergeQuery } from '../dist/index.js';
import { countFor, longList, longNote, manyClauses, SYNTAX } from './texts.js';
import { median, ms, time } from './timing.js';

const MAX_RATIO = 15;
const QUERY_SIZE = 47_000;
const NOTE_SIZE = 100_000;
const WARM_UPS = 5;
const ROUNDS = 15;

const RULE = {
  rule_id: 'r1',
  type: 'query',
  name: 'Netcat',
  description: 'Finds netcat.',
  severity: 'low',
  risk_score: 21,
  query: 'process.name:nc',
};

function mergeNote({ base, current, target }) {
  const rule = (note, version) => ({ ...RULE, note, version });
  const versions = { base: rule(base, 1), current: rule(current, 1), target: rule(target, 2) };
  const { conflict, merged_version } = diffRule(versions).fields.note;
  return { clean: conflict === 'SOLVABLE', merged: merged_version };
}

function measure(label, make, merge, size) {
  const [small, large] = [size / 10, size].map((length) => make(countFor(make, length)));
  const isMerged = [small, large]
    .map((versions) => merge(versions))
    .every(({ clean, merged }) => clean && /by-user[^]*by-vendor/.test(merged));
  // Ten small merges stand against one large, so both make as much garbage, and they take turns.
  const rounds = Array.from({ length: WARM_UPS + ROUNDS }, () => [
    time(() => merge(small), 10),
    time(() => merge(large)),
  ]).slice(WARM_UPS);
  const [fast, slow] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
  const times = `${ms(fast)} for ${size / 10_000} KB, ${ms(slow)} for ${size / 1000} KB`;
  return [
    `scaling, ${label}: ${times}, ${(slow / fast).toFixed(1)} times${isMerged ? '' : ', not merged'}`,
    `merged, at most ${MAX_RATIO} times`,
    isMerged && slow / fast <= MAX_RATIO,
  ];
}

export function* benchScaling() {
  for (const language of Object.keys(SYNTAX)) {
    for (const [shape, make] of Object.entries({ list: longList, clauses: manyClauses }))
      yield measure(`${language} ${shape}`, (n) => make(language, n), mergeQuery, QUERY_SIZE);
  }
  yield measure('note', longNote, mergeNote, NOTE_SIZE);
}
