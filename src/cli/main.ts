#!/usr/bin/env node
import manifest from '../../package.json' with { type: 'json' };

// Scripts ask for the version often, and it needs none of the commands.
if (process.argv.length === 3 && process.argv[2] === '--version') console.log(manifest.version);
else await import('./run.ts');
