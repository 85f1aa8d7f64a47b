/**
 * Ends a merge from deep within it. It never leaves this folder: `mergeQuery` returns its message
 * as the explanation of a conflict.
 */
export class Clash extends Error {}

/** Bounds the work of one merge by steps, so that a result never depends on the clock. */
export class Budget {
  #left = 3_000_000;

  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0) throw new Clash('The changes are too many and too alike to match up.');
  }
}
