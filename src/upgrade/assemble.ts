// Builds the rule that an upgrade or a revert stores. It is built anew, never patched.
import { prebuiltSource } from '../rule/customized.ts';
import { SYSTEM_KEYS, VENDOR_KEYS } from '../rule/fixed-keys.ts';
import { setOwn, type JsonObject } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { intoStoredForm } from '../rule/stored.ts';

/** Who writes, and when. A file has no use for it: Kibana's import sets both itself. */
export interface Stamp {
  readonly updated_at: string;
  readonly updated_by: string;
}

export interface Parts {
  readonly current: StoredRule;
  /** The vendor version that the result counts as. It is the result's base. */
  readonly vendor: StoredRule;
  /** The flat keys of one upgradable field. */
  readonly keysOf: (field: string) => JsonObject;
  readonly unknownKeys: readonly (readonly [name: string, value: unknown])[];
  readonly stamp?: Stamp | undefined;
}

export function assemble({ current, vendor, keysOf, unknownKeys, stamp }: Parts): StoredRule {
  const layout = layoutOf(vendor.type);
  // Starting from the user's key order keeps a diff of the two files small.
  const keys = new Map<string, unknown>();
  for (const key in current) keys.set(key, undefined);
  for (const key in SYSTEM_KEYS) keys.set(key, current[key]);
  for (const key of layout.userKeys) keys.set(key, current[key]);
  for (const key in VENDOR_KEYS) keys.set(key, vendor[key]);
  for (const [field, names] of layout.fields) {
    const flat = keysOf(field);
    for (const key of names) keys.set(key, flat[key]);
  }
  for (const [key, value] of unknownKeys) keys.set(key, value);

  const content: JsonObject = {};
  keys.forEach((value, key) => setOwn(content, key, value));
  const rule = intoStoredForm(content);
  return Object.assign(rule, stamp, {
    revision: revisionOf(current) + 1,
    immutable: true,
    rule_source: prebuiltSource(rule, vendor),
  });
}

export function revisionOf(rule: Rule): number {
  return typeof rule.revision === 'number' ? rule.revision : 0;
}
