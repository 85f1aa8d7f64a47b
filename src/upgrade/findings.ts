// What one run over an input has found so far, and the report that it makes.
import type { Rule } from '../rule/rule.ts';
import { counted, quoteSome } from '../wording.ts';
import type { InputRule, RuleInput } from './input.ts';
import type { CopyReport, Report, ReportError, RetiredRule, RuleReport } from './report.ts';

const REMARKS = {
  ahead: (count, names) =>
    `The newest package is older than ${counted(count, 'rule')} of yours: ${names}. Add a newer package.`,
  namesake: (count, names) =>
    `Left alone ${counted(count, 'custom rule')} with a vendor's rule_id: ${names}. To upgrade such a rule, remove its "rule_source" and "immutable".`,
  orphan: (count, names) =>
    `No package has the origin of ${counted(count, 'copy', 'copies')}: ${names}.`,
} satisfies Record<string, (count: number, names: string) => string>;

export class Findings {
  readonly rules = new Map<InputRule, RuleReport>();
  readonly retired: RetiredRule[] = [];
  readonly copies: CopyReport[] = [];
  readonly suggestions: CopyReport[] = [];
  readonly errors: ReportError[];
  readonly warnings: string[];
  /** The rules to write anew, by `rule_id`. */
  readonly changed = new Map<string, Rule>();
  /** The names of the rules that each remark is about. */
  readonly remarks: Record<keyof typeof REMARKS, string[]> = {
    ahead: [],
    namesake: [],
    orphan: [],
  };
  readonly #input: RuleInput;

  constructor(input: RuleInput) {
    this.#input = input;
    this.errors = [...input.errors];
    this.warnings = [...input.warnings];
  }

  fail({ file, line }: InputRule, message: string): void {
    this.errors.push({ ...(file !== undefined && { file }), line, message });
  }

  report(): Report {
    const { retired, copies, suggestions } = this;
    const rules = this.#input.rules.flatMap((entry) => this.rules.get(entry) ?? []);
    const count = (result: RuleReport['result']): number =>
      rules.filter((rule) => rule.result === result).length;
    const summary = {
      rules: this.#input.rules.length,
      updates: rules.length,
      upgraded: count('upgraded'),
      skipped: count('skipped'),
      failed: this.errors.length,
      ...(copies.length > 0 && { copies: copies.length }),
    };
    const errors = this.errors.toSorted((a, b) => {
      const [left = '', right = ''] = [a.file, b.file];
      return left === right ? (a.line ?? 0) - (b.line ?? 0) : left < right ? -1 : 1;
    });
    const remarks = (Object.keys(REMARKS) as (keyof typeof REMARKS)[])
      .filter((kind) => this.remarks[kind].length > 0)
      .map((kind) => REMARKS[kind](this.remarks[kind].length, quoteSome(this.remarks[kind])));
    const warnings = [...this.warnings, ...remarks];
    return { summary, rules, copies, suggestions, retired, errors, warnings };
  }
}
