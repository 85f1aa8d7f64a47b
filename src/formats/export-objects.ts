// The kinds of object that an export holds.
import { InputError } from '../input-error.ts';
import type { JsonObject } from '../rule/json.ts';
import { digits } from '../wording.ts';
import { isAsset } from './assets.ts';
import { framesOf, type Frame } from './json-frames.ts';
import { LIMITS } from './limits.ts';
import { memoryGuard } from './memory.ts';

/** One object of the input, with its text on one line; a bad one's text is as it stood. */
export type ExportObject = {
  readonly bytes: Buffer;
  /** The length of `bytes`, if those are made on demand. */
  readonly size?: number;
} & (
  | { readonly kind: 'rule' | 'list' | 'item' | 'connector'; readonly value: JsonObject }
  | { readonly kind: 'summary' | 'bad' }
);

export type ObjectKind =
  | 'rule'
  | 'list'
  | 'item'
  | 'connector'
  | 'summary'
  | 'asset'
  | 'alert'
  | 'review-entry'
  | 'saved-object-summary'
  | 'other';

/** A rule has some of these, however badly it is damaged. */
const RULE_KEYS = ['rule_id', 'name', 'query', 'risk_score', 'severity'];

/** By the first test that holds. Lists and items have `name` and `type` too. */
export function kindOf(value: JsonObject): ObjectKind {
  // Scripts add stray keys, which must not make a rule pass for something else.
  if ('rule_id' in value && 'risk_score' in value) return 'rule';
  if ('exported_count' in value) return 'summary';
  if ('exportedCount' in value) return 'saved-object-summary';
  if ('item_id' in value || 'entries' in value) return 'item';
  if ('list_id' in value) return 'list';
  if (isAsset(value)) return 'asset';
  if (value.type === 'alert') return 'alert';
  if ('attributes' in value) return 'connector';
  if ('current_rule' in value) return 'review-entry';
  return RULE_KEYS.some((key) => key in value) ? 'rule' : 'other';
}

export function* boundedFrames(bytes: Buffer, file: string): Generator<Frame> {
  const checkMemory = memoryGuard(file);
  let count = 0;
  for (const frame of framesOf(bytes)) {
    if (++count > LIMITS.objects) {
      throw new InputError({
        code: 'too-large',
        file,
        reason: `The file has more than the limit of ${digits(LIMITS.objects)} objects.`,
        remedy: 'Check that it is the right file. Export a very large set of rules in parts.',
      });
    }
    checkMemory();
    yield frame;
  }
}
