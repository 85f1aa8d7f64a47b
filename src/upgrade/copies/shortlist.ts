// Finds the few vendor rules that each custom rule may have been copied from. The custom rules are
// indexed and the vendor's stream past, so the cost grows with the sum of the two, not the product.
import { listOf } from '../../rule/json.ts';
import type { Rule, StoredRule } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { withoutSuffix } from './duplication.ts';

const CANDIDATES = 4;

/** Passages that a copy often still has whole: its name, sentences, links and lines of query. */
function passagesOf(rule: StoredRule): Map<string, number> {
  const passages = new Map<string, number>();
  function add(text: unknown, weight: number, separator?: RegExp): void {
    if (typeof text !== 'string') return;
    const pieces: string[] = [];
    for (const piece of separator ? text.split(separator) : [text]) {
      const trimmed = piece.trim();
      if (trimmed.length >= 12) pieces.push(trimmed);
    }
    for (const piece of pieces) passages.set(piece, weight / pieces.length);
  }
  add(withoutSuffix(rule.name), 2);
  add(String(rule.description).replace(/\s\s+|\n/g, ' '), 3, /[.,](?:\s|$)/);
  add(rule.query, 3, /\n| and | or /);
  for (const key of ['references', 'false_positives', 'machine_learning_job_id']) {
    const items = listOf(rule[key]);
    for (const item of items) add(item, 1 / items.length);
  }
  return passages;
}

interface Entry {
  readonly rule: Rule;
  /** By the vendor's rule_id. */
  readonly scores: Map<string, number>;
}

/** Less than a whole passage of any weight. */
const LEAST_SCORE = 0.9;

export class Shortlist {
  readonly #entries: Entry[];
  readonly #holders = new Map<string, { entry: Entry; weight: number }[]>();
  readonly #seen = new Set<string>();

  constructor(customRules: readonly Rule[]) {
    this.#entries = customRules.map((rule) => ({ rule, scores: new Map() }));
    for (const entry of this.#entries) {
      for (const [passage, weight] of passagesOf(storedForm(entry.rule))) {
        const holders = this.#holders.get(passage) ?? [];
        holders.push({ entry, weight });
        this.#holders.set(passage, holders);
      }
    }
  }

  /** Whether showing it this version could change anything. */
  wants(ruleId: string, version: number): boolean {
    return this.#entries.length > 0 && !this.#seen.has(`${version} ${ruleId}`);
  }

  show(vendor: StoredRule): void {
    const { rule_id = '', version } = vendor;
    if (!this.wants(rule_id, version)) return;
    this.#seen.add(`${version} ${rule_id}`);
    const sums = new Map<Entry, number>();
    for (const [passage, share] of passagesOf(vendor)) {
      for (const { entry, weight } of this.#holders.get(passage) ?? []) {
        sums.set(entry, (sums.get(entry) ?? 0) + (weight + share) / 2);
      }
    }
    for (const [{ scores }, sum] of sums) {
      if (sum >= Math.max(LEAST_SCORE, scores.get(rule_id) ?? 0)) scores.set(rule_id, sum);
    }
  }

  /** Each custom rule, with the `rule_id`s of its candidates. */
  results(): Map<Rule, string[]> {
    return new Map(
      this.#entries.map(({ rule, scores }) => {
        const ranked = [...scores].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
        const floor = (ranked[0]?.[1] ?? 0) / 2;
        const near = ranked.filter(([, score]) => score >= floor).slice(0, CANDIDATES);
        return [rule, near.map(([ruleId]) => ruleId)];
      }),
    );
  }
}
