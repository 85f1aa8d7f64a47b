// A push from start to end: look, plan, and then write.
import { saysPrebuilt } from '../rule/customized.ts';
import type { Rule } from '../rule/rule.ts';
import type { InputRule } from '../upgrade/input.ts';
import { abilitiesOf, hasNewerPackage, targetsOf, updatePackage } from './abilities.ts';
import { isBlindUpgrade, Push, type Outcome } from './carry-out.ts';
import type { Kibana } from './client.ts';
import type { Journal } from './journal.ts';
import {
  decideRoute,
  differencesOf,
  lacking,
  type Difference,
  type Refusal,
  type Site,
  type Step,
} from './plan.ts';
import { allRules } from './read.ts';

export interface Plan {
  /** All of Kibana's rules, before the push. */
  readonly rules: readonly Rule[];
  readonly site: Site;
  readonly decisions: readonly (Step | Refusal)[];
  readonly updatesPackage: boolean;
}

export interface PushedRule {
  readonly rule_id: string;
  readonly name: string;
  /** Kibana's. A new rule has none. */
  readonly from_version?: number | undefined;
  readonly to_version: number;
  /** The keys that differ. */
  readonly changes: readonly string[];
  readonly result: Outcome['result'] | 'planned';
  readonly reason?: string | undefined;
}

const NO_ABILITIES = { hasInternalRoutes: false, mayCustomize: false };

export async function planPush(
  kibana: Kibana,
  entries: readonly InputRule[],
  journal: Journal,
): Promise<Plan> {
  await kibana.checkSpace();
  const rules = await allRules(kibana);
  const differences = differencesOf(entries, rules, journal);
  const touchesPrebuilt = differences.some(({ live }) => !live || saysPrebuilt(live));
  const sample = rules.find((rule) => saysPrebuilt(rule) && rule.type !== 'machine_learning');
  const abilities = touchesPrebuilt ? await abilitiesOf(kibana, sample) : NO_ABILITIES;
  const isUpgrade = ({ live, keys }: Difference): boolean =>
    live !== undefined && saysPrebuilt(live) === true && keys.includes('version');
  const hasTargets = abilities.hasInternalRoutes && differences.some(isUpgrade);
  const site = {
    abilities,
    targets: hasTargets ? await targetsOf(kibana) : new Map(),
    journal,
  };
  const decisions = differences.map((difference) => decideRoute(difference, site));
  // An import does not show whether Kibana has the asset, and marks the rule as customized if not.
  const importsUpgrades = decisions.some((each) => 'route' in each && isBlindUpgrade(each));
  const updatesPackage =
    decisions.some((each) => 'lacksAsset' in each) ||
    (importsUpgrades && (await hasNewerPackage(kibana)));
  return { rules, site, decisions, updatesPackage };
}

function entryOf(
  { entry: { rule }, live, keys }: Difference,
  outcome: Outcome | { result: 'planned' },
): PushedRule {
  const { rule_id = '', name, version = live?.version ?? 1 } = rule;
  return {
    rule_id,
    name,
    from_version: live?.version,
    to_version: version,
    changes: keys,
    ...outcome,
  };
}

export function plannedRules({ decisions }: Plan): PushedRule[] {
  return decisions.map((decision) =>
    entryOf(
      decision,
      'route' in decision || decision.lacksAsset
        ? { result: 'planned' }
        : { result: 'refused', reason: decision.reason },
    ),
  );
}

export async function carryOut(
  kibana: Kibana,
  plan: Plan,
  onProgress: (done: number, total: number) => void,
): Promise<{ rules: PushedRule[]; warnings: string[] }> {
  let { decisions } = plan;
  const problem = plan.updatesPackage ? await updatePackage(kibana) : undefined;
  if (plan.updatesPackage && !problem && plan.site.abilities.hasInternalRoutes) {
    const site = { ...plan.site, targets: await targetsOf(kibana) };
    decisions = decisions.map((decision) =>
      'lacksAsset' in decision ? decideRoute(decision, site) : decision,
    );
  }
  if (problem) {
    decisions = decisions.map((decision) => {
      const { entry, live, keys } = decision;
      return 'route' in decision && isBlindUpgrade(decision)
        ? { entry, live, keys, reason: lacking(entry.rule) }
        : decision;
    });
  }
  const steps = decisions.filter((decision) => 'route' in decision);
  const push = new Push(kibana, plan.site.journal, (done) => onProgress(done, steps.length));
  await push.run(steps);
  const rules = decisions.map((decision) =>
    entryOf(
      decision,
      'route' in decision
        ? (push.outcomes.get(decision) ?? { result: 'planned' })
        : { result: 'refused', reason: decision.reason },
    ),
  );
  return { rules, warnings: problem ? [problem] : [] };
}
