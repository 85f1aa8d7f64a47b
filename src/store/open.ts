import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { asInputError } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';
import { Unavailable, type Database } from './database.ts';
import { migrate } from './migrations.ts';
import { storeState } from './spaces.ts';

export type Location = { readonly url: string } | { readonly folder: string };

export function sqlitePath(folder: string): string {
  return join(folder, 'rulegraft.db');
}

/** Only the driver that is needed is loaded. */
export async function connectTo(location: Location): Promise<Database> {
  if ('url' in location) return (await import('./postgres.ts')).openPostgres(location.url);
  try {
    mkdirSync(location.folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw asInputError(error, 'write', location.folder);
  }
  return (await import('./sqlite.ts')).openSqlite(sqlitePath(location.folder));
}

/** No write begins once a newer release has migrated the database. */
function heldToFormat(database: Database): Database {
  return {
    ...database,
    transaction: (work) =>
      database.transaction(async (db) => {
        await storeState(db);
        return work(db);
      }),
  };
}

/** Opens the database, and brings it to this release's format. */
export async function openDatabase(location: Location): Promise<Database> {
  const database = await connectTo(location);
  try {
    await migrate(database);
    return heldToFormat(database);
  } catch (error) {
    await database.close();
    throw asUnusable(error, database);
  }
}

/** Words a database's failure for the command line. Any other error is returned as it is. */
export function asUnusable(error: unknown, { name }: Database): unknown {
  if (!(error instanceof Unavailable)) return error;
  const remedy = name.startsWith('postgres')
    ? 'Check that PostgreSQL runs there, that the database exists, and that the user may sign in and create tables.'
    : "Check that the file is rulegraft's, that you may write to its folder and all files there, and that the disk has room.";
  const reason = `Cannot use the database: ${error.message}.`;
  return new InputError({ code: 'cannot-read', file: name, reason, remedy }, { cause: error });
}
