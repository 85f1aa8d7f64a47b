import { ADMIN_PASSWORD, basic } from '../test/support/serve.js';
import { median } from './timing.js';

/** Milliseconds until the last byte. Nothing is parsed, which would hold up the other requests here. */
export async function timed(url, body) {
  const headers = { ...basic('admin', ADMIN_PASSWORD), 'kbn-xsrf': 'true' };
  const start = performance.now();
  const response = await fetch(url, {
    headers,
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
  await response.body.pipeTo(new WritableStream());
  if (response.status !== 200) throw new Error(`${url} answered ${response.status}.`);
  return performance.now() - start;
}

export async function medianOf(count, request) {
  const times = [];
  for (let i = 0; i < count; i++) times.push(await request(i));
  return median(times);
}

export const UPGRADE_ALL = { mode: 'ALL_RULES', on_conflict: 'UPGRADE_LOSSLESS' };
