import { closeSync, openSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Kysely, sql, SqliteDialect, type SqliteDatabase, type SqliteStatement } from 'kysely';
import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';
import { asInputError } from '../formats/system-error.ts';
import { Unavailable, type Database, type Trouble } from './database.ts';
import type { Sql, Tables } from './tables.ts';

const BUSY = 5;

/** SQLite's result codes that tell of the file's state, not of the statement. */
const TROUBLES: Readonly<Record<number, Trouble>> = {
  3: 'read-only', // PERM
  [BUSY]: 'away',
  6: 'away', // LOCKED
  7: 'away', // NOMEM
  8: 'read-only', // READONLY
  10: 'away', // IOERR
  11: 'away', // CORRUPT
  13: 'full', // FULL
  14: 'away', // CANTOPEN
  15: 'away', // PROTOCOL
  26: 'away', // NOTADB
};

/** libsql has no name for some extended codes. The lowest byte of each is its primary code. */
function resultCodeOf(error: unknown): number {
  return error instanceof Libsql.SqliteError ? (error.rawCode ?? 0) & 0xff : 0;
}

/** How long to wait for another process that is writing. */
const BUSY_MS = 30_000;
const RETRY_MS = 10;

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const trouble = TROUBLES[resultCodeOf(cause)];
    throw trouble ? new Unavailable((cause as Error).message, trouble, { cause }) : cause;
  }
}

/** libsql aborts the process on a value that it cannot bind, and cuts text at NUL. */
function bindable(parameters: readonly unknown[]): unknown[] {
  return parameters.map((value) => {
    if (value === null || typeof value === 'number') return value;
    if (typeof value === 'string' && !value.includes('\0')) return value;
    throw new TypeError(`SQLite cannot hold this ${typeof value}.`);
  });
}

function connect(path: string, begin: string): Sql {
  const connection = new Libsql(path);
  connection.exec('pragma busy_timeout = 100');
  const statements = new LRUCache<string, SqliteStatement>({
    max: 200,
    memoMethod(text) {
      const statement = guarded(() => connection.prepare(text === 'begin' ? begin : text));
      const all = (parameters: readonly unknown[]): unknown[] =>
        guarded(() => statement.all(bindable(parameters)));
      return {
        reader: /^\s*(?:select|pragma)\b| returning /.test(text),
        all,
        iterate: (parameters) => all(parameters).values(),
        run(parameters) {
          // SQLite rolls back by itself after some errors, such as a full disk.
          if (text === 'rollback' && !connection.inTransaction)
            return { changes: 0, lastInsertRowid: 0 };
          return guarded(() => statement.run(bindable(parameters)));
        },
      };
    },
  });
  const database: SqliteDatabase = {
    prepare: (text) => statements.memo(text),
    close: () => connection.close(),
  };
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
}

/** SQLite's own wait would block every other request meanwhile. */
async function whenFree<T>(work: () => Promise<T>, mayRepeat = () => true): Promise<T> {
  for (const end = Date.now() + BUSY_MS; ; await setTimeout(RETRY_MS)) {
    try {
      return await work();
    } catch (error) {
      const isBusy = error instanceof Unavailable && resultCodeOf(error.cause) === BUSY;
      if (!isBusy || !mayRepeat() || Date.now() > end) throw error;
    }
  }
}

/** Whether some writes are still in the log beside the file. */
export function hasLog(path: string): boolean {
  return Boolean(statSync(`${path}-wal`, { throwIfNoEntry: false })?.size);
}

/** A new file is for its owner's eyes only, as it holds password hashes. */
export function openSqlite(path: string): Database {
  try {
    closeSync(openSync(path, 'a', 0o600));
  } catch (error) {
    throw asInputError(error, 'write', path);
  }
  // Each has one connection. Readers have their own, so they never wait for a transaction.
  const writer = connect(path, 'begin immediate');
  // A reader that may write folds the log into the file as it closes, even a file that was refused.
  const source = hasLog(path) ? `${pathToFileURL(path).href}?mode=ro` : path;
  const [reader, snapshots] = [connect(source, 'begin'), connect(source, 'begin')];
  let isPrepared = false;
  return {
    name: path,
    textType: 'text',
    reader,
    transaction(work) {
      let hasBegun = false;
      const begun = (db: Sql): ReturnType<typeof work> => {
        hasBegun = true;
        return work(db);
      };
      return whenFree(
        () => writer.transaction().execute(begun),
        () => !hasBegun,
      );
    },
    snapshot: (work) => snapshots.transaction().execute(work),
    async tableNames(db) {
      const query = sql<{ name: string }>`select name from sqlite_master where type = 'table'`;
      return (await whenFree(() => query.execute(db))).rows.map(({ name }) => name);
    },
    async prepare() {
      await whenFree(() => sql`pragma journal_mode = wal`.execute(writer));
      await sql`pragma synchronous = full`.execute(writer);
      isPrepared = true;
    },
    lockSchema: () => Promise.resolve(),
    async close() {
      await Promise.all([reader.destroy(), snapshots.destroy()]);
      // libsql does not fold its log back into the file on closing. If this fails, the next start does.
      if (isPrepared) await sql`pragma wal_checkpoint(truncate)`.execute(writer).catch(() => {});
      await writer.destroy();
    },
  };
}
