// A backup is an SQLite database, whichever kind it was taken from.
import { randomUUID } from 'node:crypto';
import { constants, existsSync } from 'node:fs';
import { copyFile, mkdtemp, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { sql } from 'kysely';
import { asInputError } from '../formats/system-error.ts';
import { InputError, type ProblemCode } from '../input-error.ts';
import { copyTables, isInUse } from './copy.ts';
import { Unavailable, type Database } from './database.ts';
import { FORMAT, formatOf, migrate } from './migrations.ts';
import { asUnusable, connectTo, openDatabase, sqlitePath, type Location } from './open.ts';
import { withStoreLocked } from './spaces.ts';
import { hasLog, openSqlite } from './sqlite.ts';

async function using<T>(database: Database, work: (database: Database) => Promise<T>): Promise<T> {
  try {
    return await work(database);
  } catch (error) {
    throw asUnusable(error, database);
  } finally {
    await database.close();
  }
}

/** Works while servers run, and changes nothing in the database. */
export async function backUp(location: Location, path: string): Promise<void> {
  if (existsSync(path)) {
    const [reason, remedy] = ['The file exists.', 'Give the backup a new name.'];
    throw new InputError({ code: 'cannot-write', file: path, reason, remedy });
  }
  if ('folder' in location && !existsSync(sqlitePath(location.folder))) {
    throw notOurs(location.folder, 'There is no database in this folder.');
  }
  const temporary = join(dirname(path), `.rulegraft-${randomUUID()}.tmp`);
  try {
    await using(await connectTo(location), async (source) => {
      const format = await formatOf(source);
      if (format === 0) throw notOurs(source.name, 'The database is empty.');
      if (format < FORMAT) throw notOurs(source.name, 'Back it up with the release that wrote it.');
      await using(openSqlite(temporary), async (copy) => {
        await migrate({ ...copy, prepare: () => Promise.resolve() });
        await source.snapshot((from) => copy.transaction((to) => copyTables(from, to)));
      });
    });
    await rename(temporary, path);
  } catch (error) {
    throw error instanceof InputError && error.problem.file === temporary
      ? new InputError({ ...error.problem, file: path })
      : asInputError(error, 'write', path);
  } finally {
    await rm(temporary, { force: true });
  }
}

function notOurs(file: string, reason: string): InputError {
  const remedy = 'Give the --data or --database-url that the server runs with.';
  return new InputError({ code: 'wrong-kind', file, reason, remedy });
}

/** Fills a database that holds nothing yet, in one transaction. The backup is only read. */
export async function restore(path: string, location: Location): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'rulegraft-'));
  try {
    // A backup of an older format is migrated as a copy.
    await copyFile(path, sqlitePath(folder), constants.COPYFILE_FICLONE).catch((error: unknown) => {
      throw asInputError(error, 'read', path);
    });
    await using({ ...openSqlite(sqlitePath(folder)), name: path }, async (backup) => {
      await checkBackup(backup);
      await migrate(backup);
      await using(await openDatabase(location), (database) => fill(database, backup));
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function checkBackup(backup: Database): Promise<void> {
  const { name: file, reader } = backup;
  const refusal = (code: ProblemCode, reason: string): InputError =>
    new InputError({ code, file, reason, remedy: 'Give a file that "rulegraft backup" wrote.' });
  if (hasLog(file)) throw refusal('wrong-kind', 'Its last writes are in the -wal file beside it.');
  try {
    if ((await formatOf(backup)) === 0) throw refusal('wrong-kind', 'The file is empty.');
    const { rows } = await sql<{ integrity_check: string }>`pragma integrity_check(1)`.execute(
      reader,
    );
    if (rows[0]?.integrity_check !== 'ok') throw refusal('corrupt', 'The file is damaged.');
  } catch (error) {
    throw error instanceof Unavailable
      ? refusal('corrupt', `Cannot read it: ${error.message}.`)
      : error;
  }
}

function fill(database: Database, backup: Database): Promise<void> {
  return withStoreLocked(database, async (db) => {
    if (await isInUse(db)) {
      throw new InputError({
        code: 'cannot-write',
        file: database.name,
        reason: 'The database is in use, and a restore would replace all that it holds.',
        remedy: 'Restore into a new folder or an empty database.',
      });
    }
    await copyTables(backup.reader, db);
  });
}
