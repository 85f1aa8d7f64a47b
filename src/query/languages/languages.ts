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

export function readQuery(profile: Profile, text: string): Query | SyntaxFault {
  const parsed = parse(profile.parser, text, profile.keyOf);
  if ('reason' in parsed) return parsed;
  const query = { ...parsed, steps: profile.stepsOf(parsed) };
  return profile.faultIn?.(query) ?? query;
}
