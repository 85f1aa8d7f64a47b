import { alikeIn, isKeyAlike, sameKey } from '../rule/diffable.ts';
import { describeFaults, faultsOf } from '../rule/faults.ts';
import type { Field, Kind } from '../rule/field.ts';
import { texts } from '../rule/items.ts';
import { conflict, type Algorithm } from './algorithm.ts';
import type { Strategy } from './diff.ts';
import { dataSource, patterns } from './index-patterns.ts';
import { keyed } from './keyed.ts';
import { lines } from './lines.ts';
import { orderedLabels, orderedPatterns, orderedSource } from './ordered-sets.ts';
import { queryParts } from './query-parts.ts';
import { labels, set } from './sets.ts';
import { name } from './text/name.ts';
import { prose } from './text/prose.ts';

function unmergeable(reason: string): Algorithm {
  return { combine: () => conflict(reason) };
}

export const whole = unmergeable('The value is taken whole, from one side.');

const kibana: Record<Kind, Algorithm> = {
  whole,
  name: whole,
  query: unmergeable('A query is taken whole, from one side.'),
  prose: lines,
  set,
  labels,
  patterns,
  dataSource,
};

const structural: Record<Kind, Algorithm> = {
  whole,
  name,
  query: queryParts,
  prose,
  // Its items act together, so two replacements for one make a rule that neither side meant.
  set: { ...set, ...keyed(texts) },
  labels: orderedLabels,
  patterns: orderedPatterns,
  dataSource: orderedSource,
};

/** What each strategy counts as no change to a flat key. */
export const SAME_KEY: Readonly<Record<Strategy, typeof sameKey>> = {
  kibana: sameKey,
  structural: isKeyAlike,
};

const structuralOfField = new Map<Field, Algorithm>();

export function algorithmFor(field: Field, strategy: Strategy): Algorithm {
  if (strategy === 'kibana') return kibana[field.kind];
  const algorithm = structuralOfField.get(field) ?? structuralFor(field);
  structuralOfField.set(field, algorithm);
  return algorithm;
}

function structuralFor(field: Field): Algorithm {
  const algorithm = field.items ? keyed(field.items) : structural[field.kind];
  const alike = alikeIn(field);
  return {
    ...algorithm,
    equalFor: () => alike,
    combine(values) {
      if (values.current === undefined || values.target === undefined) {
        return conflict('One side removed what the other edited.');
      }
      const merged = algorithm.combine(values);
      // Two valid changes can add up to a value that Kibana would refuse.
      const faults = merged.kind === 'merged' ? faultsOf(field.schema, merged.value) : [];
      if (faults.length === 0) return merged;
      return conflict(`A merge would be invalid: ${describeFaults(faults)}.`);
    },
  };
}
