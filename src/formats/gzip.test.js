import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { gunzip } from './gzip.ts';

const part = gzipSync(Buffer.alloc(1000));

test('inflates up to the limit', () => {
  expect(gunzip(part, 'a.gz', 1000)).toHaveLength(1000);
});

test.each([
  ['that states its size', part],
  ['whose last member hides its size', Buffer.concat([part, gzipSync('x')])],
])('refuses a file over the limit %s', (_what, bytes) => {
  expect(() => gunzip(bytes, 'a.gz', 999)).toThrow(
    /a.gz: The file inflates to more than the limit/,
  );
});
