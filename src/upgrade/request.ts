// The body of `upgrade/_perform`, and the resolutions that share its `rules` array.
import * as z from 'zod';
import { InputError } from '../input-error.ts';
import { describeFaults, faultsOf, type Fault } from '../rule/faults.ts';
import { FIELDS } from '../rule/fields.ts';
import { objectOf } from '../rule/json.ts';
import { quote } from '../wording.ts';
import type { RuleFilter } from './filter.ts';
import { ON_CONFLICT, PICKS, type OnConflict, type PickVersion, type Resolution } from './picks.ts';

export type UpgradeRequest = {
  readonly pick_version?: PickVersion;
  readonly on_conflict?: OnConflict;
  /** Changes nothing here: the core never stores. The caller decides. */
  readonly dry_run?: boolean;
  /** Linked copies count as upgradable too. */
  readonly copies?: boolean;
} & (
  | { readonly mode: 'ALL_RULES'; readonly filter?: RuleFilter }
  | { readonly mode: 'SPECIFIC_RULES'; readonly rules: readonly RuleRequest[] }
);

export type RuleRequest = Resolution & { readonly revision: number; readonly version: number };

const pick = z.enum(PICKS);

const fieldPick = z.discriminatedUnion('pick_version', [
  z.strictObject({ pick_version: pick }),
  z.strictObject({ pick_version: z.literal('RESOLVED'), resolved_value: z.unknown().optional() }),
]);

const rule = z.object({
  rule_id: z.string(),
  revision: z.int().min(0),
  version: z.int().min(1),
  pick_version: pick.optional(),
  fields: z.record(z.string(), fieldPick).optional(),
});

const common = {
  pick_version: pick.optional(),
  on_conflict: z.enum(ON_CONFLICT).optional(),
  dry_run: z.boolean().optional(),
  copies: z.boolean().optional(),
};

const filter = z.object({
  name: z.string().optional(),
  tags: z.array(z.string()).optional(),
  customization_status: z.enum(['CUSTOMIZED', 'NOT_CUSTOMIZED']).optional(),
});

export const allRules = z.object({
  mode: z.literal('ALL_RULES'),
  ...common,
  filter: filter.optional(),
});
export const specificRules = z.object({
  mode: z.literal('SPECIFIC_RULES'),
  ...common,
  rules: z.array(rule).min(1),
});
const request = z.discriminatedUnion('mode', [allRules, specificRules]);

/** Written by hand, so the two guards are optional and a mistyped key is refused. */
const resolutions = z.array(rule.partial({ revision: true, version: true }).strict());

/** The API answers 400 if there are any. */
export function requestFaults(body: unknown): Fault[] {
  const faults = faultsOf(request, body);
  const parsed = body as UpgradeRequest;
  if (faults.length > 0 || parsed.mode === 'ALL_RULES') return faults;
  return resolutionFaults(parsed.rules, ['rules']);
}

export function parseResolutions(list: unknown, file?: string): readonly Resolution[] {
  const remedy =
    'Resolutions are a list of {"rule_id", "pick_version", "fields"}. "rulegraft review --rule ID" prints one to start from.';
  refuse(faultsOf(resolutions, list, ['rules']), remedy, file);
  const parsed = list as Resolution[];
  refuse(resolutionFaults(parsed, ['rules']), remedy, file);
  return parsed;
}

function refuse(faults: readonly Fault[], remedy: string, file?: string): void {
  if (faults.length === 0) return;
  throw new InputError({ code: 'invalid', file, reason: `${describeFaults(faults)}.`, remedy });
}

function resolutionFaults(rules: readonly Resolution[], at: readonly PropertyKey[]): Fault[] {
  const seen = new Set<string>();
  return rules.flatMap(({ rule_id, fields = {} }, index) => {
    const faults = Object.entries(fields).flatMap(([name, entry]) =>
      fieldFaults(name, entry, [...at, index, 'fields', name]),
    );
    if (seen.has(rule_id)) {
      faults.push({ kind: 'limit', path: [...at, index], problem: `repeats ${quote(rule_id)}` });
    }
    seen.add(rule_id);
    return faults;
  });
}

function fieldFaults(name: string, entry: unknown, at: readonly PropertyKey[]): Fault[] {
  const field = FIELDS.get(name);
  if (!field) return [{ kind: 'shape', path: at, problem: 'is not an upgradable field' }];
  const { pick_version, resolved_value } = objectOf(entry);
  if (pick_version !== 'RESOLVED' || (resolved_value === undefined && field.removable)) return [];
  return faultsOf(field.schema, resolved_value, [...at, 'resolved_value']);
}
