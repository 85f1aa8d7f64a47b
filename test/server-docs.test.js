// The shell examples of the server's pages run as they stand.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { readNdjson, ROOT, scratch } from './support/files.js';
import { ADMIN_PASSWORD, OWN } from './support/serve.js';
import { newStore, startServer } from './support/server.js';

async function runExample(page, cwd, env) {
  const [, script] = /^```sh\n([^]*?)^```/m.exec(readFileSync(join(ROOT, 'docs', page), 'utf8'));
  await promisify(execFile)('sh', ['-ec', script], {
    cwd,
    env: { ...process.env, no_proxy: '*', ...env },
  });
}

test('the example of access makes a space, a user and a key', async () => {
  const { url, api } = await startServer(await newStore('sqlite'));
  await runExample('access.md', scratch(), { URL: url, RULEGRAFT_ADMIN_PASSWORD: ADMIN_PASSWORD });
  expect((await api.in('emea').get(`${OWN}/members`)).body.data).toEqual([
    { username: 'analyst', role: 'editor' },
  ]);
  expect((await api.get(`${OWN}/api_keys`)).body.data).toMatchObject([{ name: 'ci' }]);
});

test('the example of the API upgrades the sample', async () => {
  const { url, api } = await startServer(await newStore('sqlite'));
  const cwd = scratch({
    'rules_export.ndjson': readFileSync(join(ROOT, 'sample/rules_export.ndjson')),
  });
  for (const [name, version] of Object.entries({ 'old.zip': '1.0.0', 'new.zip': '1.1.0' })) {
    await create({ gzip: true, cwd: join(ROOT, 'sample/packages'), file: join(cwd, name) }, [
      version,
    ]);
  }
  const { encoded } = (await api.post(`${OWN}/api_keys`, { name: 'docs' })).body;
  await runExample('api.md', cwd, { URL: url, KEY: encoded });
  expect(readNdjson(cwd, 'upgraded.ndjson').filter(({ revision }) => revision === 1)).toHaveLength(
    12,
  );
});
