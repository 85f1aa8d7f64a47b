import { checkArgument, checkChoice } from '../input-error.ts';
import { PROFILES, readQuery, type QueryLanguage } from './languages/languages.ts';
import { placeOf } from './syntax.ts';

export interface QueryProblem {
  /** Offsets into the text. They are equal at its end. */
  readonly from: number;
  readonly to: number;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/** Empty when the query parses. Otherwise the first place at which it does not. */
export function checkQuery(language: QueryLanguage, text: string): QueryProblem[] {
  checkChoice('language', language ?? '', Object.keys(PROFILES));
  checkArgument('text', text, typeof text === 'string', 'a string');
  const parsed = readQuery(PROFILES[language], text);
  if (!('reason' in parsed)) return [];
  const from = parsed.at;
  const to = from + (/^(?:[\w.@]+|[^])/.exec(text.slice(from, from + 100))?.[0].length ?? 0);
  return [{ from, to, ...placeOf(text, from), message: `${parsed.reason}.` }];
}
