export const RULE_TYPES = [
  'query',
  'saved_query',
  'eql',
  'esql',
  'threshold',
  'threat_match',
  'machine_learning',
  'new_terms',
] as const;

export type RuleType = (typeof RULE_TYPES)[number];

export function isRuleType(type: string): type is RuleType {
  return RULE_TYPES.some((known) => known === type);
}

/** A flat rule, as Kibana's API and exports spell it. Keys that rulegraft does not know are kept. */
export interface Rule {
  readonly type: string;
  readonly name: string;
  readonly rule_id?: string;
  readonly version?: number;
  readonly [key: string]: unknown;
}

declare const stored: unique symbol;

/** A rule after `storedForm`: defaults filled in, legacy spellings converted, nulls dropped. */
export interface StoredRule extends Rule {
  readonly [stored]: true;
  readonly version: number;
}

/** The three versions of a rule, or of one of its values. */
export interface Versions<T> {
  /** The vendor version that the user's rule came from, if it is known. */
  readonly base?: T | undefined;
  /** The user's rule. */
  readonly current: T;
  /** The vendor's newer version. */
  readonly target: T;
}

/** Two types alert on every event that matches, and differ only in where the query is kept. */
export function areQueryTypes(a: unknown, b: unknown): boolean {
  return [a, b].every((type) => type === 'query' || type === 'saved_query');
}
