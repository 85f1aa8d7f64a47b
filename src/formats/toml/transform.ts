// `[transform]` holds the Osquery and timeline buttons that a note refers to as `$osquery_0`.
import { canonical, listOf, objectOf, type JsonObject } from '../../rule/json.ts';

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

/** The target's entries without those that the user removed, and then those that the user added. */
export function mergedTransform(
  base: unknown,
  current: unknown,
  target: unknown,
): JsonObject | undefined {
  const [old, mine, theirs] = [objectOf(base), objectOf(current), objectOf(target)];
  const entries = Object.keys({ ...theirs, ...mine }).flatMap((kind) => {
    const has = (side: JsonObject, entry: unknown): boolean =>
      listOf(side[kind]).some((other) => canonical(other) === canonical(entry));
    const list = [
      ...listOf(theirs[kind]).filter((entry) => has(mine, entry) || !has(old, entry)),
      ...listOf(mine[kind]).filter((entry) => !has(old, entry) && !has(theirs, entry)),
    ];
    return list.length > 0 ? [[kind, list] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
