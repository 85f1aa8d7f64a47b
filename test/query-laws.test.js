// Laws that hold for any merge of queries, tried on seeded random ones and judged on events.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as rulegraft from '../src/index.ts';
import { seeded } from './support/arbitraries.js';
import {
  eventsFrom,
  gatesOfText,
  gatesOfTree,
  holds,
  treatment,
  unconcerned,
} from './support/query-events.js';
import { printQuery } from './support/query-print.js';
import { anyTrees } from './support/query-trees.js';

const { checkQuery, mergeQuery } = { ...rulegraft };

const RUNS = seeded(60);
// A merger that always conflicts breaks no law, so each law must meet this many clean merges.
const FLOOR = 13;
// For the laws that only some of the cases put to the test.
const LOW_FLOOR = 6;

const FORMS = [
  { name: 'KQL', language: 'kuery' },
  { name: 'Lucene', language: 'lucene' },
  { name: 'EQL', language: 'eql' },
  { name: 'an EQL sequence', language: 'eql', isStaged: true },
  { name: 'ES|QL', language: 'esql' },
  { name: 'an ES|QL pipeline', language: 'esql', isStaged: true },
  { name: 'dense KQL', language: 'kuery', isDense: true },
  { name: 'dense ES|QL', language: 'esql', isDense: true },
];
const DEBRIS = [
  '',
  '(',
  ')',
  '"',
  '"""',
  '\\',
  '[',
  ']',
  '|',
  ',',
  '/*',
  '//',
  ' not ',
  '\0',
  '\ud83d',
];

describe.each(FORMS)('in $name', (form) => {
  const { language } = form;
  const anyCase = fc.tuple(anyTrees(form), fc.noShrink(fc.nat(1e9))).map(([trees, seed]) => {
    const [base, current, target] = [trees.base, trees.current, trees.target].map(printQuery);
    const versions = { language, base, current, target };
    // A counterexample is shown as its three texts.
    return { trees, versions, seed, [fc.toStringMethod]: () => JSON.stringify(versions, null, 2) };
  });

  /**
   * Tries a law on each clean merge. Counts the merges that put it to the test, which the law says
   * by its answer, and in which both sides changed more than the layout.
   */
  function countMerges(law) {
    let count = 0;
    fc.assert(
      fc.property(anyCase, ({ trees, versions, seed }) => {
        const { clean, merged } = mergeQuery(versions);
        if (!clean) return;
        const gates = gatesOfText(language, merged);
        const isTested = law({ ...trees, versions, merged, gates, events: eventsFrom(seed) });
        const isEdited = [trees.current, trees.target].every((side) => side.footprints.length > 0);
        const areDistinct = new Set([versions.base, versions.current, versions.target]).size === 3;
        if (isTested && isEdited && areDistinct) count++;
      }),
      RUNS,
    );
    return count;
  }

  function expectAlike(gates, expected, events, text) {
    const odd = events.find((event) => treatment(gates, event) !== treatment(expected, event));
    expect(odd && { text, event: odd.facts }).toBeUndefined();
    return events.length > 0;
  }

  test('the evaluator treats a printed query as its tree', () => {
    fc.assert(
      fc.property(anyCase, ({ trees, versions: { current }, seed }) => {
        const [read, tree] = [gatesOfText(language, current), gatesOfTree(trees.current)];
        expect(expectAlike(read, tree, eventsFrom(seed), current)).toBe(true);
      }),
      RUNS,
    );
  });

  test('an untouched side yields the other byte for byte', () => {
    fc.assert(
      fc.property(anyCase, ({ versions }) => {
        const { base, current, target } = versions;
        expect(mergeQuery({ ...versions, current: base }).merged).toBe(target);
        expect(mergeQuery({ ...versions, target: base }).merged).toBe(current);
      }),
      RUNS,
    );
  });

  test('swapping the sides gives the same meaning, when both ways are clean', () => {
    const count = countMerges(({ versions, merged, gates, events }) => {
      const swap = mergeQuery({ ...versions, current: versions.target, target: versions.current });
      if (!swap.clean) return false;
      return expectAlike(gates, gatesOfText(language, swap.merged), events, [merged, swap.merged]);
    });
    expect(count).toBeGreaterThanOrEqual(FLOOR);
  });

  test('an event that the user excluded stays excluded', () => {
    const count = countMerges(({ current, merged, gates, events }) => {
      const exclusion = current.footprints.find(({ excluded }) => excluded);
      if (!exclusion) return false;
      const gate = gates[language === 'esql' ? 0 : exclusion.index];
      const excluded = events.filter((event) => holds(exclusion.excluded, event));
      const back = excluded.find((event) => holds(gate, event));
      expect(back && { merged, event: back.facts }).toBeUndefined();
      return excluded.length > 0;
    });
    expect(count).toBeGreaterThanOrEqual(LOW_FLOOR);
  });

  // `unconcerned` says what it means that a side's edits do not concern an event.
  test('an event that the tuning does not concern is treated as the target treats it', () => {
    const count = countMerges(({ current, target, merged, gates, events }) => {
      return expectAlike(gates, gatesOfTree(target), unconcerned(current, target, events), merged);
    });
    expect(count).toBeGreaterThanOrEqual(FLOOR);
  });

  test("an event that the update does not concern is treated as the user's query treats it", () => {
    const count = countMerges(({ current, target, merged, gates, events }) => {
      return expectAlike(gates, gatesOfTree(current), unconcerned(target, current, events), merged);
    });
    expect(count).toBeGreaterThanOrEqual(FLOOR);
  });

  test('a clean merge passes checkQuery', () => {
    const count = countMerges(({ merged }) => {
      expect({ merged, problems: checkQuery(language, merged) }).toEqual({ merged, problems: [] });
      return true;
    });
    expect(count).toBeGreaterThanOrEqual(FLOOR);
  });

  test('mangled text gets an answer, and a merge of it parses', () => {
    const anyCut = fc.record({
      side: fc.constantFrom('base', 'current', 'target'),
      at: fc.nat(9999),
      length: fc.constantFrom(0, 1, 5, Infinity),
      insert: fc.constantFrom(...DEBRIS),
    });
    fc.assert(
      fc.property(anyCase, fc.array(anyCut, { minLength: 1, maxLength: 3 }), (one, cuts) => {
        const versions = { ...one.versions };
        for (const { side, at, length, insert } of cuts) {
          const [text, from] = [versions[side], at % (versions[side].length + 1)];
          versions[side] = text.slice(0, from) + insert + text.slice(from + length);
        }
        const { clean, merged, explanation } = mergeQuery(versions);
        expect(explanation).not.toBe('');
        const isNew = clean && merged !== versions.current && merged !== versions.target;
        expect(isNew ? checkQuery(language, merged) : []).toEqual([]);
      }),
      RUNS,
    );
  });
});
