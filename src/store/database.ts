// All that differs between SQLite and PostgreSQL lies behind this.
import type { Sql } from './tables.ts';

export interface Database {
  /** Where it is, with no password. */
  readonly name: string;
  /** The type of a text column. It compares by bytes, so no locale bears on an index. */
  readonly textType: string;
  /** Sees what is committed, and never waits for a writer. */
  readonly reader: Sql;
  /** All writes go through here. `work` must use nothing but the connection that it gets. */
  transaction<T>(work: (db: Sql) => Promise<T>): Promise<T>;
  /** Reads that all see one moment. */
  snapshot<T>(work: (db: Sql) => Promise<T>): Promise<T>;
  tableNames(db: Sql): Promise<string[]>;
  /** Called once the database is known to be ours, before the first write. */
  prepare(): Promise<void>;
  /** Keeps other instances from migrating until the transaction ends. */
  lockSchema(db: Sql): Promise<void>;
  close(): Promise<void>;
}

export type Trouble = 'away' | 'full' | 'read-only';

/** The database cannot be used just now. The same request may succeed later. */
export class Unavailable extends Error {
  override readonly name = 'Unavailable';
  readonly trouble: Trouble;

  constructor(message: string, trouble: Trouble = 'away', options?: ErrorOptions) {
    super(message, options);
    this.trouble = trouble;
  }
}
