// Writes the steps of a push. Each batch is read before it is written, and read back after.
import { InputError } from '../input-error.ts';
import { NetworkError } from '../net/network-error.ts';
import { backOff } from '../net/retry.ts';
import { saysCustomized } from '../rule/customized.ts';
import { DRIFTING_KEYS } from '../rule/fields.ts';
import type { StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { revisionOf } from '../upgrade/assemble.ts';
import { listed } from '../wording.ts';
import type { Kibana } from './client.ts';
import { collateral, contentChanges, laidOver } from './content.ts';
import type { Journal } from './journal.ts';
import type { Step } from './plan.ts';
import { someRules } from './read.ts';
import { CHANGED } from './staleness.ts';
import {
  batchesOf,
  IMPORT,
  PUT,
  UPGRADE,
  type Complaints,
  type Write,
  type Writer,
} from './writes.ts';

export type Outcome =
  | { readonly result: 'pushed' }
  /** `refused` left Kibana's rule as it was. After `failed`, it needs a look. */
  | { readonly result: 'refused' | 'failed'; readonly reason: string };

const WRITERS: Readonly<Record<Step['route'], Writer>> = {
  upgrade: UPGRADE,
  retype: UPGRADE,
  import: IMPORT,
  create: IMPORT,
  put: PUT,
};
const TRIES = 4;

function writeOf(step: Step, live: StoredRule | undefined): Write {
  return {
    step,
    live,
    wanted: live ? laidOver(live, step.entry, step.target) : storedForm(step.entry.rule),
  };
}

export class Push {
  readonly outcomes = new Map<Step, Outcome>();
  readonly #kibana: Kibana;
  readonly #journal: Journal;
  readonly #onProgress: (done: number) => void;

  constructor(kibana: Kibana, journal: Journal, onProgress: (done: number) => void) {
    this.#kibana = kibana;
    this.#journal = journal;
    this.#onProgress = onProgress;
  }

  /** If Kibana goes away, the steps that are left fail with the cause. */
  async run(steps: readonly Step[]): Promise<void> {
    try {
      for (const [route, writer] of Object.entries(WRITERS)) {
        const writes = steps
          .filter((step) => step.route === route)
          .map((step) => writeOf(step, step.live));
        // A rule that changes type runs without its tuning until its second write.
        for (const batch of batchesOf(
          writes,
          route === 'retype' ? { ...writer, maxRules: 1 } : writer,
        )) {
          await this.#batch(batch, writer);
          this.#onProgress(this.outcomes.size);
        }
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = `The push stopped. ${error.problem.reason} Run it again, and it goes on where it was.`;
      for (const step of steps)
        if (!this.outcomes.has(step)) this.outcomes.set(step, { result: 'failed', reason });
    }
  }

  async #read(writes: readonly Write[]): Promise<(StoredRule | undefined)[]> {
    const ids = writes.map(({ wanted }) => wanted.rule_id ?? '');
    const found = await someRules(this.#kibana, ids);
    return ids.map((id) => found.get(id)).map((rule) => rule && storedForm(rule));
  }

  async #batch(planned: readonly Write[], writer: Writer): Promise<void> {
    const fresh = await this.#read(planned);
    let pending = planned.flatMap(({ step, live }, index) => {
      if (isSameState(live, fresh[index])) return writeOf(step, fresh[index]);
      this.outcomes.set(step, { result: 'refused', reason: CHANGED });
      return [];
    });
    for (const { step, live } of pending) {
      if (live && step.route === 'retype' && live.type !== step.entry.rule.type)
        await this.#note(live.id, revisionOf(live) + 1);
    }
    for (let attempt = 1; pending.length > 0; attempt++) {
      const complaints = await this.#send(pending, writer, attempt);
      const after = await this.#read(pending);
      const again: Write[] = [];
      for (const [index, write] of pending.entries()) {
        // A write that got no answer may or may not have happened.
        if (!complaints && isSameState(write.live, after[index]))
          again.push(writeOf(write.step, after[index]));
        else await this.#settle(write, after[index], complaints?.get(write.wanted.rule_id ?? ''));
      }
      pending = again;
    }
  }

  async #send(
    writes: readonly Write[],
    writer: Writer,
    attempt: number,
  ): Promise<Complaints | undefined> {
    try {
      return await writer.send(this.#kibana, writes);
    } catch (error) {
      if (!(error instanceof NetworkError && error.isPassing) || attempt === TRIES) throw error;
      await backOff(attempt);
      return undefined;
    }
  }

  async #settle(
    write: Write,
    after: StoredRule | undefined,
    complaint: string | undefined,
  ): Promise<void> {
    const { step, live, wanted } = write;
    const isHalfDone =
      step.route === 'retype' &&
      live?.type !== wanted.type &&
      after?.type === wanted.type &&
      complaint === undefined &&
      revisionOf(after) === this.#journal.revisions.get(after.id);
    const outcome = verdictOf(write, after, complaint);
    if (isHalfDone && !step.isPlain && live && collateral(live, after).length === 0)
      return this.#batch([writeOf(step, after)], PUT);
    this.outcomes.set(step, outcome);
    if (outcome.result === 'pushed' || live?.type !== wanted.type)
      await this.#note(live?.id, undefined);
  }

  async #note(id: unknown, revision: number | undefined): Promise<void> {
    const { revisions } = this.#journal;
    if (revisions.get(id) === revision) return;
    if (revision === undefined) revisions.delete(id);
    else revisions.set(id, revision);
    await this.#journal.save();
  }
}

function isSameState(a: StoredRule | undefined, b: StoredRule | undefined): boolean {
  return a?.id === b?.id && a?.revision === b?.revision && a?.version === b?.version;
}

function verdictOf(
  { step, live, wanted }: Write,
  after: StoredRule | undefined,
  complaint: string | undefined,
): Outcome {
  // Where Kibana's asset was taken unseen, these follow its build.
  const isUnseen = (key: string): boolean => step.isPlain === true && DRIFTING_KEYS.includes(key);
  const content = after ? contentChanges(wanted, after).filter((key) => !isUnseen(key)) : [];
  if (!after || (content.length > 0 && (complaint === CHANGED || isSameState(live, after)))) {
    const isAsItWas =
      complaint === CHANGED || (isSameState(live, after) && live?.type === step.live?.type);
    return {
      result: isAsItWas && complaint ? 'refused' : 'failed',
      reason: complaint ?? 'Kibana reported no error, but does not have the new content.',
    };
  }
  const marked = step.isPlain && saysCustomized(after) ? ['rule_source'] : [];
  const keys = [...content, ...marked, ...(live ? collateral(live, after) : [])];
  if (keys.length === 0) return { result: 'pushed' };
  const reason = `Read back, it differs in ${listed(keys)}. The backup has it as it was. ${complaint ?? ''}`;
  return { result: 'failed', reason: reason.trim() };
}
