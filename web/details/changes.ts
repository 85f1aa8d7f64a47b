// How two states of a rule differ, and the rule that edits make of one.
import { keysOfField } from '../../src/rule/diffable.ts';
import { FIELDS } from '../../src/rule/fields.ts';
import { SYSTEM_KEYS } from '../../src/rule/fixed-keys.ts';
import { compact, jsonEqual, objectOf, unique, type JsonObject } from '../../src/rule/json.ts';
import { layoutOf } from '../../src/rule/layout.ts';
import { respell } from '../../src/rule/respell.ts';
import { areQueryTypes } from '../../src/rule/rule.ts';
import type { Rule } from '../api/types.ts';
import { SECTIONS } from '../fields/sections.ts';
import { isUnset, valueIn } from '../fields/values.ts';

/** Fields in their order, and then the flat keys that belong to none. */
export function differingFields(a: Rule | undefined, b: Rule | undefined): string[] {
  const rules = [a, b].filter((rule) => rule !== undefined);
  const taken = new Set([
    ...Object.keys(SYSTEM_KEYS),
    ...rules.flatMap(({ type }) => [...layoutOf(type).fields.values()].flat()),
  ]);
  const others = rules.flatMap((rule) => Object.keys(rule)).filter((key) => !taken.has(key));
  return unique([...SECTIONS.flatMap(({ fields }) => fields), ...others]).filter((name) => {
    const values = [a, b].map((rule) => rule && valueIn(rule, name));
    return !values.every(isUnset) && !jsonEqual(values[0], values[1]);
  });
}

function keysFor(rule: Rule, name: string, value: unknown): JsonObject {
  const field = FIELDS.get(name);
  if (!field) return { [name]: value };
  const written = value === undefined ? {} : respell(field.write(value), [rule]);
  const isSaved = objectOf(value).type === 'saved_query';
  const wasSaved = objectOf(valueIn(rule, name)).type === 'saved_query';
  const type =
    isSaved !== wasSaved && areQueryTypes(rule.type, 'query')
      ? { type: isSaved ? 'saved_query' : 'query' }
      : {};
  // The query text stays beside a saved query, since some rule types need it.
  const cleared = isSaved ? [] : keysOfField(rule, name).map((key) => [key, undefined] as const);
  return { ...Object.fromEntries(cleared), ...written, ...type };
}

/**
 * The body of the PUT that gives these fields these values. All else keeps its spelling.
 * `enabled` is left out, since it may have been switched meanwhile without a new revision.
 */
export function replacementOf(rule: Rule, values: ReadonlyMap<string, unknown>): JsonObject {
  const changes = [...values].flatMap(([name, value]) =>
    Object.entries(keysFor(rule, name, value)),
  );
  return compact({
    ...rule,
    ...Object.fromEntries(changes),
    rule_id: undefined,
    enabled: undefined,
  });
}
