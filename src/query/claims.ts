// What a query says of single fields, for comparing it with something that is no query.
import { literalsIn } from './align-steps.ts';
import { PROFILES, readQuery, type QueryLanguage } from './languages/languages.ts';

export interface Claim {
  readonly field: string;
  /** Without quotes. `*` stands for any value. */
  readonly value: string;
  readonly isNegated: boolean;
}

/** A text that does not parse claims nothing. */
export function claimsOf(language: QueryLanguage, text: string): Claim[] {
  const query = readQuery(PROFILES[language], text);
  if ('reason' in query) return [];
  return literalsIn(query)
    .filter(({ expr }) => expr.scope)
    .map(({ field, expr, isNegated }) => ({
      field: field.replace(/^\?/, ''),
      value: expr.plain,
      isNegated,
    }));
}
