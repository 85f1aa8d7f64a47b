// The rules that a run is given, and which of them its filters select.
import { InputError } from '../input-error.ts';
import { listOf } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { quote, quoteSome } from '../wording.ts';
import type { RulePackage } from './catalog.ts';
import { matchesFilter } from './filter.ts';
import type { UpgradeOptions } from './options.ts';
import type { ReportError } from './report.ts';

export interface InputRule {
  readonly rule: Rule;
  /** Its file, if the input is a folder. */
  readonly file?: string | undefined;
  /** The line on which it starts. */
  readonly line: number;
  /** @internal Whether its version is a repository's word rather than Kibana's, or missing. */
  readonly numbering?: 'repository' | 'none' | undefined;
}

export interface RuleInput {
  /** Each rule that could be read. */
  readonly rules: readonly InputRule[];
  /** The objects that could not be read. */
  readonly errors: readonly ReportError[];
  readonly warnings: readonly string[];
  /** @internal The targets and bases that a saved `upgrade/_review` response brings along. */
  readonly vendorRules?: RulePackage | undefined;
}

export function selectRules(
  { rules, errors }: RuleInput,
  { ruleIds, tags = [], enabledOnly }: UpgradeOptions,
): { selected: RuleInput['rules']; warnings: string[] } {
  const ids = new Set(rules.map(({ rule }) => rule.rule_id));
  const missing = ruleIds?.find((id) => !ids.has(id));
  if (missing !== undefined) throw unknownRule(missing, rules, errors);

  const wanted = new Set<string | undefined>(ruleIds);
  const selected = rules.filter(
    ({ rule }) =>
      (!ruleIds || wanted.has(rule.rule_id)) &&
      (!enabledOnly || rule.enabled === true) &&
      matchesFilter(rule, { tags }),
  );
  if (selected.length > 0) return { selected, warnings: [] };

  const unused = tags.filter((tag) => !rules.some(({ rule }) => listOf(rule.tags).includes(tag)));
  const hint = unused.length > 0 ? ` None has the tag ${quoteSome(unused)}; case counts.` : '';
  return { selected, warnings: [`No rule matches the filters.${hint}`] };
}

function unknownRule(
  id: string,
  rules: RuleInput['rules'],
  [error]: RuleInput['errors'],
): InputError {
  const meant = rules.find(({ rule }) => rule.id === id || rule.name === id)?.rule.rule_id;
  return new InputError({
    code: 'invalid',
    reason: `No rule that was read has the rule_id ${quote(id)}.`,
    remedy: meant
      ? `The rule with that name or id has the rule_id ${quote(meant)}.`
      : error
        ? `It may be one that could not be read, such as that ${error.file ? `in ${error.file}` : `on line ${error.line}`}: ${error.message}`
        : 'A review without that filter lists the rule_id of each rule that waits.',
  });
}

export function isToml(file: string | undefined): boolean {
  return /\.toml$/i.test(file ?? '');
}
