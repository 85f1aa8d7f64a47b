// Finds out who is asking. Every check reads the database, so a revocation holds at once everywhere.
import { createHmac } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { Refusal } from '../../manage/refusal.ts';
import { commonRoles, type Roles } from '../../manage/roles.ts';
import {
  addTicket,
  apiKeyWith,
  countFailure,
  failuresOf,
  takeTicket,
  userNamed,
  userOfSession,
  type Ticket,
  type User,
} from '../../store/accounts.ts';
import type { Database } from '../../store/database.ts';
import { digestOf } from '../../store/tables.ts';
import { Turns } from '../pace.ts';
import type { Actor } from '../service.ts';
import { isPassword, newSecret } from './secrets.ts';

export interface Identity extends Actor {
  readonly roles: Roles;
  /** The hash of the session that the request came with. */
  readonly session?: string;
}

const MINUTE = 60;
/** In seconds. */
export const LIFETIMES = {
  session: 12 * 60 * MINUTE,
  link: 60 * MINUTE,
  failures: 5 * MINUTE,
} as const;
/** How many wrong passwords one address may send within that time: for one user, and for all. */
const MAX_FAILURES = [10, 100] as const;

function timeIn(seconds: number): string {
  return new Date(Date.now() + seconds * 1000).toISOString();
}

export class Throttled extends Refusal {
  readonly seconds: number;

  constructor(seconds: number) {
    super(429, `Too many failed sign-ins. Try again in ${seconds} seconds.`, 'framework');
    this.seconds = seconds;
  }
}

function identityOf({ name, roles }: User): Identity {
  return { user: name, roles };
}

export class Gate {
  readonly #database: Database;
  readonly #turns = new Turns();
  readonly #pepper = newSecret();
  /** Passwords that matched a hash. Clients send theirs with every request, and scrypt is slow. */
  readonly #proven = new LRUCache<string, true>({ max: 1000 });

  constructor(database: Database) {
    this.#database = database;
  }

  /** Past the limit the right password is refused too, or guessing could go on. */
  async byPassword(name: string, password: string, address: string): Promise<Identity | undefined> {
    const db = this.#database.reader;
    const keys = [digestOf(JSON.stringify([address, name])), digestOf(JSON.stringify([address]))];
    const [user] = await Promise.all([userNamed(db, name), this.#refuseThrottled(keys)]);
    const proof = createHmac('sha256', this.#pepper)
      .update(JSON.stringify([user?.password, password]))
      .digest('base64');
    if (user && this.#proven.get(proof)) return identityOf(user);

    // In turns, so that guesses sent all at once are counted before the next is tried.
    return this.#turns.take(address, async () => {
      await this.#refuseThrottled(keys);
      if (this.#proven.has(proof) || (await isPassword(password, user?.password))) {
        this.#proven.set(proof, true);
        return user && identityOf(user);
      }
      const times = { now: timeIn(0), expires: timeIn(LIFETIMES.failures) };
      await this.#database.transaction((writer) => countFailure(writer, keys, times));
      return undefined;
    });
  }

  async #refuseThrottled(keys: readonly string[]): Promise<void> {
    for (const { key, count, expires } of await failuresOf(
      this.#database.reader,
      keys,
      timeIn(0),
    )) {
      if (count < (MAX_FAILURES[keys.indexOf(key)] ?? 0)) continue;
      throw new Throttled(Math.max(1, Math.ceil((Date.parse(expires) - Date.now()) / 1000)));
    }
  }

  async byApiKey(token: string): Promise<Identity | undefined> {
    const [key, owner] = (await apiKeyWith(this.#database.reader, digestOf(token))) ?? [];
    if (!key || !owner || Date.parse(key.expires_at ?? '') <= Date.now()) return undefined;
    const roles = key.roles ? commonRoles(owner.roles, key.roles) : owner.roles;
    return { user: owner.name, api_key: key.name, roles };
  }

  async bySession(token: string): Promise<Identity | undefined> {
    const session = digestOf(token);
    const user = await userOfSession(this.#database.reader, session, timeIn(0));
    return user && { ...identityOf(user), session };
  }

  /** Returns the ticket's secret. */
  async issue(kind: Ticket['kind'], owner: string): Promise<string> {
    const token = newSecret();
    const ticket = { hash: digestOf(token), kind, owner, expires: timeIn(LIFETIMES[kind]) };
    await this.#database.transaction((db) => addTicket(db, ticket, timeIn(0)));
    return token;
  }

  /** Ends a ticket, and returns whose it was if it still held. */
  async spend(kind: Ticket['kind'], token: string): Promise<string | undefined> {
    const ticket = await this.#database.transaction((db) => takeTicket(db, kind, digestOf(token)));
    return ticket && ticket.expires > timeIn(0) ? ticket.owner : undefined;
  }
}
