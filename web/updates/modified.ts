import type { Update } from '../api/types.ts';

/** A rule that was imported with no base may be tuned although it has no mark. */
export function isModified({ is_customized, current_rule }: Update): boolean {
  return is_customized || current_rule.rule_source.is_customized === true;
}

/** A copy's own number says nothing. */
export function versionsOf({ origin, version, target_rule }: Update): string {
  return `${origin ? (origin.version ?? '?') : version} → ${target_rule.version}`;
}
