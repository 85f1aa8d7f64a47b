// What a row of the table of editors is. An editor works on a form: plain JSON that holds whatever
// was typed, valid or not, so that a draft can store it.
import type { ComponentType } from 'react';
import type { Fault } from '../../src/rule/faults.ts';
import type { StoredRule } from '../../src/rule/rule.ts';
import type { Sources } from '../fields/origins.tsx';

export type Problem = Pick<Fault, 'path' | 'problem'>;

export interface Setting {
  /** The rule's type. */
  readonly type: string;
  /** The values that the field has in some version of the rule. */
  readonly known: readonly unknown[];
  /** The installed rule. */
  readonly rule: StoredRule;
  /** In a review, what the final version is made from. */
  readonly sources?: Sources;
  /** Whether the rule may go from `query` to `saved_query` and back. */
  readonly mayChangeType?: boolean;
}

export interface InputProps {
  /** The field's. */
  readonly label: string;
  readonly setting: Setting;
}

export interface Editor {
  /** Its inputs find their part of the form through `useSlot`. */
  readonly Input: ComponentType<InputProps>;
  /** The form for a value. The value itself when omitted. */
  readonly open?: (value: unknown) => unknown;
  /** The value of a form, which the API's schema then judges. The form itself when omitted. */
  readonly read?: (form: unknown, setting: Setting) => unknown;
  /** What is wrong with a form, beyond what the schema finds. */
  readonly check?: (form: unknown, setting: Setting) => Problem[];
}

export function problemIf(isWrong: boolean, path: Problem['path'], problem: string): Problem[] {
  return isWrong ? [{ path, problem }] : [];
}
