// Each format of the database is one step from the one before. A released step never changes.
import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { InputError } from '../input-error.ts';
import type { Database } from './database.ts';
import type { Sql } from './tables.ts';

/** Each table has a primary key, without which PostgreSQL's logical replication refuses updates. */
const FORMAT_1 = `
  create table store (
    uuid text not null primary key, format integer not null,
    packages integer not null, largest integer not null);
  create table spaces (
    id text not null primary key, entries integer not null, largest integer not null, body text not null);
  create table history (
    space text not null, entry integer not null, operation text not null,
    rule text not null, rule_key text not null, previous integer,
    detail text not null, said text, body text,
    primary key (space, entry));
  create index history_by_rule on history (rule, entry);
  create index history_by_key on history (rule_key, entry);
  create index history_by_operation on history (operation, entry);
  create table rules (
    space text not null, id text not null primary key, rule_key text not null unique,
    entry integer not null, born integer not null, listing text not null,
    unique (space, entry));
  create table operations (
    space text not null, id text not null primary key,
    first_entry integer not null, entries integer not null, detail text not null,
    unique (space, first_entry));
  create table attachments (
    bundle text not null, key text not null, kind text not null,
    position integer not null, body text not null,
    primary key (bundle, key));
  create table packages (
    id integer primary key, version text, digest text not null unique,
    detail text not null, ecs text not null);
  create table assets (
    rule_key text not null, version text not null, package integer not null,
    digest text not null, listing text,
    primary key (rule_key, version, package));
  create index assets_by_package on assets (package);
  create table asset_bodies (digest text not null primary key, body text not null);
  create table users (name text not null primary key, password text, roles text not null);
  create table api_keys (
    id text not null primary key, hash text not null unique, owner text not null,
    roles text, detail text not null);
  create table tickets (
    hash text not null primary key, kind text not null, owner text not null, expires text not null);
  create table sign_in_failures (key text not null primary key, count integer not null, expires text not null)`;

const MIGRATIONS: readonly ((db: Sql, database: Database) => Promise<void>)[] = [
  async (db, { textType }) => {
    for (const statement of FORMAT_1.replaceAll(' text', ` ${textType}`).split(';'))
      await sql.raw(statement).execute(db);
    await db
      .insertInto('store')
      .values({ format: 1, uuid: randomUUID(), packages: 0, largest: 0 })
      .execute();
    const body = JSON.stringify({ id: 'default', name: 'Default', _reserved: true });
    await db.insertInto('spaces').values({ id: 'default', entries: 0, largest: 0, body }).execute();
  },
];

export const FORMAT = MIGRATIONS.length;

/** 0 for a database that has nothing in it. One that we cannot read is refused. */
export async function formatOf(database: Database, db: Sql = database.reader): Promise<number> {
  const { name: file } = database;
  const tables = await database.tableNames(db);
  if (tables.length === 0) return 0;
  const row = tables.includes('store')
    ? await db.selectFrom('store').selectAll().executeTakeFirst()
    : undefined;
  if (typeof row?.format !== 'number' || typeof row.uuid !== 'string') {
    throw new InputError({
      code: 'wrong-kind',
      file,
      reason: "This database has tables, but they are not rulegraft's.",
      remedy: 'Give rulegraft a database, or a PostgreSQL schema, of its own.',
    });
  }
  if (row.format <= FORMAT) return row.format;
  throw new InputError({
    code: 'wrong-kind',
    file,
    reason: `A newer rulegraft wrote this database, in format ${row.format}. This one reads up to format ${FORMAT}, and has changed nothing.`,
    remedy: 'Run the newer release, or restore a backup from before it.',
  });
}

/** All steps are one transaction, and of several instances that start together one takes them. */
export async function migrate(database: Database): Promise<void> {
  const found = await formatOf(database);
  await database.prepare();
  if (found === FORMAT) return;
  await database.transaction(async (db) => {
    await database.lockSchema(db);
    for (const step of MIGRATIONS.slice(await formatOf(database, db))) await step(db, database);
    await db.updateTable('store').set({ format: FORMAT }).execute();
  });
}
