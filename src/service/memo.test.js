import { expect, test, vi } from 'vitest';
import { Memo } from './memo.ts';

test('keeps the results that were last asked for', () => {
  const [memo, work] = [new Memo(2), vi.fn(() => ({}))];
  const first = memo.of('a', work);
  for (const key of ['b', 'a', 'c']) memo.of(key, work);

  expect(memo.of('a', work)).toBe(first);
  expect(work).toHaveBeenCalledTimes(3);
  memo.of('b', work);
  expect(work).toHaveBeenCalledTimes(4);
});

test('shares work that is under way, and does not keep its failure', async () => {
  const memo = new Memo(2);
  const work = vi.fn().mockRejectedValueOnce(new Error('away')).mockResolvedValue(7);
  const both = await Promise.allSettled([memo.later('a', work), memo.later('a', work)]);

  expect(both.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect([await memo.later('a', work), await memo.later('a', work)]).toEqual([7, 7]);
  expect(work).toHaveBeenCalledTimes(2);
});
