import { Kysely, PostgresDialect, sql, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { InputError } from '../input-error.ts';
import { Unavailable, type Database, type Trouble } from './database.ts';
import type { Sql, Tables } from './tables.ts';

/** Any number that other programs are unlikely to lock. */
const SCHEMA_LOCK = 0x72_75_6c_65;

/** The codes and classes of error that tell of the server's state, not of the statement. */
const TROUBLES: readonly (readonly [RegExp, Trouble])[] = [
  [/^53100/, 'full'],
  [/^(?:25006|42501)/, 'read-only'],
  [/^(?:08|25P0[34]|28|3D|3F|40|53|55P03|57|58|XX00[12])/, 'away'],
];

function classified(cause: unknown): unknown {
  if (cause instanceof pg.DatabaseError) {
    const [, trouble] = TROUBLES.find(([codes]) => codes.test(cause.code ?? '')) ?? [];
    return trouble ? new Unavailable(cause.message, trouble, { cause }) : cause;
  }
  // A host with several addresses fails with one error for each.
  const [first] = cause instanceof AggregateError ? (cause.errors as unknown[]) : [cause];
  return new Unavailable(first instanceof Error ? first.message : String(first), 'away', { cause });
}

/** A connection that has failed is closed, never handed out again. */
function guardedClient(client: pg.PoolClient): PostgresPoolClient {
  let failure: Unavailable | undefined;
  async function query(text: string, parameters: readonly unknown[]): Promise<pg.QueryResult> {
    if (failure) throw failure;
    try {
      return await client.query(text, [...parameters]);
    } catch (cause) {
      const error = classified(cause);
      if (error instanceof Unavailable) failure = error;
      throw error;
    }
  }
  return { query, release: () => client.release(failure) } as unknown as PostgresPoolClient;
}

function connect(connectionString: string, max: number): Sql {
  const pool = new pg.Pool({
    connectionString,
    max,
    idleTimeoutMillis: 60_000,
    application_name: 'rulegraft',
    connectionTimeoutMillis: 10_000,
    query_timeout: 60_000,
    keepAlive: true,
  });
  // Without listeners, a connection that breaks between two statements would end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  const guarded: PostgresPool = {
    async connect() {
      try {
        return guardedClient(await pool.connect());
      } catch (cause) {
        throw classified(cause);
      }
    },
    end: () => pool.end(),
  };
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: guarded }) });
}

/** An unescaped sign in the password moves the rest of it to where it would be shown. */
function isWellEscaped({ username, password, pathname, search, hash }: URL): boolean {
  if (`${pathname || search}${hash}`.includes('@')) return false;
  try {
    decodeURIComponent(`${username}:${password}${pathname}`);
    return true;
  } catch {
    return false;
  }
}

function nameOf(url: string): string {
  const parsed = URL.parse(url);
  if (parsed && /^postgres(?:ql)?:$/.test(parsed.protocol) && isWellEscaped(parsed)) {
    return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  }
  throw new InputError({
    code: 'invalid',
    reason: 'The database URL is not that of a PostgreSQL database.',
    remedy:
      'Write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with signs such as #, / and % in the password percent-encoded.',
  });
}

async function refuseNarrowEncoding(db: Sql, file: string): Promise<void> {
  const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(db);
  const encoding = rows[0]?.server_encoding;
  if (encoding === 'UTF8' || encoding === 'SQL_ASCII') return;
  throw new InputError({
    code: 'encoding',
    file,
    reason: `The database's encoding is ${encoding}, which cannot hold every rule.`,
    remedy: "Create the database with ENCODING 'UTF8'.",
  });
}

/** It came with PostgreSQL 14, and a build may leave it out. */
async function hasLz4(db: Sql): Promise<boolean> {
  const query = sql`select 1 from pg_settings where name = 'default_toast_compression' and 'lz4' = any(enumvals)`;
  return (await query.execute(db)).rows.length > 0;
}

export function openPostgres(url: string): Database {
  const name = nameOf(url);
  // Writers wait for locks, so they have a pool of their own.
  const [reader, writer] = [connect(url, 8), connect(url, 8)];
  // An instance that has frozen must not hold its locks for good.
  const settings = ["set local idle_in_transaction_session_timeout = '50s'"];
  return {
    name,
    textType: 'text collate "C"',
    reader,
    transaction: (work) =>
      writer
        .transaction()
        .setIsolationLevel('read committed')
        .execute(async (db) => {
          await sql.raw(settings.join(';')).execute(db);
          return work(db);
        }),
    snapshot: (work) => reader.transaction().setIsolationLevel('repeatable read').execute(work),
    async tableNames(db) {
      const query = sql<{
        name: string;
      }>`select tablename as name from pg_tables where schemaname = current_schema()`;
      return (await query.execute(db)).rows.map((row) => row.name);
    },
    async prepare() {
      await refuseNarrowEncoding(reader, name);
      // Compressing rules in the default way is much of PostgreSQL's work in a bulk write.
      if (await hasLz4(reader)) settings.push("set local default_toast_compression = 'lz4'");
    },
    async lockSchema(db) {
      await sql`select pg_advisory_xact_lock(${SCHEMA_LOCK})`.execute(db);
    },
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
}
