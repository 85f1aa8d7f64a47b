import * as z from 'zod';
import { faultsOf, type Fault } from './faults.ts';
import { PAIRED_KEYS } from './fixed-keys.ts';
import { layoutOf, type Layout } from './layout.ts';
import type { StoredRule } from './rule.ts';

const schemas = new Map<Layout, z.ZodType>();

/** What is wrong with a rule. Unknown keys, an unknown type and a query's syntax are no faults. */
export function ruleFaults(rule: StoredRule): Fault[] {
  const layout = layoutOf(rule.type);
  const faults = faultsOf(schemaOf(layout), rule);
  for (const [a, b] of PAIRED_KEYS) {
    if (layout.keys.has(a) && (rule[a] === undefined) !== (rule[b] === undefined)) {
      faults.push({ kind: 'limit', path: [a], problem: `and ${b} go together` });
    }
  }
  return faults;
}

function schemaOf(layout: Layout): z.ZodType {
  let schema = schemas.get(layout);
  if (!schema) {
    const shape = [...layout.keys].map(
      ([name, key]) => [name, key.required ? key.schema : key.schema.optional()] as const,
    );
    schema = z.compile(z.object(Object.fromEntries(shape)));
    schemas.set(layout, schema);
  }
  return schema;
}
