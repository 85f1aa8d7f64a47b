import type { Update } from '../api/types.ts';

/** A rule that was imported with no base may be tuned although it has no mark. */
export function isModified({ is_customized, current_rule }: Update): boolean {
  return is_customized || current_rule.rule_source.is_customized === true;
}
