// A rule in a request is read strictly: `null` is invalid, and keys that its type lacks are dropped.
import * as z from 'zod';
import { faultsOf } from '../rule/faults.ts';
import { SYSTEM_KEYS } from '../rule/fixed-keys.ts';
import { jsonEqual, type JsonObject } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import { RULE_TYPES, type Rule } from '../rule/rule.ts';
import { parsed, refuseFaults } from './refusal.ts';

const typed = z.looseObject({ type: z.enum(RULE_TYPES) });

/** The keys that a request may set in a rule of this type. */
export function requestSchema(type: string, isPartial = false): z.ZodObject {
  const shape = [...layoutOf(type).keys]
    .filter(([name]) => !Object.hasOwn(SYSTEM_KEYS, name))
    .map(([name, key]) => [name, key.required && !isPartial ? key.schema : key.schema.optional()]);
  return z.object(Object.fromEntries(shape) as z.ZodRawShape);
}

const schemas = new Map<string, z.ZodObject>();

function read(body: JsonObject, type: string, isPartial: boolean, stored?: Rule): JsonObject {
  const name = `${RULE_TYPES.findIndex((known) => known === type)} ${isPartial}`;
  const schema = schemas.get(name) ?? requestSchema(type, isPartial);
  schemas.set(name, schema);
  // A value that is sent back as it was read keeps the keys within it that we do not know.
  return Object.fromEntries(
    Object.entries(parsed(schema, body, 'body')).map(([key, value]) => [
      key,
      stored && jsonEqual(body[key], stored[key]) ? stored[key] : value,
    ]),
  );
}

/** A whole rule. `stored` is the rule that it replaces. */
export function wholeRule(body: JsonObject, stored?: Rule): JsonObject {
  refuseFaults(faultsOf(typed, body));
  return read(body, String(body.type), false, stored);
}

export function someKeys(body: JsonObject, stored: Rule): JsonObject {
  return read(body, stored.type, true, stored);
}
