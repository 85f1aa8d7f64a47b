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
