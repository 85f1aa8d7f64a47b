// What a row of the field table (fields.ts) is, and the two ways to make one.
import * as z from 'zod';
import type { Items } from './items.ts';
import { compact, jsonEqual, objectOf, setOwn, type Equal, type JsonObject } from './json.ts';
import type { RuleType } from './rule.ts';

/** One key of a flat rule. */
export interface Key {
  readonly schema: z.ZodType;
  readonly required?: boolean;
  /** Stored when the key is absent. */
  readonly default?: string | number | readonly [];
  /** How many levels of objects are ours; below them a null is data. All levels when omitted. */
  readonly ownLevels?: number;
  /** Turns a legacy spelling into the stored one. */
  readonly convert?: (value: unknown) => unknown;
  /** The form that is compared and shown. It gets `undefined` for an absent key. */
  readonly normal?: (value: unknown) => unknown;
  /** Compares normal forms. Deep equality when omitted. */
  readonly equal?: Equal;
  /** Whether normal forms that Kibana tells apart mean the same. Only `structural` asks. */
  readonly alike?: Equal;
}

export type Keys = Readonly<Record<string, Key>>;

/**
 * What kind of value a field holds, which decides how a strategy merges it.
 * `labels` is a set that does not affect detection.
 */
export type Kind =
  'whole' | 'name' | 'query' | 'prose' | 'set' | 'labels' | 'patterns' | 'dataSource';

/** A group of flat keys that is diffed, picked and merged as one value. */
export interface Field {
  readonly kind: Kind;
  /** Rule types that have the field; all of them when omitted. */
  readonly types?: readonly RuleType[];
  /** The flat keys, which may depend on the rule's type. */
  readonly keys: (type: string) => Keys;
  /** Builds the value from the normal forms of the keys. */
  readonly read: (flat: JsonObject) => unknown;
  /** The flat keys that stand for a value. */
  readonly write: (value: unknown) => JsonObject;
  readonly equal: Equal;
  /** Shape and limits of a value that the user supplies. */
  readonly schema: z.ZodType;
  /** Whether the user may resolve a conflict by removing the field. */
  readonly removable?: boolean;
  /** The items of a list that `structural` merges one by one, though Kibana takes it whole. */
  readonly items?: Items;
  /** Whether packages differ on the field within one version of a rule. */
  readonly drifts?: boolean;
  /** For a query, the field that says where it searches. */
  readonly searches?: string;
}

type Traits = Partial<Omit<Field, 'read' | 'write'>>;

/** A field that is one flat key of the same name. */
export function single(name: string, key: Key, traits?: Traits): Field {
  return {
    kind: 'whole',
    keys: () => ({ [name]: key }),
    read: (flat) => flat[name],
    write: (value) => compact({ [name]: value }),
    equal: key.equal ?? jsonEqual,
    schema: key.schema,
    ...traits,
  };
}

/** One part of a grouped value, and the flat key that stores it if that has another name. */
type Part = Key & { readonly key?: string; readonly optional?: boolean };

/** A field whose value is an object of parts. It is absent when its first part is. */
export function group(parts: Readonly<Record<string, Part>>, traits?: Traits): Field {
  const entries = Object.entries(parts).map(([name, part]) => ({
    name,
    key: part.key ?? name,
    part,
  }));
  return {
    kind: 'whole',
    keys: () => Object.fromEntries(entries.map(({ key, part }) => [key, part])),
    read(flat) {
      if (flat[entries[0]?.key ?? ''] === undefined) return undefined;
      const value: JsonObject = {};
      for (const { name, key } of entries) setOwn(value, name, flat[key]);
      return value;
    },
    write(value) {
      const given = objectOf(value);
      const flat: JsonObject = {};
      for (const { name, key } of entries) setOwn(flat, key, given[name]);
      return flat;
    },
    equal: jsonEqual,
    schema: z.strictObject(
      Object.fromEntries(
        entries.map(({ name, part }) => [
          name,
          part.optional ? part.schema.optional() : part.schema,
        ]),
      ),
    ),
    ...traits,
  };
}
