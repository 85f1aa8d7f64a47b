// Decides how each rule of a file gets into Kibana, or why it does not.
import { saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { describeFaults } from '../rule/faults.ts';
import { DRIFTING_KEYS } from '../rule/fields.ts';
import { objectOf } from '../rule/json.ts';
import { isRuleType, type Rule, type StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { ruleFaults } from '../rule/validate.ts';
import { originOf } from '../upgrade/copies/link.ts';
import type { InputRule } from '../upgrade/input.ts';
import { quote } from '../wording.ts';
import type { Abilities } from './abilities.ts';
import { contentChanges, fieldChanges, laidOver } from './content.ts';
import type { Journal } from './journal.ts';
import { staleness } from './staleness.ts';

/** A rule of the file that differs from Kibana's. */
export interface Difference {
  readonly entry: InputRule;
  readonly live: StoredRule | undefined;
  readonly keys: readonly string[];
}

export interface Step extends Difference {
  /** `upgrade` is Kibana's own, and `retype` that followed by `put`. */
  readonly route: 'upgrade' | 'retype' | 'import' | 'put' | 'post';
  /** Kibana's asset of the file's version, if its review shows that. */
  readonly target?: StoredRule | undefined;
  /** Whether the vendor's version is taken whole. */
  readonly isPlain?: boolean;
}

export interface Refusal extends Difference {
  readonly reason: string;
  /** An update of Kibana's package may lift it. */
  readonly lacksAsset?: true;
}

export interface Site {
  readonly abilities: Abilities;
  readonly targets: ReadonlyMap<string, StoredRule>;
  readonly journal: Journal;
}

export function differencesOf(
  entries: readonly InputRule[],
  rules: readonly Rule[],
  journal: Journal,
): Difference[] {
  const byId = new Map(rules.map((rule) => [rule.rule_id, rule]));
  return entries.flatMap((entry): Difference | [] => {
    const found = byId.get(entry.rule.rule_id);
    if (!found) return { entry, live: undefined, keys: [] };
    const live = storedForm(found);
    // After a push, Kibana has its own build of the file's version, which is as good.
    const mayBePushed =
      saysPrebuilt(live) && live.version === entry.rule.version && staleness(entry, live, journal);
    const keys = contentChanges(live, laidOver(live, entry, mayBePushed ? live : undefined));
    return keys.length > 0 ? { entry, live, keys } : [];
  });
}

const LICENCE =
  "Kibana's licence allows no customized prebuilt rules. Duplicate the rule there and tune the copy: --copies upgrades it on every licence.";

export function decideRoute(difference: Difference, site: Site): Step | Refusal {
  const { entry, live, keys } = difference;
  const file = storedForm(entry.rule);
  const step = { entry, live, keys };
  const refuse = (reason: string): Refusal => ({ ...step, reason });
  const faults = ruleFaults(file);
  if (file.rule_id === undefined) return refuse('It has no rule_id.');
  if (faults.length > 0) return refuse(`It is not valid: ${describeFaults(faults)}.`);
  if (!isRuleType(file.type))
    return refuse(`This release of rulegraft does not know the rule type ${quote(file.type)}.`);
  if (!live) {
    if (file.id !== undefined || file.revision !== undefined)
      return refuse('It has been deleted in Kibana since the pull, or was pulled from elsewhere.');
    // An import makes a prebuilt rule of any whose rule_id is in Kibana's package, and a POST never does.
    if (site.abilities.mayCustomize && saysPrebuilt(file) !== false)
      return { ...step, route: 'import' };
    return saysPrebuilt(file)
      ? refuse('It is a prebuilt rule. Install it in Kibana, and pull.')
      : { ...step, route: 'post' };
  }
  const stale = staleness(entry, live, site.journal);
  if (stale) return refuse(stale);

  const isRetyped = file.type !== live.type;
  if (!saysPrebuilt(live)) {
    return isRetyped
      ? refuse(
          "Kibana cannot change a custom rule's type. Import it under a new rule_id, and delete the old rule.",
        )
      : { ...step, route: originOf(file) ? 'import' : 'put' };
  }
  const { tooOld, hasInternalRoutes, mayCustomize } = site.abilities;
  if (tooOld)
    return refuse(
      `Kibana ${tooOld} does not let prebuilt rules be written. Copies can be: see --copies.`,
    );
  const isUpgrade = keys.includes('version');
  if (!isUpgrade || !hasInternalRoutes) {
    if (isRetyped)
      return refuse(
        "Only Kibana's own upgrade can change a rule's type. Update the rule there, and pull again.",
      );
    if (!mayCustomize)
      return refuse(
        isUpgrade
          ? `Kibana refuses its upgrade route, and its licence allows no other. Update this rule there.`
          : LICENCE,
      );
    return { ...step, route: isUpgrade ? 'import' : 'put' };
  }
  return decideUpgrade(step, live, site);
}

function decideUpgrade(
  step: Difference,
  live: StoredRule,
  { targets, abilities }: Site,
): Step | Refusal {
  const { rule: file } = step.entry;
  const latest = targets.get(live.rule_id ?? '');
  const saysTuned = objectOf(file.rule_source).is_customized === true;
  if (latest?.version !== file.version && saysTuned && !abilities.mayCustomize)
    return { ...step, reason: LICENCE };
  if (!latest || latest.version < (file.version ?? 0))
    return { ...step, reason: lacking(file), lacksAsset: true };
  const target = latest.version === file.version ? latest : undefined;
  const isPlain = target
    ? fieldChanges(target, laidOver(live, step.entry, target)).length === 0
    : !saysCustomized(file) && !abilities.mayCustomize;
  if (!isPlain && !abilities.mayCustomize) return { ...step, reason: LICENCE };
  return { ...step, route: file.type === live.type ? 'upgrade' : 'retype', target, isPlain };
}

export function lacking({ version, type }: Rule): string {
  const hint = type === 'machine_learning' ? ', or its licence has no machine learning' : '';
  return `Kibana's package lacks version ${version}${hint}. Install the same package there, or upgrade with the one that it has.`;
}

/** Whether a key is left to an asset of Kibana's that could not be seen beforehand. */
export function followsBuild({ route, target, entry }: Step, key: string): boolean {
  const isUnseen = (route === 'upgrade' || route === 'retype') && !target;
  return isUnseen && DRIFTING_KEYS.includes(key) && !saysCustomized(entry.rule);
}
