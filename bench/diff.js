// `diffRule` over the estate's updates, beside `JSON.parse` of the same triples.
import { diffRule } from '../dist/index.js';
import { estatePath, readLines } from '../corpus/folder.js';
import { readPackage } from '../corpus/packages.js';
import { median, ms, ratioRow, time } from './timing.js';

const ROUNDS = 9;

function triplesOf(folder) {
  const bases = new Map(
    readPackage(folder, '8.18.2').map((rule) => [`${rule.rule_id}_${rule.version}`, rule]),
  );
  const targets = new Map(
    readPackage(folder, '9.4.11')
      .sort((a, b) => a.version - b.version)
      .map((rule) => [rule.rule_id, rule]),
  );
  return readLines(estatePath(folder))
    .filter(({ rule_id, version }) => targets.get(rule_id)?.version > version)
    .map((current) =>
      JSON.stringify({
        base: bases.get(`${current.rule_id}_${current.version}`),
        current,
        target: targets.get(current.rule_id),
      }),
    );
}

export function* benchDiff(folder) {
  const texts = triplesOf(folder);
  const rounds = Array.from({ length: ROUNDS }, () => {
    let triples;
    const parse = time(() => (triples = texts.map((text) => JSON.parse(text))));
    const [structural, kibana] = ['structural', 'kibana'].map((strategy) =>
      time(() => triples.forEach((triple) => diffRule(triple, { strategy }))),
    );
    return { parse, structural, kibana };
  });
  const [parse, structural, kibana] = ['parse', 'structural', 'kibana'].map((name) =>
    median(rounds.map((round) => round[name])),
  );
  yield [`diff: JSON.parse of ${texts.length} triples takes ${ms(parse)}`];
  yield ratioRow(`diff: structural takes ${ms(structural)}`, structural / parse, 1);
  yield ratioRow(`diff: kibana takes ${ms(kibana)}`, kibana / parse, 1);
}
