// The field table, worked out once for each rule type.
import type { Key } from './field.ts';
import { FIELDS } from './fields.ts';
import { SYSTEM_KEYS, userKeysOf, VENDOR_KEYS } from './fixed-keys.ts';
import { RULE_TYPES } from './rule.ts';

export interface Layout {
  /** The type's upgradable fields, each with the names of its flat keys. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
  /** Every flat key that the type knows. */
  readonly keys: ReadonlyMap<string, Key>;
  /** The flat keys in which a rule can differ from the vendor's. */
  readonly comparedKeys: readonly string[];
  readonly userKeys: readonly string[];
  readonly defaults: readonly (readonly [name: string, value: Key['default']])[];
}

function buildLayout(type: string): Layout {
  const fields = new Map<string, string[]>();
  const keys = new Map(Object.entries(VENDOR_KEYS));
  for (const [name, field] of FIELDS) {
    if (field.types && !field.types.some((owner) => owner === type)) continue;
    const fieldKeys = field.keys(type);
    fields.set(name, Object.keys(fieldKeys));
    for (const entry of Object.entries(fieldKeys)) keys.set(...entry);
  }
  const userKeys = userKeysOf(type);
  for (const entry of Object.entries({ ...userKeys, ...SYSTEM_KEYS })) keys.set(...entry);
  const defaults = [...keys]
    .filter(([, key]) => key.default !== undefined)
    .map(([name, key]) => [name, key.default] as const);
  const comparedKeys = ['type', 'version', ...[...fields.values()].flat()];
  return { fields, keys, comparedKeys, userKeys: Object.keys(userKeys), defaults };
}

const LAYOUTS = new Map<string, Layout>(RULE_TYPES.map((type) => [type, buildLayout(type)]));
const COMMON_LAYOUT = buildLayout('');
const KNOWN_KEYS = new Set([...LAYOUTS.values()].flatMap(({ keys }) => [...keys.keys()]));

/** A type that we do not know has the fields that all types share. */
export function layoutOf(type: string): Layout {
  return LAYOUTS.get(type) ?? COMMON_LAYOUT;
}

/** Whether any rule type has this flat key. */
export function isKnownKey(key: string): boolean {
  return KNOWN_KEYS.has(key);
}
