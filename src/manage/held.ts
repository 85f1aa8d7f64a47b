// A rule as the server holds it: Kibana's visible state, and what its file said of it.
import type { Strategy } from '../merge/diff.ts';
import { mayBeTuned, prebuiltSource, saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { objectOf } from '../rule/json.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';

export interface Installed extends StoredRule {
  readonly id: string;
  readonly rule_id: string;
  readonly revision: number;
  readonly enabled: boolean;
}

/** An import computes `rule_source` as Kibana does, which forgets this. */
export interface Said {
  readonly is_customized: boolean;
  /** The file called the rule prebuilt. It is a custom one only until a package knows it. */
  readonly awaits_package?: true | undefined;
}

export interface Held {
  readonly rule: Installed;
  /** Kept only while the visible `rule_source` does not tell the same. */
  readonly said?: Said | undefined;
}

export function saidBy(rule: Rule): Said {
  return { is_customized: mayBeTuned(rule) };
}

/**
 * With no base, the file is the only witness of tuning. With one, its word still tells whether a
 * difference in a field that drifts between packages is the user's.
 */
export function holding(rule: Installed, said: Said | undefined): Held {
  if (!said) return { rule };
  if (!saysPrebuilt(rule)) return said.awaits_package ? { rule, said } : { rule };
  const isMarked = saysCustomized(rule);
  const matters = objectOf(rule.rule_source).has_base_version
    ? isMarked && !said.is_customized
    : !isMarked;
  return matters ? { rule, said: { is_customized: said.is_customized } } : { rule };
}

/** The rule as a merge should see it. */
export function believed({ rule, said }: Held, strategy: Strategy): Installed {
  if (!said || said.awaits_package || strategy === 'kibana') return rule;
  return { ...rule, rule_source: { type: 'external', ...said } };
}

/** A file passes on what the rule's own file said, where there is no base to show it. */
export function exported({ rule, said }: Held): Installed {
  if (said?.awaits_package)
    return {
      ...rule,
      immutable: true,
      rule_source: { type: 'external', is_customized: said.is_customized },
    };
  const { has_base_version, ...source } = objectOf(rule.rule_source);
  if (!said || has_base_version) return rule;
  // Beside `has_base_version: false`, no reader could believe that a rule is untuned.
  const rule_source = said.is_customized ? { ...source, has_base_version, ...said } : source;
  return { ...rule, rule_source };
}

/** The rule as a prebuilt one with its mark computed anew, now that the catalog has more of it. */
export function rebased({ rule, said }: Held, base: StoredRule | undefined): Held {
  return holding({ ...rule, immutable: true, rule_source: prebuiltSource(rule, base) }, said);
}
