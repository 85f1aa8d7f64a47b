// What one side did to a list of lines or words, found in time that grows with their number.
import { diffArrays } from 'diff';

/** The base tokens from `start` up to `end` become `insert`. */
export interface Hunk {
  readonly start: number;
  readonly end: number;
  readonly insert: readonly string[];
}

/** A stretch that needs more edits counts as rewritten, which can only make a merge conflict. */
const MAX_EDITS = 64;

type Pair = readonly [inBase: number, inSide: number];

/** Tokens that both lists have just once cut them into short stretches, each diffed by itself. */
export function hunksOf(base: readonly string[], side: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let [start, from] = [0, 0];
  for (const [end, to] of [...anchorsOf(base, side), [base.length, side.length] as const]) {
    if (end > start || to > from) {
      hunks.push(...diffStretch(base.slice(start, end), side.slice(from, to), start));
    }
    [start, from] = [end + 1, to + 1];
  }
  return hunks;
}

/** What one side's hunks make of a range of the base. */
export function applyHunks(
  base: readonly string[],
  range: Pick<Hunk, 'start' | 'end'>,
  hunks: readonly Hunk[],
): string[] {
  const pieces: (readonly string[])[] = [];
  let next = range.start;
  for (const { start, end, insert } of hunks) {
    pieces.push(base.slice(next, start), insert);
    next = end;
  }
  return [...pieces, base.slice(next, range.end)].flat();
}

function diffStretch(base: string[], side: string[], offset: number): Hunk[] {
  const shorter = Math.min(base.length, side.length);
  let [head, tail] = [0, 0];
  while (head < shorter && base[head] === side[head]) head++;
  while (head + tail < shorter && base.at(-1 - tail) === side.at(-1 - tail)) tail++;
  const [old, now] = [base.slice(head, base.length - tail), side.slice(head, side.length - tail)];
  if (old.length + now.length === 0) return [];

  let at = offset + head;
  const changes =
    old.length > 0 && now.length > 0 && diffArrays(old, now, { maxEditLength: MAX_EDITS });
  if (!changes) return [{ start: at, end: at + old.length, insert: now }];
  const hunks: Hunk[] = [];
  for (const { added, removed, value } of changes) {
    const end = added ? at : at + value.length;
    if (added || removed) {
      const open = hunks.at(-1)?.end === at ? hunks.pop() : undefined;
      const insert = [...(open?.insert ?? []), ...(added ? value : [])];
      hunks.push({ start: open?.start ?? at, end, insert });
    }
    at = end;
  }
  return hunks;
}

/** The longest run of unique tokens that is in the same order in both lists. */
function anchorsOf(base: readonly string[], side: readonly string[]): Pair[] {
  interface Link {
    readonly pair: Pair;
    readonly previous: Link | undefined;
  }
  const inSide = placesOf(side);
  // For each length, the run that ends earliest in the side.
  const runs: Link[] = [];
  for (const [token, place] of placesOf(base)) {
    const other = inSide.get(token);
    if (place === undefined || other === undefined) continue;
    let [low, high] = [0, runs.length];
    if ((runs.at(-1)?.pair[1] ?? -1) < other) low = high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((runs[middle]?.pair[1] ?? 0) < other) low = middle + 1;
      else high = middle;
    }
    runs[low] = { pair: [place, other], previous: low > 0 ? runs[low - 1] : undefined };
  }
  const anchors: Pair[] = [];
  for (let link = runs.at(-1); link; link = link.previous) anchors.push(link.pair);
  return anchors.reverse();
}

/** A token that is repeated or blank has no place of its own. */
function placesOf(tokens: readonly string[]): Map<string, number | undefined> {
  const places = new Map<string, number | undefined>();
  for (const [place, token] of tokens.entries()) {
    if (token !== '') places.set(token, places.has(token) ? undefined : place);
  }
  return places;
}
