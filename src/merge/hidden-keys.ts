// Edits to flat keys that a field's value does not show.
import { changedKeysOfField } from '../rule/diffable.ts';
import { objectOf } from '../rule/json.ts';
import { quoteSome } from '../wording.ts';
import type { Change, Proposal, Sides, Values } from './scenario.ts';
import { SAME_KEY } from './strategies.ts';

/** One side left a saved query for the inline one, which the other edited out of sight. */
export function hiddenClash(
  name: string,
  values: Values,
  change: Change,
  sides: Sides,
): Proposal | undefined {
  const { base, current, target } = sides;
  const isSaved = (value: unknown): boolean => objectOf(value).type === 'saved_query';
  if (!base || !isSaved(values.base) || (change !== 'ABA' && change !== 'AAB')) return undefined;
  const byUser = change === 'ABA';
  if (isSaved(byUser ? values.current : values.target)) return undefined;
  const same = SAME_KEY.structural;
  const keys = changedKeysOfField(base, byUser ? target : current, name, same).filter(
    (key) => !same(current, target, key),
  );
  if (keys.length === 0) return undefined;
  const [one, other] = byUser ? ['You', 'the vendor'] : ['The vendor', 'you'];
  return {
    value: values.current,
    outcome: 'CURRENT',
    conflict: 'NON_SOLVABLE',
    lossless: false,
    explanation: `${one} gave up the saved query, and ${other} changed ${quoteSome(keys)} beside it.`,
  };
}

/** Edits that a value leaves out, such as one to the inline query of a rule with a `saved_id`. */
export function hiddenKeyLoss(
  name: string,
  { base, current, target, isCustomized, strategy }: Sides,
): string | undefined {
  if (!base || !isCustomized || base.type !== current.type) return undefined;
  const same = SAME_KEY[strategy];
  const keys = changedKeysOfField(base, current, name, same).filter(
    (key) => !same(current, target, key),
  );
  if (keys.length === 0) return undefined;
  return `That drops your change to ${quoteSome(keys)}, which this field's value does not show.`;
}
