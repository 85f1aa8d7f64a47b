// The one way that rules are written: in batches, each a transaction that holds the space's lock
// while it reads the rules, checks them and stores them.
import { randomUUID } from 'node:crypto';
import { chunksOf } from '../chunks.ts';
import type { Held } from '../manage/held.ts';
import { differingKeys, type Writing } from '../manage/writes.ts';
import { append, type NewEntry } from '../store/append.ts';
import type { Detail, Operation } from '../store/history.ts';
import { readCatalog, type Shelf, type Wanted } from '../store/packages.ts';
import { rulesBy, type Identifier, type Recorded } from '../store/rules.ts';
import { lockSpace, type SpaceState } from '../store/spaces.ts';
import type { Sql } from '../store/tables.ts';
import { batchSize } from './limits.ts';
import { pace } from './pace.ts';
import type { RuleRef } from './rule-list.ts';
import { ecsTest, type Call } from './service.ts';

export class Batch {
  readonly db: Sql;
  readonly space: SpaceState;
  readonly shelf: Shelf;
  readonly entries: NewEntry[] = [];
  readonly #isDry: boolean;
  readonly #stamp: Writing['stamp'];

  constructor(
    db: Sql,
    space: SpaceState,
    shelf: Shelf,
    { username, isDry }: { username: string; isDry: boolean },
  ) {
    this.db = db;
    this.space = space;
    this.shelf = shelf;
    this.#isDry = isDry;
    this.#stamp = { updated_at: new Date().toISOString(), updated_by: username };
  }

  rules(identifier: Identifier, values: readonly string[]): Promise<Map<string, Recorded>> {
    return rulesBy(this.db, this.space.id, identifier, values);
  }

  /** What the core needs to write, with these versions in its catalog. */
  async writing(wanted: readonly Wanted[]): Promise<Writing> {
    const catalog = await readCatalog(this.db, this.shelf, wanted);
    return { catalog, stamp: this.#stamp, newId: randomUUID, isEcs: ecsTest(this.shelf) };
  }

  /** `previous` is undefined for a rule that is not there now. */
  put(next: Held, previous?: Recorded, overwritten?: readonly string[]): RuleRef {
    const changed_keys = previous ? differingKeys(previous.rule, next.rule) : [];
    const entry = this.#add(next, previous, {
      change: previous ? 'updated' : 'created',
      changed_keys,
      overwritten,
    });
    return this.#isDry ? Buffer.from(JSON.stringify(next.rule)) : entry;
  }

  delete(previous: Recorded): RuleRef {
    this.#add(previous, previous, { change: 'deleted', changed_keys: [] });
    return previous.entry;
  }

  #add(
    held: Held,
    previous: Recorded | undefined,
    what: Pick<Detail, 'change' | 'changed_keys' | 'overwritten'>,
  ): number {
    const { rule_id, name, revision, version } = held.rule;
    const entry = this.space.entries + this.entries.length + 1;
    const detail = { at: this.#stamp.updated_at, rule_id, name, revision, version, ...what };
    this.entries.push({ entry, previous: previous?.entry, detail, held });
    return entry;
  }
}

export interface Purpose extends Pick<Operation, 'action' | 'undoes'> {
  /** Everything runs, and nothing is stored. */
  readonly isDry?: boolean | undefined;
}

export async function write<T>(
  call: Call,
  { isDry = false, ...purpose }: Purpose,
  work: (batch: Batch) => Promise<T>,
): Promise<T> {
  const { service, space, actor, reason, operationId: id } = call;
  const start = async (db: Sql, state: SpaceState): Promise<Batch> =>
    new Batch(db, state, await service.shelf(state.packages, db), {
      username: actor.username,
      isDry,
    });
  if (isDry) return work(await start(service.database.reader, space));

  // An actor may carry more than the history should keep.
  const { username, api_key_name } = actor;
  const operation = {
    id,
    ...purpose,
    username,
    api_key_name,
    reason,
    at: new Date().toISOString(),
  };
  // Writers queue here first, so that each space keeps at most one connection waiting.
  return service.turns.take(`write ${space.id}`, () =>
    service.database.transaction(async (db) => {
      const batch = await start(db, await lockSpace(db, space.id));
      const result = await work(batch);
      await pace();
      await append(db, space.id, operation, batch.entries);
      return result;
    }),
  );
}

/** An interruption leaves whole batches behind, so repeating the call finishes the job. */
export async function writeEach<T>(
  call: Call,
  purpose: Purpose,
  items: readonly T[],
  work: (items: T[], batch: Batch) => Promise<void>,
): Promise<void> {
  for (const chunk of chunksOf(items, batchSize(call))) {
    await write(call, purpose, (batch) => work(chunk, batch));
    await pace();
  }
}
