import type { Report } from './report.ts';

/** A vendor version that an update lacks as its base. */
export interface MissingBase {
  readonly rule_id: string;
  readonly version: number;
  readonly isTuned: boolean;
}

/** For a copy whose base is unknown, its own number is the one lead that there is. */
export function missingBases({ rules }: Pick<Report, 'rules'>): MissingBase[] {
  return rules
    .filter((rule) => !rule.has_base_version && rule.from_version < rule.to_version)
    .map(({ rule_id, origin, from_version, is_customized }) => ({
      rule_id: origin?.rule_id ?? rule_id,
      version: from_version,
      isTuned: is_customized,
    }));
}
