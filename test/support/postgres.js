// A real PostgreSQL on loopback, with data of its own.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import { findPostgres, missing } from './programs.js';

const PASSWORD = 'pg-secret-word';
const NOBODY = 65_534;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function sql(url, text) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  try {
    await client.connect();
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** `isDurable` leaves PostgreSQL's syncing to disk on, for measuring. */
export async function startPostgres({ isDurable = false } = {}) {
  const bin = findPostgres();
  if (!bin) throw new Error(missing('PostgreSQL'));
  const folder = mkdtempSync(join(tmpdir(), 'rulegraft-postgres-'));
  // PostgreSQL does not run as root, so another user may have to reach the folder.
  chmodSync(folder, 0o755);
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  mkdirSync(data, { mode: 0o700 });
  writeFileSync(passwordFile, PASSWORD);
  chmodSync(passwordFile, 0o644);
  if (user.uid) chownSync(data, NOBODY, NOBODY);
  const flags = ['-D', data, '-U', 'postgres', '-E', 'UTF8', '-A', 'password', '--no-sync'];
  const init = spawnSync(join(bin, 'initdb'), [...flags, `--pwfile=${passwordFile}`], options);
  if (init.status !== 0) throw new Error(`initdb failed: ${String(init.error ?? init.stderr)}`);

  const port = await freePort();
  const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`;
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', `fsync=${isDurable}`];
  let server;
  const postgres = {
    url,
    async start() {
      const args = [
        '-D',
        data,
        '-p',
        String(port),
        ...settings.flatMap((setting) => ['-c', setting]),
      ];
      server = spawn(join(bin, 'postgres'), args, { ...options, stdio: 'ignore' });
      for (;;) {
        if (await sql(url, 'select 1').catch(() => false)) return;
        if (server.exitCode !== null) throw new Error(`PostgreSQL exited with ${server.exitCode}.`);
        await setTimeout(50);
      }
    },
    /** SIGQUIT is PostgreSQL's immediate shutdown: no connection gets a goodbye. */
    async stop() {
      if (server.exitCode === null && server.kill('SIGQUIT')) await once(server, 'exit');
    },
    async remove() {
      await postgres.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await postgres.start();
  return postgres;
}

/** Creates an empty database on the server of that URL, and returns its own URL. */
export async function newDatabase(serverUrl) {
  const name = `rulegraft_test_${randomUUID().replaceAll('-', '')}`;
  await sql(serverUrl, `create database ${name}`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

export async function dropDatabase(serverUrl, url) {
  await sql(serverUrl, `drop database ${new URL(url).pathname.slice(1)} with (force)`);
}
