// Builds the web app into dist/web, where the server looks for it.
import { lezer } from '@lezer/generator/rollup';
import { defineConfig } from 'vite';

export default defineConfig({
  root: 'web',
  plugins: [lezer()],
  html: { cspNonce: 'NONCE_OF_THE_REQUEST' },
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    license: { fileName: 'assets/licences.txt' },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      // Libraries mark their modules "use client", which means nothing without a rendering server.
      onwarn: (warning, warn) => warning.code !== 'MODULE_LEVEL_DIRECTIVE' && warn(warning),
    },
  },
});
