// What became of each of many rules, counted as Kibana does.
import type { Refusal } from '../manage/refusal.ts';
import type { RuleRef } from './rule-list.ts';

export interface Failure {
  readonly message: string;
  readonly status_code: number;
  readonly rules: object[];
}

export type Summary = Readonly<Record<'total' | 'succeeded' | 'skipped' | 'failed', number>>;

export class Tally {
  readonly done: RuleRef[] = [];
  readonly skipped: object[] = [];
  readonly #failures = new Map<string, Failure>();

  /** `rule` names the rule in the answer. */
  fail({ message, status }: Pick<Refusal, 'message' | 'status'>, rule: object): void {
    const failure = this.#failures.get(message) ?? { message, status_code: status, rules: [] };
    this.#failures.set(message, failure);
    failure.rules.push(rule);
  }

  /** One for each distinct message. */
  get errors(): Failure[] {
    return [...this.#failures.values()];
  }

  get summary(): Summary {
    const [succeeded, skipped] = [this.done.length, this.skipped.length];
    const failed = this.errors.reduce((sum, { rules }) => sum + rules.length, 0);
    return { total: succeeded + skipped + failed, succeeded, skipped, failed };
  }
}
