import type { Kind } from '../rule/field.ts';
import type { Algorithm } from './algorithm.ts';
import type { Strategy } from './diff.ts';
import { dataSource, patterns } from './index-patterns.ts';
import { lines } from './lines.ts';
import { labels, set } from './sets.ts';

function unmergeable(reason: string): Algorithm {
  return { combine: () => ({ kind: 'conflict', reason }) };
}

const kibana: Record<Kind, Algorithm> = {
  whole: unmergeable('The value is taken whole, from one side.'),
  query: unmergeable('A query is taken whole, from one side.'),
  prose: lines,
  set,
  labels,
  patterns,
  dataSource,
};

/** Overrides the kinds that it merges better than Kibana does. */
const structural: Record<Kind, Algorithm> = { ...kibana };

export const ALGORITHMS: Readonly<Record<Strategy, Record<Kind, Algorithm>>> = {
  kibana,
  structural,
};
