import { checkChoice, checkOptionNames, InputError } from '../input-error.ts';
import { isObject } from '../rule/json.ts';
import type { Rule, StoredRule, Versions } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { compareRule, type DiffOptions } from './compare.ts';
import { STRATEGIES, type RuleDiff } from './diff.ts';

/** Compares three versions of a flat rule, field by field, and proposes a merge of each. */
export function diffRule(versions: Versions<Rule>, options: DiffOptions = {}): RuleDiff {
  checkOptionNames(options, ['strategy', 'isCustomized']);
  checkChoice('strategy', options.strategy, STRATEGIES);
  const base = versions.base ? stored('base', versions.base) : undefined;
  const current = stored('current', versions.current);
  const target = stored('target', versions.target);
  return compareRule({ base, current, target }, options).diff;
}

function stored(role: string, rule: unknown): StoredRule {
  if (isObject(rule) && typeof rule.type === 'string' && rule.type !== 'security-rule') {
    return storedForm(rule);
  }
  throw new InputError({
    code: 'invalid',
    reason: `"${role}" is not a flat rule.`,
    remedy: `Pass a rule object as Kibana's API spells it; of a package's asset, its "attributes".`,
  });
}
