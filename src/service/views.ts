// The listings of a space's rules, kept in memory and brought up to date by what its history added.
// Filters and sorts run on these, so they mean the same on both databases.
import { LRUCache } from 'lru-cache';
import { deletedAfter, listedAfter, type Listed } from '../store/rules.ts';
import type { SpaceState } from '../store/spaces.ts';
import type { Sql } from '../store/tables.ts';
import { Memo } from './memo.ts';
import { pace } from './pace.ts';
import { Turns } from './turns.ts';

const MAX_LISTINGS = 60_000;
const PAGE = 500;

/** A space at one moment. It never changes, so what is worked out from it can stay with it. */
export interface View {
  readonly entries: number;
  /** In the order in which they were created. */
  readonly rules: readonly Listed[];
  /** The few things that most requests need. */
  readonly facts: Memo;
  /** What one filter or order gave. These come and go, and must not push out the facts. */
  readonly answers: Memo;
}

export class Views {
  readonly #db: Sql;
  readonly #turns = new Turns();
  readonly #views = new LRUCache<string, View>({
    maxSize: MAX_LISTINGS,
    sizeCalculation: ({ rules }) => Math.min(rules.length + 1, MAX_LISTINGS),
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
    const byAge = [...rules.values()].sort((a, b) => a.born - b.born);
    return { entries, rules: byAge, facts: new Memo(8), answers: new Memo(16) };
  }
}
