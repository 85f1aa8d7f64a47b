// Servers on new stores of both kinds, with the corpus loaded into them.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { newDatabase, startPostgres } from '../test/support/postgres.js';
import { ok, serve } from '../test/support/serve.js';
import { estatePath, packagePath } from './folder.js';

/** Yields each kind's name, and a function that starts a server on an empty store of that kind. */
export async function* eachDatabase(scratch) {
  const postgres = await startPostgres({ isDurable: true });
  const stores = {
    SQLite: () => ['--data', mkdtempSync(join(scratch, 'data-'))],
    PostgreSQL: async () => ['--database-url', await newDatabase(postgres.url)],
  };
  const servers = [];
  try {
    for (const [kind, newStore] of Object.entries(stores)) {
      const start = async (options) => {
        servers.push(await serve(await newStore(), options));
        return servers.at(-1);
      };
      yield { kind, start };
    }
  } finally {
    for (const server of servers) await server.stop();
    await postgres.remove();
  }
}

export async function succeeded(request) {
  const body = await ok(request);
  if (body?.errors?.length > 0) throw new Error(JSON.stringify(body.errors).slice(0, 1000));
  return body;
}

/** Each step is the version of a package, `estate`, or the objects of an export. */
export async function load(api, folder, steps) {
  for (const step of steps) {
    if (step === 'estate')
      await succeeded(api.import(gunzipSync(readFileSync(estatePath(folder)))));
    else if (Array.isArray(step)) await succeeded(api.import(step));
    else await succeeded(api.upload(readFileSync(packagePath(folder, step))));
  }
}
