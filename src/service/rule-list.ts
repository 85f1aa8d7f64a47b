import { chunksOf } from '../chunks.ts';
import { bodiesAt } from '../store/history.ts';
import { type Sql } from '../store/tables.ts';
import { pace } from './pace.ts';

/** An entry of the history, or JSON text that was never stored. */
export type RuleRef = number | string | Buffer;

/** A list in an answer. Its rules are read as they are sent, so its length costs no memory. */
export class RuleList {
  readonly length: number;
  readonly #db: Sql;
  readonly #space: string;
  readonly #refs: readonly RuleRef[];

  constructor(db: Sql, space: string, refs: readonly RuleRef[]) {
    this.length = refs.length;
    this.#db = db;
    this.#space = space;
    this.#refs = refs;
  }

  async *texts(): AsyncGenerator<string | Buffer> {
    for (const refs of chunksOf(this.#refs, 100)) {
      const entries = refs.filter((ref) => typeof ref === 'number');
      const bodies = await bodiesAt(this.#db, this.#space, entries);
      for (const ref of refs)
        yield typeof ref === 'number' ? (bodies.get(ref)?.body ?? 'null') : ref;
      await pace();
    }
  }
}
