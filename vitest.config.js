import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{src,test}/**/*.test.js'],
    // A guard against hangs, not a measure of speed: that is `npm run bench`.
    testTimeout: 60_000,
  },
});
