import * as z from 'zod';
import { faultsOf, type Fault } from './faults.ts';
import { PAIRED_KEYS } from './fixed-keys.ts';
import { layoutOf } from './layout.ts';
import type { StoredRule } from './rule.ts';

/** Types share most of their keys, so each key's schema is compiled once for all. */
const compiled = new Map<z.ZodType, z.ZodType>();

/** Compiling pays only for many rules. It changes no result. */
const FEW_CHECKS = 50;
let checks = 0;

/** What is wrong with a rule. Unknown keys, an unknown type and a query's syntax are no faults. */
export function ruleFaults(rule: StoredRule): Fault[] {
  checks++;
  const layout = layoutOf(rule.type);
  const faults: Fault[] = [];
  for (const [name, { schema, required }] of layout.keys) {
    const value = rule[name];
    if (value === undefined && !required) continue;
    if (z.validate(checks > FEW_CHECKS ? compile(schema) : schema, value)) continue;
    for (const fault of faultsOf(schema, value, [name])) faults.push(fault);
  }
  for (const [a, b] of PAIRED_KEYS) {
    if (layout.keys.has(a) && (rule[a] === undefined) !== (rule[b] === undefined)) {
      faults.push({ kind: 'relation', path: [a], problem: `and ${b} go together` });
    }
  }
  return faults;
}

function compile(schema: z.ZodType): z.ZodType {
  let fast = compiled.get(schema);
  if (!fast) compiled.set(schema, (fast = z.compile(schema)));
  return fast;
}
