// What a query field asks of mergeQuery, and makes of its answer.
import { beforeEach, expect, test, vi } from 'vitest';
import { CONFLICT, MERGED, upgradeOf } from '../../test/support/upgrade.js';
import { mergeQuery } from '../query/merge-query.ts';

vi.mock('../query/merge-query.ts', () => ({ mergeQuery: vi.fn() }));
beforeEach(() => {
  mergeQuery.mockReset();
});

const filters = [{ exists: { field: 'host' } }];
const versions = {
  base: { type: 'eql', query: 'old' },
  current: { query: 'mine', filters },
  target: { query: 'theirs' },
};

test('a clean merge is written, with its explanation and warnings', () => {
  mergeQuery.mockReturnValue({
    clean: true,
    merged: 'both',
    explanation: 'Kept it.',
    warnings: ['Look.'],
  });
  const { fields, rule, overwritten } = upgradeOf(versions);
  expect(mergeQuery).toHaveBeenCalledExactlyOnceWith({
    language: 'eql',
    base: 'old',
    current: 'mine',
    target: 'theirs',
  });
  expect(fields.eql_query).toMatchObject({
    ...MERGED,
    explanation: 'Kept it. Kept your addition of the filter `host: *`.',
    warnings: ['Look.'],
  });
  expect([rule.query, rule.filters, overwritten]).toEqual(['both', filters, []]);
});

test("a conflict is the field's, with its reason", () => {
  mergeQuery.mockReturnValue({ clean: false, explanation: 'Two ports.' });
  expect(upgradeOf(versions).fields.eql_query).toMatchObject({
    ...CONFLICT,
    explanation: expect.stringMatching(/Two ports\.$/),
  });
});

test('a text that only one side changed is not parsed', () => {
  expect(upgradeOf({ ...versions, current: { filters } }).rule.query).toBe('theirs');
  expect(mergeQuery).not.toHaveBeenCalled();
});
