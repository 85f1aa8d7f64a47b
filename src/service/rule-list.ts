import { chunksOf } from '../chunks.ts';
import { bodiesAt } from '../store/history.ts';
import { batchSize } from './limits.ts';
import { pace } from './pace.ts';
import type { Call } from './service.ts';

/** An entry of the history, or JSON text that was never stored. Bytes do not fill the heap. */
export type RuleRef = number | Buffer;

/** A list in an answer. Its rules are read as they are sent, so its length costs no memory. */
export class RuleList {
  readonly length: number;
  readonly #call: Call;
  readonly #refs: readonly RuleRef[];

  constructor(call: Call, refs: readonly RuleRef[]) {
    this.length = refs.length;
    this.#call = call;
    this.#refs = refs;
  }

  async *texts(): AsyncGenerator<string | Buffer> {
    const { service, space } = this.#call;
    for (const refs of chunksOf(this.#refs, batchSize(this.#call))) {
      const entries = refs.filter((ref) => typeof ref === 'number');
      const bodies = await bodiesAt(service.database.reader, space.id, entries);
      for (const ref of refs)
        yield typeof ref === 'number' ? (bodies.get(ref)?.body ?? 'null') : ref;
      await pace();
    }
  }
}
