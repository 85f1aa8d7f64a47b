// The tables, as the last migration leaves them. Every column is an integer or text, which SQLite
// and PostgreSQL treat alike. What users wrote is held as JSON text, and found by its key:
// `keyIn` for what belongs to a space, and `keyOf` for the rest.
import type { Kysely } from 'kysely';
import { chunksOf } from '../chunks.ts';
import { digestOf } from '../digest.ts';

/** `largest` is the length of the longest body that the catalog, or the space, has ever had. */
export interface Tables {
  /** One row. `packages` counts the packages, so it changes whenever the catalog does. */
  store: { format: number; uuid: string; packages: number; largest: number };
  /** `entries` counts the space's history, so it changes whenever one of its rules does. */
  spaces: { id: string; entries: number; largest: number; body: string };
  /** Each state that a rule has had. A row never changes. A deletion has no body. */
  history: {
    space: string;
    entry: number;
    operation: string;
    rule: string;
    rule_key: string;
    previous: number | null;
    detail: string;
    said: string | null;
    body: string | null;
  };
  /** Which entry of the history is each rule's present state, and which was its first. */
  rules: {
    space: string;
    id: string;
    rule_key: string;
    entry: number;
    born: number;
    listing: string;
  };
  /** One request's writes. */
  operations: { space: string; id: string; first_entry: number; entries: number; detail: string };
  /** Exception lists, their items, and connectors. Those of one bundle are exported together. */
  attachments: {
    kind: 'list' | 'item' | 'connector';
    key: string;
    bundle: string;
    position: number;
    body: string;
  };
  packages: { id: number; version: string | null; digest: string; detail: string; ecs: string };
  /** Only the highest version of each rule in a package has a listing. */
  assets: {
    rule_key: string;
    version: string;
    package: number;
    digest: string;
    listing: string | null;
  };
  /** Most assets are the same in many packages. */
  asset_bodies: { digest: string; body: string };
  users: { name: string; password: string | null; roles: string };
  api_keys: { id: string; hash: string; owner: string; roles: string | null; detail: string };
  /** A `link` is spent to get a `session`. */
  tickets: { hash: string; kind: 'session' | 'link'; owner: string; expires: string };
  sign_in_failures: { key: string; count: number; expires: string };
}

export type Sql = Kysely<Tables>;

/** Any text as a key that both databases can hold and index: no NUL, no lone surrogate, and short. */
export function keyOf(text: string): string {
  return /^[\w.:@-]{1,200}$/.test(text) ? text : `#${digestOf(JSON.stringify(text))}`;
}

/**
 * A key that holds its space. A search by one needs no condition on `space`, which would lead
 * PostgreSQL to read the whole of a space that its statistics do not know yet.
 */
export function keyIn(space: string, text: string): string {
  return `${space}/${keyOf(text)}`;
}

export function keysIn(space: string, texts: Iterable<string>): string[] {
  return Array.from(texts, (text) => keyIn(space, text));
}

/** The UUID that a key was made from. */
export function idIn(key: string): string {
  return key.slice(key.indexOf('/') + 1);
}

/** How many bodies to hold at a time: fewer than `most` only where some are very long. */
export function bodiesAtOnce({ largest }: { readonly largest: number }, most: number): number {
  return Math.max(1, Math.min(most, Math.floor(16_000_000 / largest)));
}

/** Runs a query for a list of any length. Both databases limit the parameters of a statement. */
export async function inChunks<T, R>(
  items: Iterable<T>,
  query: (chunk: T[]) => Promise<R[]>,
): Promise<R[]> {
  const rows: R[][] = [];
  for (const chunk of chunksOf([...new Set(items)])) rows.push(await query(chunk));
  return rows.flat();
}
