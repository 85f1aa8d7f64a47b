// What `review` and `upgrade` report. It is the JSON of `--json`, so its keys stay for good.
import type { Conflict, FieldDiff } from '../merge/diff.ts';
import type { Origin } from './copies/link.ts';
import type { FieldPick } from './picks.ts';

export interface Report {
  readonly summary: {
    /** The rules that were read, with or without an update. */
    readonly rules: number;
    readonly updates: number;
    readonly upgraded: number;
    readonly skipped: number;
    /** The length of `errors`. */
    readonly failed: number;
    /** The length of `copies`, if there are any. */
    readonly copies?: number;
  };
  /** One entry for each rule that has an update, in the order of the input. */
  readonly rules: readonly RuleReport[];
  /** The custom rules that are copies of prebuilt ones, whether or not they were upgraded. */
  readonly copies: readonly CopyReport[];
  /** Custom rules that may be copies. None is upgraded until it is linked. */
  readonly suggestions: readonly CopyReport[];
  readonly retired: readonly RetiredRule[];
  /** What could not be read or upgraded. */
  readonly errors: readonly ReportError[];
  /** What deserves a look, but holds nothing back. */
  readonly warnings: readonly string[];
}

export interface RuleReport {
  readonly rule_id: string;
  readonly name: string;
  readonly from_version: number;
  readonly to_version: number;
  /** Only a copy has it. */
  readonly origin?: Origin;
  readonly has_base_version: boolean;
  readonly is_customized: boolean;
  /** The worst of its fields. */
  readonly conflict: Conflict;
  /** In a review, what an upgrade would do. */
  readonly result: 'upgraded' | 'skipped' | 'failed';
  /** Why the rule was not upgraded. */
  readonly reason?: string;
  /** The fields that hold back a skipped rule. */
  readonly undecided?: readonly string[];
  /** The fields of an upgraded rule that a pick decided, rather than their proposal. */
  readonly picks?: Readonly<Record<string, FieldPick>>;
  /** The fields whose tuning the result does not hold. */
  readonly overwritten: readonly string[];
  readonly fields: Readonly<Record<string, FieldDiff>>;
}

export interface CopyReport {
  readonly rule_id: string;
  readonly name: string;
  readonly origin: Origin;
  readonly origin_name: string;
  /** Sentences, with values in backticks. A recorded link needs none. */
  readonly evidence: readonly string[];
}

export interface RetiredRule {
  readonly rule_id: string;
  readonly name: string;
  /** The vendor's own, if it gave one. */
  readonly reason?: string;
}

export interface ReportError {
  /** The object's file, if the input is a folder. */
  readonly file?: string;
  /** The line of the input on which the object starts. */
  readonly line?: number;
  readonly message: string;
}
