// A three-way merge of token lists that gives Kibana's results.
import { jsonEqual } from '../rule/json.ts';
import { applyHunks } from './text/hunks.ts';

/** One side replaces the base tokens from `start` up to `end`. */
interface Hunk {
  readonly side: 'current' | 'target';
  readonly start: number;
  readonly end: number;
  readonly insert: readonly string[];
}

interface Group {
  readonly start: number;
  end: number;
  readonly hunks: Hunk[];
}

export type Diff3 =
  | { readonly clean: true; readonly tokens: string[] }
  /** `at` is the index of the base token at which the first clash starts. */
  | { readonly clean: false; readonly at: number };

/** Time and memory grow with the product of the lengths, so the caller bounds them. */
export function diff3(
  base: readonly string[],
  current: readonly string[],
  target: readonly string[],
): Diff3 {
  const hunks = [...hunksOf(base, current, 'current'), ...hunksOf(base, target, 'target')];
  const tokens: string[] = [];
  let next = 0;
  for (const group of groupsOf(hunks)) {
    const [first = [], second] = (['current', 'target'] as const)
      .map((side) => group.hunks.filter((hunk) => hunk.side === side))
      .filter((ofSide) => ofSide.length > 0)
      .map((ofSide) => applyHunks(base, group, ofSide));
    if (second && !jsonEqual(first, second)) return { clean: false, at: group.start };
    tokens.push(...base.slice(next, group.start), ...first);
    next = group.end;
  }
  return { clean: true, tokens: [...tokens, ...base.slice(next)] };
}

/** Hunks that overlap or touch belong together. */
function groupsOf(hunks: readonly Hunk[]): Group[] {
  const groups: Group[] = [];
  for (const hunk of hunks.toSorted((a, b) => a.start - b.start)) {
    const last = groups.at(-1);
    if (last && hunk.start <= last.end) {
      last.end = Math.max(last.end, hunk.end);
      last.hunks.push(hunk);
    } else {
      groups.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
    }
  }
  return groups;
}

function hunksOf(base: readonly string[], changed: readonly string[], side: Hunk['side']): Hunk[] {
  const hunks: Hunk[] = [];
  let [start, from] = [0, 0];
  for (const [end, to] of [...matchesOf(base, changed), [base.length, changed.length] as const]) {
    if (end > start || to > from) hunks.push({ side, start, end, insert: changed.slice(from, to) });
    [start, from] = [end + 1, to + 1];
  }
  return hunks;
}

/**
 * A longest common subsequence, as pairs of indexes. The order in which ties are broken decides
 * which merges are clean, and no diff library breaks them as Kibana does: hence the plain table.
 */
function matchesOf(a: readonly string[], b: readonly string[]): (readonly [number, number])[] {
  const ids = new Map(a.map((token, index) => [token, index]));
  const left = Int32Array.from(a, (token) => ids.get(token) ?? -1);
  const right = Int32Array.from(b, (token) => ids.get(token) ?? -1);

  const width = b.length + 1;
  const table = new Uint16Array((a.length + 1) * width);
  const length = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      table[i * width + j] =
        left[i - 1] === right[j - 1]
          ? length(i - 1, j - 1) + 1
          : Math.max(length(i - 1, j), length(i, j - 1));
    }
  }

  const matches: (readonly [number, number])[] = [];
  let [i, j] = [a.length, b.length];
  while (length(i, j) > 0) {
    if (length(i, j - 1) === length(i, j)) j--;
    else if (length(i - 1, j) === length(i, j)) i--;
    else matches.push([--i, --j]);
  }
  return matches.reverse();
}
