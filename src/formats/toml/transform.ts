// `[transform]` holds the Osquery and timeline buttons that a note refers to as `$osquery_0`.
import { canonical, isList, jsonEqual, listOf, objectOf } from '../../rule/json.ts';
import { plainMerge, type Settle } from '../documents/plain-merge.ts';

const KINDS = ['osquery', 'investigate'];
const PLACEHOLDER = /\$(?:\$|([_a-z]\w*)|\{([_a-z]\w*)\})/gi;

/** Each button's text in a note, by the name of its placeholder. */
function buttonsOf(transform: unknown): Map<string, string> {
  const ascii = (json: string): string =>
    json.replace(/[^\0-\x7e]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return new Map(
    KINDS.flatMap((kind) =>
      listOf(objectOf(transform)[kind]).map((entry, index): [string, string] => [
        `${kind}_${index}`,
        `!{${kind}${ascii(canonical(entry))}}`,
      ]),
    ),
  );
}

export function rendered(note: string, transform: unknown): string {
  if (transform === undefined) return note;
  const buttons = buttonsOf(transform);
  return note.replace(PLACEHOLDER, (text, bare?: string, braced?: string) =>
    text === '$$' ? '$' : (buttons.get(bare ?? braced ?? '') ?? text),
  );
}

/** The reverse of `rendered`. A button that the transform lacks stays as text. */
export function withPlaceholders(note: string, transform: unknown): string {
  if (transform === undefined) return note;
  const buttons = [...buttonsOf(transform)];
  const escaped = (text: string): string =>
    text.replace(/\$(?=\$|$|\{?(?:osquery|investigate)_\d)/g, '$$$$');
  let [result, from] = ['', 0];
  for (const { index } of note.matchAll(/!\{/g)) {
    const [name, text] = buttons.find(([, button]) => note.startsWith(button, index)) ?? [];
    if (index < from || text === undefined) continue;
    const isJoined = /\w/.test(note.charAt(index + text.length));
    result += `${escaped(note.slice(from, index))}$${isJoined ? `{${name}}` : name}`;
    from = index + text.length;
  }
  return result + escaped(note.slice(from));
}

/** For each entry of a side, the base's entry that it continues: the same, or else the most alike. */
function ancestorsOf(base: readonly unknown[], side: readonly unknown[]): (number | undefined)[] {
  const part = (entry: unknown, isLabel: boolean): unknown => {
    const { label, ...rest } = objectOf(entry);
    return isLabel ? label : rest;
  };
  const found: (number | undefined)[] = side.map(() => undefined);
  for (const view of [
    (entry: unknown) => entry,
    (entry: unknown) => part(entry, true),
    (entry: unknown) => part(entry, false),
  ]) {
    for (const [index, entry] of side.entries()) {
      const match = base.findIndex(
        (old, at) => !found.includes(at) && jsonEqual(view(old), view(entry)),
      );
      if (found[index] === undefined && match >= 0) found[index] = match;
    }
  }
  return found;
}

/** The vendor's entries, each merged with the user's edits to it, and then the user's own. */
function mergedEntries(
  path: string,
  [base = [], current = [], target = []]: unknown[][],
  settle: Settle,
): unknown[] {
  const [mine, theirs] = [ancestorsOf(base, current), ancestorsOf(base, target)];
  const merged = target.flatMap((entry, index) => {
    const ancestor = theirs[index];
    if (ancestor === undefined) return [entry];
    const own = current[mine.indexOf(ancestor)];
    if (own === undefined) return jsonEqual(entry, base[ancestor]) ? [] : [entry];
    return [plainMerge(path, [base[ancestor], own, entry], settle)];
  });
  const added = current.filter((entry, index) => {
    const ancestor = mine[index];
    const isOwn =
      ancestor === undefined || (!theirs.includes(ancestor) && !jsonEqual(entry, base[ancestor]));
    return isOwn && !merged.some((other) => jsonEqual(other, entry));
  });
  return [...merged, ...added];
}

export function mergedTransform(
  [base, current, target]: readonly unknown[],
  settle: Settle,
): unknown {
  if (jsonEqual(base, target) || jsonEqual(current, target)) return current;
  if (jsonEqual(base, current)) return target;
  const entries = Object.keys({ ...objectOf(target), ...objectOf(current) })
    .map((kind) => {
      const path = `transform.${kind}`;
      const values = [base, current, target].map((side) => objectOf(side)[kind]);
      if (!values.every((value) => value === undefined || isList(value)))
        return [kind, plainMerge(path, values, settle)] as const;
      const list = mergedEntries(path, values.map(listOf), settle);
      return [kind, list.length > 0 ? list : undefined] as const;
    })
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
