import { bodiesAtOnce } from '../store/tables.ts';
import type { Call } from './service.ts';

/** The most rules that one request finds, changes, exports or imports. */
export const MAX_RULES = 50_000;

/**
 * How many whole rules a request holds at a time, and a transaction writes. Enough that statements
 * and commits cost little, and so few that other writers hardly wait.
 */
export function batchSize({ space }: Call): number {
  return bodiesAtOnce(space, 50);
}
