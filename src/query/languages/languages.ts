import { Clash } from '../clash.ts';
import { weightOf } from '../conditions/expr.ts';
import { parse, type SyntaxFault } from '../syntax.ts';
import { eql } from './eql.ts';
import { esql } from './esql.ts';
import { kql } from './kql.ts';
import { lucene } from './lucene.ts';
import type { Profile, Query } from './profile.ts';

export type QueryLanguage = 'kuery' | 'lucene' | 'eql' | 'esql';

export const PROFILES: Readonly<Record<QueryLanguage, Profile>> = { kuery: kql, lucene, eql, esql };

export function isLanguage(name: unknown): name is QueryLanguage {
  return typeof name === 'string' && Object.hasOwn(PROFILES, name);
}

const MAX_WEIGHT = 16_000_000;
const TOO_INTRICATE: SyntaxFault = { at: 0, reason: 'It is too intricate for its size' };

export function readQuery(profile: Profile, text: string): Query | SyntaxFault {
  const parsed = parse(profile.parser, text, profile.keyOf);
  if ('reason' in parsed) return parsed;
  let query: Query;
  try {
    query = { ...parsed, steps: profile.stepsOf(parsed) };
  } catch (error) {
    if (error instanceof Clash) return TOO_INTRICATE;
    throw error;
  }
  const parts = query.steps.flatMap((step) => step.parts);
  const weight = parts.reduce((sum, { expr }) => sum + (expr ? weightOf(expr) : 0), 0);
  if (weight > MAX_WEIGHT) return TOO_INTRICATE;
  return profile.faultIn?.(query) ?? query;
}
