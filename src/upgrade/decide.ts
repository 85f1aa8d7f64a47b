// Applies the command line's options to one rule, and says why if it is not upgraded.
import type { Comparison } from '../merge/compare.ts';
import { isRuleType } from '../rule/rule.ts';
import { listed, quote } from '../wording.ts';
import type { Update } from './copies/compare-copy.ts';
import { ON_CONFLICT_OPTIONS, PICK_OPTIONS, type UpgradeOptions } from './options.ts';
import { revisionMismatch } from './perform.ts';
import { effectivePick, type Choice, type Resolution } from './picks.ts';
import { strandedTuning } from './type-change.ts';
import { upgradeRule, type Upgraded } from './upgrade-rule.ts';

export type Decision =
  | Upgraded
  | { readonly kind: 'skipped'; readonly reason: string; readonly undecided: readonly string[] }
  | { readonly kind: 'failed'; readonly reason: string };

export function decide(
  comparison: Comparison,
  options: UpgradeOptions,
  resolution?: Resolution,
): Decision {
  const { current, diff } = comparison;
  const stale =
    resolution?.revision !== undefined && revisionMismatch(current, resolution.revision);
  if (stale) {
    const advice = 'The rule was edited after its resolution was written: review it again.';
    return { kind: 'failed', reason: `${stale}. ${advice}` };
  }

  const choice: Choice = {
    pick: resolution?.pick_version ?? PICK_OPTIONS[options.pick ?? 'merged'],
    fields: resolution?.fields,
    onConflict: ON_CONFLICT_OPTIONS[options.onConflict ?? 'upgrade-lossless'],
  };
  if (!diff.fields.type) return attempt(comparison, choice);
  // A pick for this very rule is a decision about its type too. One for all rules is not.
  const isDecided = resolution?.pick_version !== undefined && resolution.pick_version !== 'MERGED';
  if (isDecided || options.typeChanges === 'upgrade') return acceptType(comparison, choice);
  return { kind: 'skipped', reason: diff.fields.type.explanation, undecided: ['type'] };
}

function acceptType(comparison: Comparison, choice: Choice): Decision {
  const accepted = { ...choice, acceptsType: true };
  if (choice.pick !== 'MERGED' || comparison.current.type === comparison.target.type) {
    return attempt(comparison, accepted);
  }
  const unpicked = (names: readonly string[]): string[] =>
    names.filter((name) => effectivePick(choice, name).pick_version === 'MERGED');
  // Kibana takes a new type only whole, and with no base nothing shows what there is to keep.
  const merges = comparison.strategy === 'structural' && comparison.base !== undefined;
  const stranded = merges ? unpicked(strandedTuning(comparison)) : [];
  if (stranded.length > 0) return losesTuning(comparison, stranded);

  const decision = attempt(
    comparison,
    merges ? { ...accepted, mergesAcrossTypes: true } : { ...accepted, pick: 'TARGET' },
  );
  const lost = decision.kind === 'upgraded' ? unpicked(decision.overwritten) : [];
  return lost.length > 0 ? losesTuning(comparison, lost) : decision;
}

function losesTuning(comparison: Comparison, lost: readonly string[]): Decision {
  const loss = comparison.base ? 'would drop your tuning of' : 'may drop tuning of yours in';
  const reason = `Taking the type ${quote(comparison.target.type)} ${loss} ${listed(lost)}.`;
  return { kind: 'skipped', reason, undecided: ['type'] };
}

/** A rule that a conflict holds back is skipped, even where the API calls that an error. */
function attempt(comparison: Comparison, choice: Choice): Decision {
  const result = upgradeRule(comparison, choice);
  if (result.kind === 'upgraded') return result;
  if (result.kind === 'skipped') return heldBack(comparison, result.fields);
  switch (result.cause) {
    case 'conflict':
      return heldBack(comparison, result.fields ?? []);
    case 'type-change': {
      const reason = 'The rule changes type, so every pick for it must be TARGET.';
      return { kind: 'skipped', reason, undecided: ['type'] };
    }
    case 'unknown-type': {
      const type = [comparison.current.type, comparison.target.type].find((t) => !isRuleType(t));
      const reason = `This release of rulegraft does not know the rule type ${quote(type)}. Update the rule in Kibana.`;
      return { kind: 'skipped', reason, undecided: [] };
    }
    case 'invalid':
      return { kind: 'failed', reason: `${result.message}.` };
  }
}

function heldBack(
  { base, current, diff, origin, doubt }: Update,
  undecided: readonly string[],
): Decision {
  const fields = listed(undecided);
  let reason = `You and the vendor both changed ${fields}.`;
  if (doubt) {
    reason = `${doubt} It differs from the vendor's newest in ${fields}.`;
  } else if (origin && origin.version === undefined) {
    reason = `Nothing shows which version this copy was made from. It differs from the vendor's newest in ${fields}.`;
  } else if (!base) {
    reason = `The rule is tuned and its base, version ${current.version}, is in none of the packages. It differs from the vendor's in ${fields}.`;
  } else if (undecided.every((name) => diff.fields[name]?.lossless)) {
    reason += ' A merge would lose nothing, but every conflict is to be skipped.';
  }
  return { kind: 'skipped', reason, undecided };
}
