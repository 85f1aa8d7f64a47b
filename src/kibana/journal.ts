// What this machine remembers of one Kibana space. Without it, more rules are refused, and none is
// written that should not be.
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { digestOf } from '../digest.ts';
import { makeFolder, writeFiles } from '../formats/write-files.ts';
import { saysCustomized } from '../rule/customized.ts';
import { objectOf, own, type JsonObject } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';

function stampOf({ id, updated_at }: Rule): string {
  return `${String(id)} ${String(updated_at)}`;
}

export class Journal {
  readonly #path: string;
  /** The revisions that were pulled, by each rule's id and stamp, which an upgrade leaves alone. */
  #pulled: JsonObject = {};
  /** A type change takes two writes. This has the revision that the first leaves, by the rule's id. */
  #retyped: JsonObject = {};

  constructor(cache: string, place: string) {
    this.#path = join(cache, 'kibana', `${digestOf(place)}.json`);
  }

  async load(): Promise<this> {
    const stored: unknown = await readFile(this.#path, 'utf8')
      .then(JSON.parse)
      .catch(() => undefined);
    this.#pulled = objectOf(objectOf(stored).pulled);
    this.#retyped = objectOf(objectOf(stored).retyped);
    return this;
  }

  pulledRevision(file: Rule): unknown {
    return own(this.#pulled, stampOf(file));
  }

  notePull(rules: readonly Rule[]): Promise<void> {
    const revisions = new Map(rules.map(({ id, revision }) => [String(id), revision]));
    const holding = Object.entries(this.#pulled).filter(
      ([stamp, revision]) => revisions.get(stamp.replace(/ [^ ]*$/, '')) === revision,
    );
    this.#pulled = Object.fromEntries([
      ...holding,
      ...rules.map((rule) => [stampOf(rule), rule.revision] as const),
    ]);
    return this.#save();
  }

  /** Whether Kibana's rule is just what the first write of our type change makes of it. */
  isHalfDone(live: Rule, file: Rule): boolean {
    const isTarget =
      live.type === file.type && live.version === file.version && !saysCustomized(live);
    return isTarget && own(this.#retyped, String(live.id)) === live.revision;
  }

  /** With no revision, the note is taken back. */
  async noteRetyping({ id }: Rule, revision?: number): Promise<void> {
    if (own(this.#retyped, String(id)) === revision) return;
    this.#retyped = { ...this.#retyped, [String(id)]: revision };
    await this.#save();
  }

  async #save(): Promise<void> {
    await makeFolder(dirname(this.#path));
    await writeFiles([
      {
        path: this.#path,
        chunks: [JSON.stringify({ pulled: this.#pulled, retyped: this.#retyped })],
      },
    ]);
  }
}
