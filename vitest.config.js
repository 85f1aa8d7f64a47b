import { availableParallelism } from 'node:os';
import { lezer } from '@lezer/generator/rollup';
import { defineConfig } from 'vitest/config';
import { findChromium } from './test/support/programs.js';

/**
 * Files share a process, since loading the source anew for each is slow. The first of these replaces
 * a module. The others reserve so much memory that their process could start no other.
 */
const ISOLATED = [
  'src/merge/query-text.test.js',
  'src/formats/{gzip,open-package,read-rules,write-rules}.test.js',
  'test/{cli,mangled}.test.js',
  'test/server/{limits,odd-input}.test.js',
];

// A guard against hangs, not a measure of speed: that is `npm run bench`.
const timeouts = { testTimeout: 60_000, hookTimeout: 60_000 };

function project(name, test) {
  return { plugins: [lezer()], test: { name, ...timeouts, ...test } };
}

export default defineConfig({
  test: {
    // The server's tests spend much of their time waiting for other processes.
    maxWorkers: Math.max(4, availableParallelism() - 1),
    globalSetup: 'test/support/global-setup.js',
    projects: [
      project('shared', {
        include: ['{src,test}/**/*.test.js'],
        exclude: [...ISOLATED, ...(findChromium() ? [] : ['test/web/**'])],
        isolate: false,
      }),
      project('isolated', { include: ISOLATED }),
    ],
  },
});
