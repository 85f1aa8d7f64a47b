// The vendor's rules as a package or Kibana spells them.
import { isObject, objectOf } from '../rule/json.ts';
import { intoStoredForm } from '../rule/stored.ts';
import type { Asset } from '../upgrade/catalog.ts';

export type ParsedAsset =
  | { readonly ruleId: string; readonly asset: Asset; readonly problem?: undefined }
  | { readonly problem: string };

export function isAsset(value: unknown): boolean {
  return isObject(value) && value.type === 'security-rule' && isObject(value.attributes);
}

export function parseAsset(value: unknown): ParsedAsset {
  if (!isAsset(value)) return { problem: 'It is not a security-rule asset.' };
  return parseVendorRule(objectOf(value).attributes);
}

/** The value becomes the asset's own, and may be changed. */
export function parseVendorRule(value: unknown): ParsedAsset {
  const flat = objectOf(value);
  const { rule_id: ruleId, version, deprecated, deprecated_reason: reason } = flat;
  if (typeof ruleId !== 'string' || typeof version !== 'number' || !Number.isInteger(version)) {
    return { problem: 'It lacks a rule_id or a whole version number.' };
  }
  if (deprecated === true) {
    const stub = { version, reason: typeof reason === 'string' ? reason : undefined };
    return { ruleId, asset: { kind: 'stub', ...stub } };
  }
  // The rest is checked in the rule that an upgrade builds, where a fault can name that rule.
  if (typeof flat.type !== 'string' || typeof flat.name !== 'string') {
    return { problem: 'It lacks a name or a rule type.' };
  }
  return { ruleId, asset: { kind: 'rule', rule: intoStoredForm(flat) } };
}
