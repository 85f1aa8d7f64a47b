// Reaches a store behind the server's back.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { ROOT } from '../support/files.js';
import { sql } from '../support/postgres.js';
import { until } from '../support/serve.js';

const SQLITE = `
  const [path, ...texts] = process.argv.slice(1);
  const db = new (require('libsql'))(path);
  db.exec('pragma busy_timeout = 10000');
  const rowsOf = (text) => (/^select/.test(text) ? db.prepare(text).all() : (db.exec(text), []));
  console.log(JSON.stringify(texts.map(rowsOf)));`;

export function databaseFile({ folder }) {
  return join(folder, 'rulegraft.db');
}

/** SQLite is opened in a process of its own, since libsql lets go of a file only as that ends. */
async function queries(store, texts) {
  if (store.url) return Promise.all(texts.map((text) => sql(store.url, text)));
  const args = ['-e', SQLITE, databaseFile(store), ...texts];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  if (stderr) throw new Error(stderr);
  return JSON.parse(stdout);
}

export async function query(store, text) {
  return (await queries(store, [text]))[0];
}

export async function countRows(store, table) {
  return Number((await query(store, `select count(*) as n from ${table}`))[0].n);
}

/** Every row of every table. */
export async function dump(store) {
  const tables = await query(
    store,
    store.url
      ? "select tablename as name from pg_tables where schemaname = 'public' order by 1"
      : "select name from sqlite_master where type = 'table' order by 1",
  );
  const rows = await queries(
    store,
    tables.map(({ name }) => `select * from ${name}`),
  );
  return Object.fromEntries(tables.map(({ name }, index) => [name, rows[index]]));
}

/**
 * Holds up the transaction that inserts such a row, so that a test need not race it. On SQLite that
 * takes the whole process, which must be killed before `release`, and `reached` cannot tell.
 */
export async function stall(store, table, condition) {
  const trigger = `create trigger stall before insert on ${table} for each row when (${condition})`;
  if (!store.url) {
    const numbers =
      'with recursive n(i) as (select 1 union all select i + 1 from n limit 1000000000)';
    await query(store, `${trigger} begin select count(*) from (${numbers} select i from n); end`);
    return { reached: async () => {}, release: () => query(store, 'drop trigger stall') };
  }
  const holder = new pg.Client(store.url).on('error', () => {});
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query(`
    select pg_advisory_lock(1);
    create function stall() returns trigger language plpgsql
      as 'begin perform pg_advisory_xact_lock_shared(1); return new; end';
    ${trigger} execute function stall()`);
  return { reached: () => waitingWriters(store, 1), release: () => holder.end() };
}

export const WAITING =
  "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";

/** Resolves once this many of PostgreSQL's connections wait for a lock. */
export function waitingWriters(store, count) {
  return until(async () => (await countRows(store, WAITING)) >= count);
}
