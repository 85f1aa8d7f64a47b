import { resolve } from 'node:path';
import envPaths from 'env-paths';
import { InputError } from '../input-error.ts';
import type { Location } from '../store/open.ts';
import type { StoreFlags } from './flags.ts';

export function cacheOf({ cache }: { readonly cache?: string }): string {
  return resolve(cache || envPaths('rulegraft', { suffix: '' }).cache);
}

export function locationOf({ data, databaseUrl }: StoreFlags): Location {
  if (data && databaseUrl) {
    throw new InputError({
      code: 'invalid',
      reason: 'Both a data folder and a database URL are given.',
      remedy:
        'Give --data for SQLite or --database-url for PostgreSQL, and check RULEGRAFT_DATA and RULEGRAFT_DATABASE_URL.',
    });
  }
  return databaseUrl
    ? { url: databaseUrl }
    : { folder: resolve(data || envPaths('rulegraft', { suffix: '' }).data) };
}
