// How a file should spell a rule: each key as a version of the file has it, if that means the same.
import { sameKey } from '../../rule/diffable.ts';
import { SYSTEM_KEYS } from '../../rule/fixed-keys.ts';
import { jsonEqual, own, unique, type JsonObject } from '../../rule/json.ts';
import { layoutOf } from '../../rule/layout.ts';
import type { Rule, Versions } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { unsaidKeys } from '../../rule/unsaid.ts';
import { plainMerge, type Settle } from './plain-merge.ts';

/** The user's file, and the vendor's where the package is made of such files. */
export type Files = Pick<Versions<JsonObject>, 'base' | 'current'> & {
  readonly target?: JsonObject | undefined;
};

export interface Spelling {
  /** What a file's value means in the API. */
  readonly read: (key: string, value: unknown) => unknown;
  /** `old` is how the user's file spells the key now. */
  readonly write: (key: string, value: unknown, old: unknown) => unknown;
  /** Keys that the caller spells. */
  readonly apart?: readonly string[];
}

export interface Change {
  /** The rule that the user's file holds, and the one that it is to hold. */
  readonly from: Rule;
  readonly to: Rule;
  readonly settle: Settle;
}

const ALWAYS_STATED = ['language', 'query'];

/** The three-way merge of one key as the files spell it. */
export function mergedKey(key: string, { base, current, target }: Files, settle: Settle): unknown {
  if (!base || !target) return own(current, key);
  return plainMerge(
    key,
    [base, current, target].map((file) => own(file, key)),
    settle,
  );
}

/** `files` are the flat keys of each file. */
export function spellRule(
  { from, to, settle }: Change,
  files: Files,
  { read, write, apart = [] }: Spelling,
): JsonObject {
  const [before, after] = [storedForm(from), storedForm(to)];
  const compared = new Set([before, after].flatMap(({ type }) => layoutOf(type).comparedKeys));
  compared.delete('version');

  function spell(key: string): unknown {
    const isUntouched = jsonEqual(own(before, key), own(after, key));
    const isUnstated =
      own(files.current, key) === undefined &&
      (key in SYSTEM_KEYS || unsaidKeys(from).includes(key));
    if (isUnstated && !(key === 'saved_id' && after.type === 'saved_query'))
      return mergedKey(key, files, settle);
    if (isUntouched && !compared.has(key)) return mergedKey(key, files, settle);

    const meaning = (value: unknown): typeof after =>
      storedForm({ type: after.type, [key]: read(key, value) });
    const merged = mergedKey(key, files, () => 'current');
    if (isUntouched && layoutOf(after.type).keys.has(key) && sameKey(meaning(merged), after, key))
      return merged;
    const fresh = write(key, own(after, key), own(files.current, key));
    const wanted = own(meaning(fresh), key);
    // A default is left out, unless the file states the key or Elastic's loader needs it.
    const isStated = own(files.current, key) !== undefined || ALWAYS_STATED.includes(key);
    const spellings = [
      merged,
      ...(files.target ? [own(files.target, key)] : []),
      own(files.current, key),
      ...(isStated ? [] : [undefined]),
    ].filter((value) => value !== undefined || !ALWAYS_STATED.includes(key));
    const index = spellings.findIndex((value) => jsonEqual(own(meaning(value), key), wanted));
    return index >= 0 ? spellings[index] : fresh;
  }

  const keys = unique(
    [files.current, files.target ?? {}, after].flatMap((keysOf) => Object.keys(keysOf)),
  );
  const entries = keys
    .filter((key) => !apart.includes(key))
    .map((key) => [key, spell(key)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
