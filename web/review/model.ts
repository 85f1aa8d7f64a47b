// An update and its draft, as the fields that the flyout shows and the request that it sends.
import { isTuned, withHiddenConflict, type FieldDiff } from '../../src/merge/diff.ts';
import { FIELDS } from '../../src/rule/fields.ts';
import { jsonEqual, listOf, objectOf, own } from '../../src/rule/json.ts';
import { layoutOf } from '../../src/rule/layout.ts';
import type { FieldPick } from '../../src/upgrade/picks.ts';
import type { RuleRequest } from '../../src/upgrade/request.ts';
import type { Update } from '../api/types.ts';
import type { Setting } from '../editors/editor.ts';
import { fill, refusalsOf } from '../editors/editors.ts';
import { SECTIONS } from '../fields/sections.ts';
import { appliesTo, normalValue } from '../fields/values.ts';
import { isModified } from '../updates/modified.ts';
import type { Draft, FieldDraft } from './drafts.ts';

export type FieldState = FieldDraft | { readonly status: 'automatic'; readonly value: unknown };

export interface ReviewField {
  readonly name: string;
  readonly diff: FieldDiff;
  /**
   * `editable` has an editor. `fixed` takes the target's value. `unknown` is a key that we do not
   * know, which only a pick for the whole rule settles.
   */
  readonly kind: 'editable' | 'fixed' | 'unknown';
  readonly setting: Setting;
  /** Its `value` is the final version. */
  readonly state: FieldState;
  readonly isEdited: boolean;
  /** Whether the final version is a proposal or a vendor's that may not hold the user's tuning. */
  readonly mayDropTuning: boolean;
}

export function changesType({ current_rule, target_rule }: Update): boolean {
  return current_rule.type !== target_rule.type;
}

export function isAccepted({ state }: ReviewField): boolean {
  return state.status === 'automatic' || state.status === 'saved';
}

/** A merge of two lists can leave no index pattern, or too many terms. */
function isUsable(
  name: string,
  { merged_version: value, merge_outcome }: FieldDiff,
  type: string,
): boolean {
  if (merge_outcome !== 'MERGED') return true;
  const patterns = name === 'threat_index' ? value : objectOf(value).index_patterns;
  return !(patterns && listOf(patterns).length === 0) && refusalsOf(name, value, type).length === 0;
}

function mayDropTuning(
  update: Update,
  kind: ReviewField['kind'],
  diff: FieldDiff,
  final: unknown,
): boolean {
  if (kind === 'fixed')
    return changesType(update) && (update.has_base_version ? isTuned(diff) : isModified(update));
  if (
    isTuned(diff) &&
    [diff.target_version, diff.base_version].some((value) => jsonEqual(final, value))
  )
    return true;
  return diff.conflict === 'SOLVABLE' && !diff.lossless && jsonEqual(final, diff.merged_version);
}

function kindOf(update: Update, name: string): ReviewField['kind'] {
  if (changesType(update) || name === 'type') return 'fixed';
  if (!FIELDS.has(name)) return 'unknown';
  return appliesTo(update.target_rule, name) ? 'editable' : 'fixed';
}

function firstState(
  name: string,
  diff: FieldDiff,
  kind: ReviewField['kind'],
  type: string,
): FieldState {
  const { current_version: value } = diff;
  if (kind === 'fixed') return { status: 'automatic', value: diff.target_version };
  if (kind === 'unknown') return { status: 'required', value };
  if (diff.conflict !== 'NON_SOLVABLE' && isUsable(name, diff, type))
    return { status: 'automatic', value: diff.merged_version };
  return { status: 'required', opened: value, value, ...fill(name, value) };
}

export function fieldsOf(update: Update, draft: Draft | undefined): ReviewField[] {
  const {
    target_rule: target,
    diff: { fields },
  } = update;
  const known = SECTIONS.flatMap((section) => section.fields);
  const others = Object.keys(fields).filter((name) => !known.includes(name) && name !== 'version');
  return [...known, ...others].flatMap((name) => {
    const given = own(fields, name) as FieldDiff | undefined;
    if (!given) return [];
    const [diff, kind] = [withHiddenConflict(given), kindOf(update, name)];
    const first = firstState(name, diff, kind, target.type);
    const state =
      (kind !== 'fixed' && (own(draft?.fields ?? {}, name) as FieldDraft | undefined)) || first;
    const versions = [
      diff.current_version,
      diff.target_version,
      ...(diff.has_base_version ? [diff.base_version] : []),
    ];
    const [now, atFirst] = [state, first].map(({ value }) => normalValue(target, name, value));
    const isEdited = state.status === 'saved' && !jsonEqual(now, atFirst);
    return {
      name,
      diff,
      kind,
      state,
      isEdited,
      mayDropTuning: mayDropTuning(update, kind, diff, state.value),
      setting: {
        type: target.type,
        known: versions,
        rule: update.current_rule,
        sources: {
          current: diff.current_version,
          target: diff.target_version,
          hasBase: diff.has_base_version,
        },
      },
    };
  });
}

/** The entry of `upgrade/_perform` that stores exactly the final versions. */
export function requestOf(update: Update, fields: readonly ReviewField[]): RuleRequest {
  const {
    rule_id,
    revision,
    target_rule: { version, type },
  } = update;
  if (changesType(update)) return { rule_id, revision, version, pick_version: 'TARGET' };
  const resolved = fields
    .filter(
      ({ kind, diff, state }) =>
        kind === 'editable' && (diff.conflict !== 'NONE' || state.status === 'saved'),
    )
    .map(({ name, state }): [string, FieldPick] => [
      name,
      { pick_version: 'RESOLVED', resolved_value: state.value },
    ]);
  const unknown = fields.find(({ kind }) => kind === 'unknown');
  if (!unknown)
    return {
      rule_id,
      revision,
      version,
      pick_version: 'MERGED',
      fields: Object.fromEntries(resolved),
    };

  // The rule's pick settles the unknown keys, so every other field has to name its own.
  const merged = [...layoutOf(type).fields.keys()].map((name): [string, FieldPick] => [
    name,
    { pick_version: 'MERGED' },
  ]);
  const pick_version = jsonEqual(unknown.state.value, unknown.diff.current_version)
    ? 'CURRENT'
    : 'TARGET';
  return {
    rule_id,
    revision,
    version,
    pick_version,
    fields: Object.fromEntries([...merged, ...resolved]),
  };
}
