// Which parts of a query come from the user's version, and which from the vendor's.
import { diffArrays } from 'diff';

export interface Origin {
  readonly from: number;
  readonly to: number;
  /** `user` is what the target lacks. `vendor` is what only the target has. */
  readonly side: 'user' | 'vendor';
}

/** A comment, a string, a dotted name, an operator, or any other sign. */
const TOKEN = /(?<!\S)\/\/.*|"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|[\p{L}\p{N}_@.*?\\/-]+|[<>=!]=|\S/gu;
const KEYWORD = /^(?:and|or|not|in|where|like|by)$/i;
const MAX_EDITS = 1000;

function keysOf(tokens: readonly string[]): string[] {
  return tokens.map((token) => (KEYWORD.test(token) ? token.toLowerCase() : token));
}

/** For each key, whether the other text has it too: in that place, or if they differ much, at all. */
function sharedWith(keys: string[], other: string): boolean[] {
  const others = keysOf(other.match(TOKEN) ?? []);
  const changes = diffArrays(others, keys, { maxEditLength: MAX_EDITS });
  if (changes)
    return changes.flatMap(({ value, added, removed }) => (removed ? [] : value.map(() => !added)));
  const present = new Set(others);
  return keys.map((key) => present.has(key));
}

/** In order. Layout counts for nothing, and what both versions have is no one's. */
export function originsOf(text: string, current: string, target: string): Origin[] {
  const tokens = [...text.matchAll(TOKEN)];
  const keys = keysOf(tokens.map(([token]) => token));
  const [inCurrent, inTarget] = [sharedWith(keys, current), sharedWith(keys, target)];
  const sides = keys.map((_, i) => {
    if (!inTarget[i]) return 'user';
    return inCurrent[i] ? undefined : 'vendor';
  });
  const origins: Origin[] = [];
  for (const [i, { 0: token, index }] of tokens.entries()) {
    const side = sides[i];
    if (!side) continue;
    const from = side === sides[i - 1] ? origins.pop()?.from : undefined;
    origins.push({ from: from ?? index, to: index + token.length, side });
  }
  return origins;
}
