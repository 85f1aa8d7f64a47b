// When its heap is full, Node.js aborts with a native stack trace. This stops just before, and says why.
import { getHeapStatistics } from 'node:v8';
import { InputError } from '../input-error.ts';
import { MIB } from './limits.ts';

/** The part of the heap's limit that holds only short-lived values. */
const YOUNG_BYTES = 48 * MIB;
/** Above this share the collector runs almost without pause. */
const USABLE = 0.85;

/** Gives a check to call after each step of long work. It fails if the largest step so far would not fit again. */
export function memoryGuard(file: string): () => void {
  let last = getHeapStatistics().used_heap_size;
  let largestStep = 0;
  return () => {
    const { used_heap_size: used, heap_size_limit: whole } = getHeapStatistics();
    largestStep = Math.max(largestStep, used - last);
    last = used;
    const limit = whole - YOUNG_BYTES;
    if (used + largestStep <= USABLE * limit) return;
    const megabytes = Math.round(limit / MIB);
    throw new InputError({
      code: 'too-large',
      file,
      reason: `It needs more memory than the ${megabytes} MB that Node.js may use.`,
      remedy: `Allow more, as with NODE_OPTIONS=--max-old-space-size=${4 * megabytes}, or work on the rules in parts.`,
    });
  };
}
