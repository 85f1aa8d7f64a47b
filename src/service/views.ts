// The listings of a space's rules, kept in memory and brought up to date by what its history added.
// Filters and sorts run on these, so they mean the same on both databases.
import { LRUCache } from 'lru-cache';
import { deletedAfter, listedAfter, type Listed } from '../store/rules.ts';
import type { SpaceState } from '../store/spaces.ts';
import type { Sql } from '../store/tables.ts';
import { pace, Turns } from './pace.ts';

const MAX_RULES = 60_000;
const PAGE = 500;

/** A space at one moment. It never changes, so what is worked out from it can stay with it. */
export class View {
  readonly entries: number;
  /** In the order in which they were created. */
  readonly rules: readonly Listed[];
  readonly #derived = new LRUCache<string, object>({ max: 16 });

  constructor(entries: number, rules: readonly Listed[]) {
    this.entries = entries;
    this.rules = rules;
  }

  derive<T extends object>(key: string, work: () => T): T {
    const value = (this.#derived.get(key) as T | undefined) ?? work();
    this.#derived.set(key, value);
    return value;
  }

  /** The same for work that waits. A failure is not kept. */
  async deriveLater<T extends object>(key: string, work: () => Promise<T>): Promise<T> {
    const value = (this.#derived.get(key) as T | undefined) ?? (await work());
    this.#derived.set(key, value);
    return value;
  }
}

export class Views {
  readonly #db: Sql;
  readonly #turns = new Turns();
  readonly #views = new LRUCache<string, View>({
    maxSize: MAX_RULES,
    sizeCalculation: ({ rules }) => Math.min(rules.length + 1, MAX_RULES),
  });

  constructor(db: Sql) {
    this.#db = db;
  }

  /** It holds at least all that was written when `space` was read. */
  of(space: Pick<SpaceState, 'id' | 'entries'>): Promise<View> {
    const isFresh = (view: View | undefined): view is View => view?.entries === space.entries;
    const known = this.#views.get(space.id);
    if (isFresh(known)) return Promise.resolve(known);
    return this.#turns.take(space.id, async () => {
      const old = this.#views.get(space.id);
      if (old && old.entries >= space.entries) return old;
      const view = await this.#read(space, old);
      this.#views.set(space.id, view);
      return view;
    });
  }

  /** What is written meanwhile may show already, and is read again next time. */
  async #read(
    { id, entries }: Pick<SpaceState, 'id' | 'entries'>,
    old: View | undefined,
  ): Promise<View> {
    const rules = new Map(old?.rules.map((rule) => [rule.id, rule]));
    for (let after = old?.entries ?? 0; ; await pace()) {
      const page = await listedAfter(this.#db, id, after, PAGE);
      for (const rule of page) rules.set(rule.id, rule);
      after = page.at(-1)?.entry ?? after;
      if (page.length < PAGE) break;
    }
    for (const { rule, entry } of await deletedAfter(this.#db, id, old?.entries ?? entries)) {
      if ((rules.get(rule)?.entry ?? Infinity) < entry) rules.delete(rule);
    }
    return new View(
      entries,
      [...rules.values()].sort((a, b) => a.born - b.born),
    );
  }
}
