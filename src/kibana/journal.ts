// A type change takes two writes. This notes the first, so that a push that was cut between them
// does not take its own work for someone else's.
import { mkdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { digestOf } from '../digest.ts';
import { asInputError } from '../formats/system-error.ts';
import { writeFiles } from '../formats/write-files.ts';

export class Journal {
  /** The revision that the first write leaves, by the rule's `id`. */
  readonly revisions = new Map<unknown, number>();
  readonly #path: string;

  constructor(cache: string, place: string) {
    this.#path = join(cache, 'pushes', `${digestOf(place)}.json`);
  }

  /** One that cannot be read only means that such a rule is refused. */
  async load(): Promise<this> {
    try {
      for (const [id, revision] of JSON.parse(await readFile(this.#path, 'utf8')) as [
        string,
        number,
      ][])
        this.revisions.set(id, revision);
    } catch {
      this.revisions.clear();
    }
    return this;
  }

  async save(): Promise<void> {
    try {
      if (this.revisions.size === 0) return await rm(this.#path, { force: true });
      await mkdir(dirname(this.#path), { recursive: true });
    } catch (error) {
      throw asInputError(error, 'write', this.#path);
    }
    await writeFiles([{ path: this.#path, chunks: [JSON.stringify([...this.revisions])] }]);
  }
}
