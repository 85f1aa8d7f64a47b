import type { Equal } from '../rule/json.ts';
import type { Values } from './scenario.ts';

export type Three<T> = Readonly<Record<'base' | 'current' | 'target', T>>;

export interface Conflicted {
  readonly kind: 'conflict';
  readonly reason: string;
}

export function conflict(reason: string): Conflicted {
  return { kind: 'conflict', reason };
}

/** A conflict is a value, never an exception. */
export type Merged =
  | {
      readonly kind: 'merged';
      readonly value: unknown;
      /** A sentence on what the value fails to hold. Without one the merge is lossless. */
      readonly loss?: string | undefined;
      /** What was kept and taken, if the merge can say more than what each side changed. */
      readonly explanation?: string;
      readonly warnings?: readonly string[];
    }
  | Conflicted;

/** How one kind of field is merged. The scenarios themselves are decided once, in propose.ts. */
export interface Algorithm {
  /** Called only when both sides changed the value, differently. */
  readonly combine: (values: Values) => Merged;
  /** Replaces the field's own equality, for these three values. */
  readonly equalFor?: (values: Values) => Equal;
  /** Where only the vendor seems to have changed the value: what of yours the target would drop. */
  readonly hiddenLoss?: (values: Values) => string | undefined;
  /** Cleans a value that is taken from one side. */
  readonly tidy?: (value: unknown, values: Values) => unknown;
  /** With no base, joins a tuned rule's value and the target's. Otherwise the target wins. */
  readonly unite?: (values: Values) => unknown;
}
