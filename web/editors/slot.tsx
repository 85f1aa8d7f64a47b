// Each input edits one place in the form, and leaves the rest of it as it is.
import { createContext, use, type ReactNode } from 'react';
import { compact, listOf, objectOf, own } from '../../src/rule/json.ts';
import { capitalized } from '../kit/text.tsx';
import type { Problem } from './editor.ts';

export interface Slot {
  readonly value: unknown;
  /** Undefined removes a key. */
  readonly set: (value: unknown) => void;
  /** Those at this place and below it. */
  readonly problems: readonly Problem[];
}

/** A key or an index. With none, the enclosing place itself. */
export type At = string | number | undefined;

export const SlotContext = createContext<Slot>({ value: undefined, set() {}, problems: [] });

export function useSlot(at?: At): Slot {
  const outer = use(SlotContext);
  if (at === undefined) return outer;
  const { value, set, problems } = outer;
  return {
    value: typeof at === 'number' ? listOf(value)[at] : own(objectOf(value), at),
    set: (next) =>
      set(
        typeof at === 'number'
          ? listOf(value).with(at, next)
          : compact({ ...objectOf(value), [at]: next }),
      ),
    problems: problems
      .filter(({ path }) => path[0] === at)
      .map(({ path, problem }) => ({ path: path.slice(1), problem })),
  };
}

export function Within({ at, children }: { at: At; children: ReactNode }): ReactNode {
  return <SlotContext value={useSlot(at)}>{children}</SlotContext>;
}

export function errorOf([first]: readonly Problem[]): string | undefined {
  if (!first) return undefined;
  return first.problem === 'is missing' ? 'Must not be empty' : capitalized(first.problem);
}

/** For a group of inputs, which show the problems below it themselves. */
export function ownError(problems: readonly Problem[]): string | undefined {
  return errorOf(problems.filter(({ path }) => path.length === 0));
}
