import { LRUCache } from 'lru-cache';

/** Keeps the results that were last asked for. A key must fix its result, and that result's type. */
export class Memo {
  readonly #results: LRUCache<string, object, () => object>;

  constructor(max: number) {
    this.#results = new LRUCache({ max, memoMethod: (_key, _old, { context }) => context() });
  }

  of<T extends object>(key: string, work: () => T): T {
    return this.#results.memo(key, { context: work }) as T;
  }

  /** The same for work that waits. Those who ask meanwhile share it, and a failure is not kept. */
  later<T>(key: string, work: () => Promise<T>): Promise<T> {
    return this.of(key, () =>
      work().catch((error: unknown) => {
        this.#results.delete(key);
        throw error;
      }),
    );
  }
}
