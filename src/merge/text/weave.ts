// Applies both sides' hunks to a base, and hands the places where they meet to the caller.
import { jsonEqual } from '../../rule/json.ts';
import type { Three } from '../algorithm.ts';
import { applyHunks, type Hunk } from './hunks.ts';

export type Tokens = readonly string[];

export interface Rules {
  /** Whether hunks that only touch belong together. Those that overlap always do. */
  readonly joins: (earlier: Hunk, later: Hunk) => boolean;
  /** Merges what the two sides made of one range of the base, or gives up. */
  readonly resolve: (range: Three<Tokens>, start: number) => Tokens | undefined;
}

export type Woven =
  | { readonly clean: true; readonly tokens: Tokens }
  /** `at` is the index of the base token at which the first clash starts. */
  | { readonly clean: false; readonly at: number };

type Sides = Readonly<Record<'current' | 'target', readonly Hunk[]>>;

interface Group {
  readonly start: number;
  end: number;
  readonly current: Hunk[];
  readonly target: Hunk[];
}

export function weave(base: Tokens, sides: Sides, { joins, resolve }: Rules): Woven {
  const pieces: Tokens[] = [];
  let next = 0;
  for (const group of groupsOf(sides, joins)) {
    const [current, target] = [
      applyHunks(base, group, group.current),
      applyHunks(base, group, group.target),
    ];
    let tokens: Tokens | undefined;
    if (group.current.length === 0) tokens = target;
    else if (group.target.length === 0 || jsonEqual(current, target)) tokens = current;
    else
      tokens = resolve({ base: base.slice(group.start, group.end), current, target }, group.start);
    if (!tokens) return { clean: false, at: group.start };
    pieces.push(base.slice(next, group.start), tokens);
    next = group.end;
  }
  return { clean: true, tokens: [...pieces, base.slice(next)].flat() };
}

function groupsOf(sides: Sides, joins: Rules['joins']): Group[] {
  const hunks = (['current', 'target'] as const)
    .flatMap((side) => sides[side].map((hunk) => ({ side, hunk })))
    .sort((a, b) => a.hunk.start - b.hunk.start || a.hunk.end - b.hunk.end);
  const groups: Group[] = [];
  for (const { side, hunk } of hunks) {
    let group = groups.at(-1);
    const other = group?.[side === 'current' ? 'target' : 'current'].at(-1);
    const touches = other?.end === hunk.start;
    const isSamePoint = touches && other.start === hunk.end;
    if (!group || !(hunk.start < group.end || isSamePoint || (touches && joins(other, hunk)))) {
      group = { start: hunk.start, end: hunk.end, current: [], target: [] };
      groups.push(group);
    }
    group.end = Math.max(group.end, hunk.end);
    group[side].push(hunk);
  }
  return groups;
}
