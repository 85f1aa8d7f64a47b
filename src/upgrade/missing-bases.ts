import type { Origin } from './copies/link.ts';

/** A vendor version that an update lacks as its base. */
export interface MissingBase {
  readonly rule_id: string;
  readonly version: number;
  readonly isTuned: boolean;
}

interface Baseless {
  readonly rule_id: string;
  readonly origin?: Origin | undefined;
  readonly version: number;
  readonly isTuned: boolean;
}

/**
 * For a copy whose base is unknown, its own number is the one lead that there is, unless that is 1.
 * `versionsOf` gives a rule's versions in the packages at hand.
 */
export function missingBases(
  updates: readonly Baseless[],
  versionsOf: (ruleId: string) => readonly number[],
): MissingBase[] {
  return updates.flatMap(({ origin, isTuned, ...own }) => {
    const { rule_id, version = own.version } = origin ?? own;
    const known = versionsOf(rule_id);
    const isLead = !origin || origin.version !== undefined || version > 1;
    return isLead && !known.includes(version) && version < Math.max(...known)
      ? { rule_id, version, isTuned }
      : [];
  });
}
