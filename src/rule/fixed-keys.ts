// The keys of a flat rule that no pick affects, by who owns them.
import * as z from 'zod';
import type { Keys } from './field.ts';
import * as schema from './schemas.ts';

/** An upgrade takes these from the target, and a revert from the base. */
export const VENDOR_KEYS: Keys = {
  type: { schema: schema.string, required: true },
  rule_id: { schema: schema.string },
  version: { schema: schema.positive, default: 1 },
  author: { schema: schema.strings, default: [] },
  license: { schema: schema.string },
};

/**
 * These always stay the user's. None gets a default: Kibana's import keeps a rule enabled when
 * `enabled` is left out, and would switch it off if we filled in `false`.
 */
const USER_KEYS: Keys = {
  enabled: { schema: schema.boolean },
  actions: { schema: schema.actions, ownLevels: 1 },
  exceptions_list: { schema: schema.exceptionsList },
  response_actions: { schema: schema.opaqueList, ownLevels: 0 },
  throttle: { schema: schema.throttle },
  meta: { schema: schema.opaqueObject, ownLevels: 0 },
  output_index: { schema: schema.string },
  namespace: { schema: schema.string },
  alias_target_id: { schema: schema.string },
  outcome: { schema: z.enum(['exactMatch', 'aliasMatch', 'conflict']) },
  alias_purpose: { schema: z.enum(['savedObjectConversion', 'savedObjectImport']) },
};

const THREAT_MATCH_USER_KEYS: Keys = {
  ...USER_KEYS,
  concurrent_searches: { schema: schema.positive },
  items_per_search: { schema: schema.positive },
};

export function userKeysOf(type: string): Keys {
  return type === 'threat_match' ? THREAT_MATCH_USER_KEYS : USER_KEYS;
}

/** Kibana sets these. Only those that say what kind of rule this is need a shape. */
export const SYSTEM_KEYS: Keys = {
  id: { schema: z.unknown() },
  revision: { schema: schema.natural },
  immutable: { schema: schema.boolean },
  rule_source: {
    schema: z.object({
      type: z.enum(['internal', 'external']),
      is_customized: schema.boolean.optional(),
    }),
  },
  created_at: { schema: z.unknown() },
  created_by: { schema: z.unknown() },
  updated_at: { schema: z.unknown() },
  updated_by: { schema: z.unknown() },
};

/** Keys that a rule has both or neither of. */
export const PAIRED_KEYS = [
  ['timeline_id', 'timeline_title'],
  ['concurrent_searches', 'items_per_search'],
] as const;
