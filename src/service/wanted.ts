// Which of the vendor's versions a piece of work needs in its catalog.
import type { Held } from '../manage/held.ts';
import type { Rule } from '../rule/rule.ts';
import type { Wanted } from '../store/packages.ts';
import type { Origin } from '../upgrade/copies/link.ts';
import { lineageOf } from '../upgrade/installed.ts';

/** To find a rule's base. */
export function baseOf({ rule }: Held): Wanted {
  return { rule_id: rule.rule_id, versions: [rule.version] };
}

/** To upgrade a rule to that version. */
export function baseAnd(target: number | 'latest', rule: Rule, origin?: Origin): Wanted {
  const { rule_id, version } = lineageOf(rule, origin);
  return { rule_id, versions: [version, target] };
}

export function everyVersionOf(rule_id: string): Wanted {
  return { rule_id, versions: ['all'] };
}
