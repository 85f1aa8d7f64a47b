// An entry of a saved `upgrade/_review` response holds the user's rule, its target, and a diff
// from which the base follows.
import { FIELDS } from '../rule/fields.ts';
import { objectOf, type JsonObject } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import { parseVendorRule, type ParsedAsset } from './assets.ts';

export function vendorRulesOf(entry: JsonObject): ParsedAsset[] {
  const target = objectOf(entry.target_rule);
  const diffs = objectOf(objectOf(entry.diff).fields);
  // Early releases say so only in each field.
  const hasBase = entry.has_base_version ?? objectOf(diffs.version).has_base_version;
  const base = hasBase === true ? [baseOf(objectOf(entry.current_rule), target, diffs)] : [];
  return [target, ...base].map(parseVendorRule);
}

/**
 * A field that the diff does not list is the same in all three as Kibana compares them. It is
 * taken from the target, so that an edit which Kibana overlooks still shows as tuning.
 */
function baseOf(current: JsonObject, target: JsonObject, diffs: JsonObject): JsonObject {
  const type = objectOf(diffs.type).base_version ?? current.type;
  const base: JsonObject = { rule_id: current.rule_id, version: current.version, type };
  for (const [name, keys] of layoutOf(String(type)).fields) {
    const flat =
      name in diffs ? FIELDS.get(name)?.write(objectOf(diffs[name]).base_version) : target;
    for (const key of keys) base[key] = flat?.[key];
  }
  return base;
}
