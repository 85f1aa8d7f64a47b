import { availableParallelism } from 'node:os';
import { lezer } from '@lezer/generator/rollup';
import { defineConfig } from 'vitest/config';
import { findChromium } from './test/support/programs.js';

export default defineConfig({
  plugins: [lezer()],
  test: {
    include: ['{src,test}/**/*.test.js'],
    exclude: findChromium() ? [] : ['test/web/**'],
    // Loading the source anew for each file would be a tenth of the run.
    isolate: false,
    // A guard against hangs, not a measure of speed: that is `npm run bench`.
    testTimeout: 60_000,
    // The server's tests spend much of their time waiting for other processes.
    maxWorkers: Math.max(4, availableParallelism() - 1),
    hookTimeout: 60_000,
    globalSetup: 'test/support/global-setup.js',
  },
});
