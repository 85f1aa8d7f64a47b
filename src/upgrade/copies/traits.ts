// A rule's content as words, so that rules can be told apart without regard to layout.
import { normalKey } from '../../rule/diffable.ts';
import { DRIFTING_KEYS } from '../../rule/fields.ts';
import { isList, isObject, jsonEqual } from '../../rule/json.ts';
import { layoutOf } from '../../rule/layout.ts';
import type { StoredRule } from '../../rule/rule.ts';

const WORD = /[\p{L}\p{N}_]+(?:[.-][\p{L}\p{N}_]+)*/gu;

export function wordsOf(text: unknown): string[] {
  return typeof text === 'string' ? (text.toLowerCase().match(WORD) ?? []) : [];
}

/** How often each word occurs, by flat key. */
export type Traits = ReadonlyMap<string, ReadonlyMap<string, number>>;

/** A copy has a name and a number of its own, and drifting fields differ within one version. */
const NO_EVIDENCE = new Set(['name', 'version', ...DRIFTING_KEYS]);

/** Reads the versions of one rule. They share most of their values, which then share their counts. */
export function traitsReader(): (rule: StoredRule) => Traits {
  const known = new Map<string, { value: unknown; counts: Map<string, number> }[]>();
  function countsOf(key: string, value: unknown): Map<string, number> {
    const seen = known.get(key) ?? [];
    const found = seen.find((entry) => jsonEqual(entry.value, value));
    if (found) return found.counts;
    const counts = countWords(value, new Map());
    known.set(key, [{ value, counts }, ...seen]);
    return counts;
  }
  return (rule) =>
    new Map(
      layoutOf(rule.type)
        .comparedKeys.filter((key) => !NO_EVIDENCE.has(key))
        .map((key) => [key, countsOf(key, normalKey(rule, key))]),
    );
}

function countWords(value: unknown, counts: Map<string, number>): Map<string, number> {
  if (isList(value) || isObject(value)) {
    for (const part of Object.values(value)) countWords(part, counts);
  } else if (value !== undefined && value !== false) {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    for (const word of text.match(/[^\s"'(),:]+/g) ?? [])
      counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}

/** A word that two rules do not have equally often. */
export interface Difference {
  readonly key: string;
  readonly word: string;
  readonly counts: readonly [number, number];
}

export function countOf(traits: Traits, { key, word }: Omit<Difference, 'counts'>): number {
  return traits.get(key)?.get(word) ?? 0;
}

export function differences(a: Traits, b: Traits): Difference[] {
  const found: Difference[] = [];
  for (const [key, words] of a) {
    const others = b.get(key);
    if (others === words) continue;
    for (const [word, count] of words) {
      const other = others?.get(word) ?? 0;
      if (count !== other) found.push({ key, word, counts: [count, other] });
    }
  }
  for (const [key, words] of b) {
    const others = a.get(key);
    if (others === words) continue;
    for (const [word, count] of words) {
      if (!others?.has(word)) found.push({ key, word, counts: [0, count] });
    }
  }
  return found;
}

export function sizeOf(list: readonly Difference[]): number {
  return list.reduce((sum, { counts: [a, b] }) => sum + Math.abs(a - b), 0);
}
