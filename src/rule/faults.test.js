import { expect, test } from 'vitest';
import * as z from 'zod';
import { describeFaults, faultsOf } from './faults.ts';

test.each([
  [z.string().min(1), '', 'must not be empty'],
  [z.string().min(8), 'short', 'must have at least 8 characters'],
  [z.string().max(3), 'long', 'must have at most 3 characters'],
  [z.array(z.string()).max(1), ['a', 'b'], 'must have at most 1 item'],
])('a bound is named: %#', (schema, value, words) => {
  expect(describeFaults(faultsOf(schema, value))).toBe(words);
});
