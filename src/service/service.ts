// What all requests share. The database is the only state: each cache here is checked against it.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { MIB } from '../formats/limits.ts';
import type { Kinship } from '../manage/kinship.ts';
import { Refusal } from '../manage/refusal.ts';
import type { Showing, Verdict } from '../manage/review.ts';
import { SPACE_ID } from '../manage/roles.ts';
import type { Strategy } from '../merge/diff.ts';
import type { RegistrySettings } from '../registry/registry.ts';
import type { Database } from '../store/database.ts';
import { readShelf, type Shelf, type StoredPackage } from '../store/packages.ts';
import { spaceState, storeState, type SpaceState } from '../store/spaces.ts';
import type { Sql } from '../store/tables.ts';
import { Turns } from './turns.ts';
import { Views } from './views.ts';

export type Settings = Pick<Service, 'strategy' | 'registry' | 'kibanaVersion'>;

export class Service {
  readonly database: Database;
  readonly strategy: Strategy;
  readonly registry: RegistrySettings;
  /** The Kibana that the rules are for, if the server was told. */
  readonly kibanaVersion: string | undefined;
  readonly turns = new Turns();
  readonly views: Views;
  /** All three by `cacheKey`: the space, entry and number of packages together fix the answer. */
  readonly kinships = new LRUCache<string, Kinship | false>({
    maxSize: 50_000,
    sizeCalculation: () => 1,
  });
  readonly verdicts = new LRUCache<string, Verdict>({ maxSize: 500_000, sizeCalculation: () => 1 });
  readonly reviews = new LRUCache<string, Buffer>({
    maxSize: 48 * MIB,
    sizeCalculation: ({ length }) => length,
  });
  #shelf: Shelf | undefined;

  constructor(database: Database, { strategy, registry, kibanaVersion }: Settings) {
    this.registry = registry;
    this.kibanaVersion = kibanaVersion;
    this.database = database;
    this.strategy = strategy;
    this.views = new Views(database.reader);
  }

  /** The catalog as it is with this many packages. Within a transaction, give its connection. */
  async shelf(packages: number, db: Sql = this.database.reader): Promise<Shelf> {
    if (this.#shelf?.packages.length === packages) return this.#shelf;
    this.#shelf = await readShelf(db, packages);
    return this.#shelf;
  }

  /** All that the catalog has now, in the order of loading. */
  async packages(): Promise<readonly StoredPackage[]> {
    return (await this.shelf((await storeState(this.database.reader)).packages)).packages;
  }
}

export interface Actor {
  readonly username: string;
  readonly api_key_name?: string | undefined;
}

/** One request in one space. */
export interface Call {
  readonly service: Service;
  readonly space: SpaceState;
  readonly actor: Actor;
  /** Why the user writes, for the history. */
  readonly reason?: string | undefined;
  /** The id of the operation that the call's writes make up. */
  readonly operationId: string;
}

export async function newCall(service: Service, id: string, actor: Actor): Promise<Call> {
  const space = SPACE_ID.test(id) ? await spaceState(service.database.reader, id) : undefined;
  if (!space) throw new Refusal(404, `Space "${id}" not found`, 'framework');
  return { service, space, actor, operationId: randomUUID() };
}

export function cacheKey({ space }: Call, { entry }: { entry: number }): string {
  return `${space.id} ${entry} ${space.packages}`;
}

export function ecsKey(name: unknown, type: unknown): string {
  return JSON.stringify([name, type]);
}

export function ecsTest({ ecs }: Shelf): (name: unknown, type: unknown) => boolean {
  return (name, type) => ecs.has(ecsKey(name, type));
}

export function showingNow(shelf: Shelf): Showing {
  return { isEcs: ecsTest(shelf), now: new Date().toISOString() };
}
