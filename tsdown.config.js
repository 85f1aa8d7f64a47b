import { lezer } from '@lezer/generator/rollup';
import { defineConfig } from 'tsdown';
import { licences } from './scripts/licences.js';
import { sharedShapes } from './scripts/shared-shapes.js';

// Loading these file by file would be most of a command's time. What faces the network or opens an
// archive stays outside, so that its patches reach users without a new build.
const BUNDLED =
  /^(?:@lezer\/\w+|commander|diff|env-paths|jsonc-parser|kysely|lru-cache|semver|smol-toml|toml-eslint-parser|yaml|zod)(?:\/|$)/;

export default defineConfig({
  entry: { index: 'src/index.ts', cli: 'src/cli/main.ts' },
  target: 'node20',
  fixedExtension: false,
  dts: true,
  deps: { alwaysBundle: [BUNDLED], onlyBundle: false },
  // The CommonJS build of this one loads its parts in a way that no bundler can follow.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  outputOptions: { comments: false },
  plugins: [lezer(), licences(), sharedShapes()],
});
