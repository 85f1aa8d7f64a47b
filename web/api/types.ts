// The answers of the API, as far as the app reads them.
import type { Installed } from '../../src/manage/held.ts';
import type { Verdict } from '../../src/manage/review.ts';
import type { Roles } from '../../src/manage/roles.ts';
import type { RuleDiff } from '../../src/merge/diff.ts';
import type { Origin } from '../../src/upgrade/copies/link.ts';
import type { Overwritten } from '../../src/upgrade/perform.ts';

export type { Entry, Operation, Page } from '../../src/store/history.ts';

export interface Rule extends Installed {
  readonly tags: readonly string[];
  readonly severity: string;
  readonly risk_score: number;
  readonly updated_at: string;
  readonly updated_by: string;
  readonly created_at: string;
  readonly created_by: string;
  readonly rule_source: {
    readonly type: 'internal' | 'external';
    readonly is_customized?: boolean;
    readonly has_base_version?: boolean;
  };
}

export interface Update extends Verdict {
  readonly id: string;
  readonly rule_id: string;
  readonly version: number;
  readonly revision: number;
  /** Only a copy has these two. */
  readonly origin?: Origin;
  readonly origin_name?: string;
  readonly current_rule: Rule;
  readonly target_rule: Rule;
  readonly diff: RuleDiff;
}

export interface UpdateStats {
  readonly num_rules_to_upgrade_total: number;
  readonly num_rules_with_conflicts: number;
  readonly num_rules_with_lossless_conflicts: number;
  readonly num_rules_customized_without_base: number;
  readonly tags: readonly string[];
}

export interface Review<T> {
  readonly total: number;
  readonly rules: readonly T[];
}

export type Status = Readonly<
  Record<`num_prebuilt_rules_${'installed' | 'to_install' | 'to_upgrade' | 'deprecated'}`, number>
>;

export interface BaseVersion {
  readonly base_version: Rule;
  readonly current_version: Rule;
  readonly diff: RuleDiff;
}

/** A rule as an answer names it. */
export interface Named {
  readonly id?: string;
  readonly rule_id?: string;
  readonly name?: string;
}

export interface Skip extends Named {
  readonly reason?: string;
  readonly skip_reason?: string;
  readonly conflict?: Verdict['conflict'];
}

/** What a write of many rules answers. */
export interface Tallied {
  readonly summary: { readonly succeeded: number; readonly skipped: number };
  readonly results: { readonly updated?: readonly Rule[]; readonly skipped: readonly Skip[] };
  readonly errors?: readonly {
    readonly message: string;
    readonly status_code: number;
    readonly rules: readonly Named[];
  }[];
  readonly overwritten?: readonly Overwritten[];
}

export interface Package {
  readonly version?: string;
  readonly rules_count: number;
  readonly loaded_at: string;
  readonly loaded_by: string;
}

export interface User {
  readonly username: string;
  readonly roles: Roles;
  readonly has_password: boolean;
}

export interface Space {
  readonly id: string;
  readonly name: string;
}
