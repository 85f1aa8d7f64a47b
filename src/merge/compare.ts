import { changedKeys, mayBeTuned, saysCustomized } from '../rule/customized.ts';
import { isSpelledAlike, readField } from '../rule/diffable.ts';
import type { Field } from '../rule/field.ts';
import { FIELDS } from '../rule/fields.ts';
import { jsonEqual } from '../rule/json.ts';
import type { StoredRule, Versions } from '../rule/rule.ts';
import { withUnsaidFilled } from '../rule/unsaid.ts';
import type { FieldDiff, RuleDiff, Strategy } from './diff.ts';
import { asInstalled } from './drift.ts';
import { hiddenClash, hiddenKeyLoss } from './hidden-keys.ts';
import { proposeType, proposeVersion } from './identity.ts';
import { propose } from './propose.ts';
import {
  changeOf,
  fieldDiff,
  type Change,
  type Proposal,
  type Sides,
  type Values,
} from './scenario.ts';
import { algorithmFor, whole } from './strategies.ts';
import { unknownKeys } from './unknown-keys.ts';
import { withWarnings } from './warnings.ts';

export interface DiffOptions {
  /** `structural` when omitted. */
  readonly strategy?: Strategy | undefined;
  /**
   * Whether the user has tuned the rule. It matters only when there is no base. When omitted, the
   * rule's `rule_source` or `immutable` is believed; a rule that has neither counts as tuned.
   */
  readonly isCustomized?: boolean | undefined;
}

/** A rule's three versions and their diff: all that an upgrade needs. */
export interface Comparison extends Sides {
  readonly diff: RuleDiff;
}

export function compareRule(given: Versions<StoredRule>, options: DiffOptions = {}): Comparison {
  const versions = withUnsaidFilled(given, mayBeTuned(given.current));
  const { current, target } = versions;
  const strategy = options.strategy ?? 'structural';
  const isStructural = strategy === 'structural';
  const base = versions.base && isStructural ? asInstalled(versions.base, current) : versions.base;
  const isCustomized = base
    ? changedKeys(base, current).some((key) => key !== 'version')
    : (options.isCustomized ?? (isStructural ? mayBeTuned : saysCustomized)(current));
  const sides = { base, current, target, isCustomized, strategy };

  const entries = [...identityDiffs(sides), ...upgradableDiffs(sides), ...unknownKeyDiffs(sides)];
  const count = (test: (diff: FieldDiff) => boolean): number =>
    entries.filter(([, diff]) => test(diff)).length;
  const fields = Object.fromEntries(entries);
  const diff = {
    fields: isStructural ? withWarnings({ ...sides, fields }) : fields,
    num_fields_with_updates: count(({ has_update }) => has_update),
    num_fields_with_conflicts: count(({ conflict }) => conflict !== 'NONE'),
    num_fields_with_non_solvable_conflicts: count(({ conflict }) => conflict === 'NON_SOLVABLE'),
  };
  return { ...sides, diff };
}

type Entry = readonly [name: string, diff: FieldDiff];

function valuesOf({ base, current, target }: Sides, read: (rule: StoredRule) => unknown): Values {
  return {
    hasBase: base !== undefined,
    base: base && read(base),
    current: read(current),
    target: read(target),
  };
}

function proposeWhole(values: Values, change: Change, sides: Sides): Proposal {
  return propose(values, change, {
    kind: 'whole',
    algorithm: whole,
    isCustomized: sides.isCustomized,
  });
}

function* identityDiffs(sides: Sides): Generator<Entry> {
  const proposers: Record<string, (values: Values, change: Change) => Proposal> = {
    rule_id: (values, change) => proposeWhole(values, change, sides),
    version: () => proposeVersion(sides.target),
    type: proposeType,
  };
  for (const [name, proposer] of Object.entries(proposers)) {
    const values = valuesOf(sides, (rule) => rule[name]);
    const change = changeOf(values, jsonEqual);
    if (!change) continue;
    const diff = fieldDiff(values, change, proposer(values, change));
    const isNewer = values.current !== values.target;
    yield [name, name === 'version' ? { ...diff, has_update: isNewer } : diff];
  }
}

function* upgradableDiffs(sides: Sides): Generator<Entry> {
  for (const [name, field] of FIELDS) {
    const values = differingValues(name, sides);
    const diff = values && diffField(name, field, values, sides);
    if (diff) yield [name, diff];
  }
}

/** Sides that spell a field alike share one value. Undefined if all do. */
function differingValues(name: string, { base, current, target }: Sides): Values | undefined {
  const isBase = !base || isSpelledAlike(base, current, name);
  const isTarget = isSpelledAlike(current, target, name);
  if (isBase && isTarget) return undefined;
  const value = readField(current, name);
  return {
    hasBase: base !== undefined,
    base: base && (isBase ? value : readField(base, name)),
    current: value,
    target: isTarget ? value : readField(target, name),
  };
}

function diffField(
  name: string,
  field: Field,
  values: Values,
  sides: Sides,
): FieldDiff | undefined {
  const algorithm = algorithmFor(field, sides.strategy);
  const change = changeOf(values, algorithm.equalFor?.(values) ?? field.equal);
  if (!change) return undefined;
  const { isCustomized } = sides;
  const proposal = propose(values, change, { kind: field.kind, algorithm, isCustomized });
  const clash = sides.strategy === 'structural' && hiddenClash(name, values, change, sides);
  if (clash) return fieldDiff(values, change, clash);

  const loss = change === 'AAB' && (hiddenKeyLoss(name, sides) ?? algorithm.hiddenLoss?.(values));
  if (!loss) return fieldDiff(values, change, proposal);
  const explanation = `${proposal.explanation} ${loss}`;
  return fieldDiff(values, change, { ...proposal, lossless: false, explanation });
}

/** An unknown key is listed only when it conflicts. */
function* unknownKeyDiffs(sides: Sides): Generator<Entry> {
  for (const key of unknownKeys(sides, sides.isCustomized)) {
    if (key.follows || FIELDS.has(key.name)) continue;
    const change = key.hasBase ? 'ABC' : '-AB';
    const warnings = ['rulegraft does not know this key. A pick for the whole rule settles it.'];
    yield [key.name, fieldDiff(key, change, { ...proposeWhole(key, change, sides), warnings })];
  }
}
