// Writes the steps of a push. Each batch is read before it is written, and read back after.
import { InputError } from '../input-error.ts';
import { Busy, NetworkError } from '../net/network-error.ts';
import { backOff, TRIES } from '../net/retry.ts';
import { saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { objectOf } from '../rule/json.ts';
import type { StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { revisionOf } from '../upgrade/assemble.ts';
import { listed } from '../wording.ts';
import type { Kibana } from './client.ts';
import { collateral, contentChanges, laidOver } from './content.ts';
import type { Journal } from './journal.ts';
import { followsBuild, lacking, type Step } from './plan.ts';
import { someRules } from './read.ts';
import { CHANGED } from './staleness.ts';
import {
  batchesOf,
  IMPORT,
  POST,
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
  post: POST,
  put: PUT,
};

function writeOf(step: Step, live: StoredRule | undefined): Write {
  return {
    step,
    live,
    wanted: live
      ? laidOver(live, step.entry, step.target)
      : storedForm({ enabled: false, ...step.entry.rule }),
  };
}

export class Push {
  readonly outcomes = new Map<Step, Outcome>();
  readonly #kibana: Kibana;
  readonly #journal: Journal;
  readonly #onProgress: (done: number) => void;
  /** Only a written rule shows that Kibana lacks an asset, where its review is refused. */
  #lacksAssets = false;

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
      const isHeldBack = this.#lacksAssets && isBlindUpgrade(step);
      if (!isHeldBack && isSameState(live, fresh[index])) return writeOf(step, fresh[index]);
      this.outcomes.set(step, { result: 'refused', reason: isHeldBack ? OTHERS_LACK : CHANGED });
      return [];
    });
    for (const write of pending.filter(isFirstHalf))
      if (!(await this.#noteRetyping(write))) pending = pending.filter((other) => other !== write);

    const tries = { busy: 0, faulty: 0 };
    while (pending.length > 0) {
      const complaints = await this.#send(pending, writer, tries);
      const after = await this.#read(pending);
      // A write that got no answer may have happened, or may still be under way.
      const mayBeOurs = tries.faulty > 0;
      const again: Write[] = [];
      for (const [index, write] of pending.entries()) {
        const complaint = complaints
          ? complaints.get(write.wanted.rule_id ?? '')
          : mayBeOurs
            ? undefined
            : CHANGED;
        if (!complaints && isSameState(write.live, after[index]))
          again.push(writeOf(write.step, after[index]));
        else await this.#settle(write, after[index], complaint, mayBeOurs);
      }
      pending = again;
    }
  }

  /** Without the note, a type change that is cut off could not be finished, so none is begun. */
  async #noteRetyping({ step, live }: Write): Promise<boolean> {
    try {
      if (live) await this.#journal.noteRetyping(live, revisionOf(live) + 1);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { file, reason: cause } = error.problem;
      const reason = `A new type needs a note in ${file}. ${cause} Give another folder with --cache.`;
      this.outcomes.set(step, { result: 'refused', reason });
      return false;
    }
  }

  /** Undefined after a wait, which the rules may not have outlasted. */
  async #send(
    writes: readonly Write[],
    writer: Writer,
    tries: Record<keyof typeof TRIES, number>,
  ): Promise<Complaints | undefined> {
    try {
      return await writer.send(this.#kibana, writes);
    } catch (error) {
      const kind = error instanceof Busy ? 'busy' : 'faulty';
      if (!(error instanceof NetworkError && error.isPassing) || ++tries[kind] === TRIES[kind])
        throw error;
      await backOff(kind === 'busy' ? tries.busy - 1 : tries.faulty);
      return undefined;
    }
  }

  async #settle(
    write: Write,
    after: StoredRule | undefined,
    complaint: string | undefined,
    mayBeOurs: boolean,
  ): Promise<void> {
    const { step, live, wanted } = write;
    const outcome = verdictOf(write, after, complaint);
    const isHalfDone =
      isFirstHalf(write) &&
      after !== undefined &&
      (mayBeOurs || complaint === undefined) &&
      this.#journal.isHalfDone(after, wanted);
    if (
      isHalfDone &&
      outcome.result !== 'pushed' &&
      !step.isPlain &&
      live &&
      collateral(live, after).length === 0
    ) {
      return this.#batch([writeOf(step, after)], PUT);
    }
    const isBare =
      outcome.result !== 'pushed' &&
      after !== undefined &&
      !step.isPlain &&
      this.#journal.isHalfDone(after, wanted) &&
      !isFirstHalf(write);
    this.outcomes.set(
      step,
      isBare ? { result: 'failed', reason: `${outcome.reason} ${BARE}` } : outcome,
    );
    this.#lacksAssets ||=
      after !== undefined && isBlindUpgrade(step) && isMarkedWrongly(step, after);
    if (live && (outcome.result === 'pushed' || isFirstHalf(write)))
      await this.#journal.noteRetyping(live);
  }
}

const BARE = 'The rule has its new type, but not your tuning. Push again before you pull.';

const OTHERS_LACK =
  "Kibana's package lacks the versions of other rules, and would mark such a rule as customized. Install the same package there.";

function isFirstHalf({ live, wanted }: Write): boolean {
  return live !== undefined && live.type !== wanted.type;
}

export function isBlindUpgrade({ route, live, keys }: Step): boolean {
  return (
    route === 'import' &&
    live !== undefined &&
    saysPrebuilt(live) === true &&
    keys.includes('version')
  );
}

function isMarkedWrongly(step: Step, after: StoredRule): boolean {
  if (!isBlindUpgrade(step)) return step.isPlain === true && saysCustomized(after);
  const { has_base_version, customized_fields } = objectOf(after.rule_source);
  if (has_base_version !== undefined || customized_fields !== undefined)
    return has_base_version === false;
  return saysCustomized(after) && !saysCustomized(step.entry.rule);
}

function isSameState(a: StoredRule | undefined, b: StoredRule | undefined): boolean {
  return a?.id === b?.id && a?.revision === b?.revision && a?.version === b?.version;
}

function verdictOf(
  { step, live, wanted }: Write,
  after: StoredRule | undefined,
  complaint: string | undefined,
): Outcome {
  const content = after
    ? contentChanges(wanted, after).filter((key) => !followsBuild(step, key))
    : [];
  if (!after || (content.length > 0 && (complaint === CHANGED || isSameState(live, after)))) {
    const isAsItWas =
      live?.type === step.live?.type && (complaint === CHANGED || isSameState(live, after));
    const reason = complaint ?? 'Kibana reported no error, but does not have the new content.';
    return { result: isAsItWas && complaint ? 'refused' : 'failed', reason };
  }
  const isMarked = isMarkedWrongly(step, after);
  const keys = [
    ...content,
    ...(isMarked ? ['rule_source'] : []),
    ...(live ? collateral(live, after) : []),
  ];
  if (keys.length === 0) return { result: 'pushed' };
  const cause = isMarked && isBlindUpgrade(step) ? lacking(wanted) : (complaint ?? '');
  return {
    result: 'failed',
    reason:
      `Read back, it differs in ${listed(keys)}. The backup has it as it was. ${cause}`.trim(),
  };
}
