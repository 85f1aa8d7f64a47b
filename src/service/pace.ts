import { setImmediate, setTimeout } from 'node:timers/promises';

/** How long one piece of work may keep other requests waiting. */
const SLICE_MS = 4;

let since = performance.now();

/** Long work calls this between its steps, so that other requests are served meanwhile. */
export async function pace(): Promise<void> {
  const slice = performance.now() - since;
  if (slice < SLICE_MS) return;
  // A request to PostgreSQL takes several turns, and should not wait for a long step in each.
  await (slice > 4 * SLICE_MS ? setTimeout(SLICE_MS) : setImmediate());
  since = performance.now();
}

/** Runs work of one key in turns, in the order of its arrival. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  async take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const mine = (this.#last.get(key) ?? Promise.resolve()).then(work, work);
    this.#last.set(key, mine);
    try {
      return await mine;
    } finally {
      if (this.#last.get(key) === mine) this.#last.delete(key);
    }
  }
}
