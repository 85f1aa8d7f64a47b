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
import { withStoreLocked } from '../../store/spaces.ts';
import { digestOf } from '../../digest.ts';
import type { Sql } from '../../store/tables.ts';
import type { Actor } from '../service.ts';
import { Turns } from '../turns.ts';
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
  return { username: name, roles };
}

/** Returns the ticket's secret. */
async function issue(db: Sql, kind: Ticket['kind'], owner: string): Promise<string> {
  const token = newSecret();
  const ticket = { hash: digestOf(token), kind, owner, expires: timeIn(LIFETIMES[kind]) };
  await addTicket(db, ticket, timeIn(0));
  return token;
}

export class Gate {
  readonly #database: Database;
  readonly #turns = new Turns();
  readonly #pepper = newSecret();
  /** Passwords that matched a hash. Clients send theirs with every request, and scrypt is slow. */
  readonly #proven = new LRUCache<string, true>({ max: 1000 });
  /** By address and user. While a guess waits, a proven password must not overtake it. */
  readonly #lastGuess = new Map<string, Promise<unknown>>();

  constructor(database: Database) {
    this.#database = database;
  }

  async byPassword(name: string, password: string, address: string): Promise<Identity | undefined> {
    const user = await this.#userWith(name, password, address);
    return user && identityOf(user);
  }

  /** Past the limit the right password is refused too, or guessing could go on. */
  async #userWith(name: string, password: string, address: string): Promise<User | undefined> {
    const db = this.#database.reader;
    const pair = digestOf(JSON.stringify([address, name]));
    const keys = [pair, digestOf(JSON.stringify([address]))];
    const [user] = await Promise.all([userNamed(db, name), this.#refuseThrottled(keys)]);
    const proof = createHmac('sha256', this.#pepper)
      .update(JSON.stringify([user?.password, password]))
      .digest('base64');
    if (user && this.#proven.get(proof) && !this.#lastGuess.has(pair)) return user;

    // In turns, so that guesses sent all at once are counted before the next is tried.
    const guess = this.#turns.take(address, async () => {
      await this.#refuseThrottled(keys);
      if (this.#proven.has(proof) || (await isPassword(password, user?.password))) {
        this.#proven.set(proof, true);
        return user;
      }
      const times = { now: timeIn(0), expires: timeIn(LIFETIMES.failures) };
      await this.#database.transaction((writer) => countFailure(writer, keys, times));
      return undefined;
    });
    if (this.#proven.has(proof)) return guess;
    this.#lastGuess.set(pair, guess);
    return guess.finally(() => this.#lastGuess.get(pair) === guess && this.#lastGuess.delete(pair));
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
    return { username: owner.name, api_key_name: key.name, roles };
  }

  async bySession(token: string): Promise<Identity | undefined> {
    const session = digestOf(token);
    const user = await userOfSession(this.#database.reader, session, timeIn(0));
    return user && { ...identityOf(user), session };
  }

  /** `token` is the secret of the new session. */
  async signIn(
    name: string,
    password: string,
    address: string,
  ): Promise<{ identity: Identity; token: string } | undefined> {
    const user = await this.#userWith(name, password, address);
    if (!user) return undefined;
    return withStoreLocked(this.#database, async (db) => {
      // A password that has changed since the check must leave no session behind.
      if ((await userNamed(db, name))?.password !== user.password) return undefined;
      return { identity: identityOf(user), token: await issue(db, 'session', name) };
    });
  }

  async signOut(token: string): Promise<void> {
    await this.#database.transaction((db) => takeTicket(db, 'session', digestOf(token)));
  }

  newLink(owner: string): Promise<string> {
    return withStoreLocked(this.#database, (db) => issue(db, 'link', owner));
  }

  /** Spends a link. If it still held, returns the secret of a new session. */
  redeem(token: string): Promise<string | undefined> {
    return withStoreLocked(this.#database, async (db) => {
      const link = await takeTicket(db, 'link', digestOf(token));
      return link && link.expires > timeIn(0) ? issue(db, 'session', link.owner) : undefined;
    });
  }
}
