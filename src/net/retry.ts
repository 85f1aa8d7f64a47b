import { setTimeout } from 'node:timers/promises';
import type { Answer } from './http.ts';
import { NetworkError } from './network-error.ts';

/** A server that is busy has done nothing, and may stay so for minutes. */
const BUSY = { status: 429, tries: 16 };
const FAULTY = { statuses: [502, 503, 504], tries: 4 };

export function isFaulty({ status }: Answer): boolean {
  return FAULTY.statuses.includes(status);
}

/** From a quarter of a second, doubling up to half a minute. */
export function backOff(attempt: number): Promise<void> {
  return setTimeout(Math.min(250 * 2 ** attempt, 30_000) * (0.75 + Math.random() / 2));
}

/** A write is repeated only when the server was busy, since after any other failure it may have happened. */
export async function withRetries(
  kind: 'read' | 'write',
  send: () => Promise<Answer>,
  onWait?: () => void,
): Promise<Answer> {
  for (let attempt = 0, faults = 0; ; attempt++) {
    const mayRepeat = kind === 'read' && faults + 1 < FAULTY.tries;
    try {
      const answer = await send();
      if (answer.status === BUSY.status && attempt + 1 < BUSY.tries) onWait?.();
      else if (mayRepeat && isFaulty(answer)) faults++;
      else return answer;
    } catch (error) {
      if (!(mayRepeat && error instanceof NetworkError && error.isPassing)) throw error;
      faults++;
    }
    await backOff(attempt);
  }
}
