import { setTimeout } from 'node:timers/promises';
import type { Answer } from './http.ts';
import { NetworkError } from './network-error.ts';

/** A server that is busy has done nothing, and may stay so for minutes. */
export const TRIES = { busy: 16, faulty: 4 } as const;

export function isBusy({ status }: Answer): boolean {
  return status === 429;
}

export function isFaulty({ status }: Answer): boolean {
  return status >= 502 && status <= 504;
}

/** From a quarter of a second, doubling up to half a minute. */
export function backOff(attempt: number): Promise<void> {
  return setTimeout(Math.min(250 * 2 ** attempt, 30_000) * (0.75 + Math.random() / 2));
}

/** Only for a request that does no harm when it is repeated. */
export async function withRetries(send: () => Promise<Answer>): Promise<Answer> {
  for (let attempt = 0, faults = 0; ; attempt++) {
    const mayRepeat = faults + 1 < TRIES.faulty;
    try {
      const answer = await send();
      if (mayRepeat && isFaulty(answer)) faults++;
      else if (!isBusy(answer) || attempt + 1 >= TRIES.busy) return answer;
    } catch (error) {
      if (!(mayRepeat && error instanceof NetworkError && error.isPassing)) throw error;
      faults++;
    }
    await backOff(attempt);
  }
}
