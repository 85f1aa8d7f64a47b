import { checkArgument, checkChoice } from '../input-error.ts';
import { quote } from '../wording.ts';
import { meaningOf } from './align-steps.ts';
import { Budget, Clash } from './clash.ts';
import { commentsOf, commentSplices } from './comments.ts';
import { contradictionIn } from './contradictions.ts';
import { Notes, vendorSentences } from './explain.ts';
import { PROFILES, readQuery, type QueryLanguage } from './languages/languages.ts';
import type { Profile, Queries, Query } from './languages/profile.ts';
import { applySplices } from './layout.ts';
import { mergeSteps } from './merge-steps.ts';
import { objectionToReach } from './reach.ts';
import { placeOf } from './syntax.ts';
import { objectionTo } from './verify.ts';

export interface QueryVersions {
  readonly language: QueryLanguage;
  readonly base: string;
  readonly current: string;
  readonly target: string;
}

export type QueryMerge =
  | {
      readonly clean: true;
      readonly merged: string;
      readonly explanation: string;
      readonly warnings: readonly string[];
    }
  | { readonly clean: false; readonly explanation: string };

/**
 * Replays the user's edits (base to current) on the vendor's new query (target). Whatever the three
 * texts are, it returns a merge or a conflict.
 */
export function mergeQuery({ language, base, current, target }: QueryVersions): QueryMerge {
  checkChoice('language', language ?? '', Object.keys(PROFILES));
  for (const [name, text] of Object.entries({ base, current, target }))
    checkArgument(name, text, typeof text === 'string', 'a string');
  if (current === base) return clean(target, "Took the vendor's query.");
  if (target === base || target === current) return clean(current, 'Kept your query.');

  const profile = PROFILES[language];
  let queries: Queries | undefined;
  try {
    queries = {
      base: read(profile, base, 'The base query'),
      current: read(profile, current, 'Your query'),
      target: read(profile, target, "The vendor's query"),
    };
    return merge(queries, profile);
  } catch (error) {
    if (!(error instanceof Clash)) throw error;
    const doubt = Object.values(queries ?? {})
      .map((query) => profile.doubtIn?.(query))
      .find(Boolean);
    return { clean: false, explanation: doubt ? `${error.message} ${doubt}` : error.message };
  }
}

function clean(merged: string, explanation: string, warnings: readonly string[] = []): QueryMerge {
  return { clean: true, merged, explanation, warnings };
}

function read(profile: Profile, text: string, subject: string): Query {
  const query = readQuery(profile, text);
  if (!('reason' in query)) return query;
  const { line, column } = placeOf(text, query.at);
  throw new Clash(
    `${subject} does not parse as ${profile.name}, so it is not merged. ${query.reason} (line ${line}, column ${column}).`,
  );
}

function merge(queries: Queries, profile: Profile): QueryMerge {
  const { base, current, target } = queries;
  const context = { profile, notes: new Notes(), budget: new Budget() };
  const { notes, budget } = context;
  const [before, mine, theirs] = [meaningOf(base), meaningOf(current), meaningOf(target)];
  const hasEdits = mine !== before && mine !== theirs;

  let merged = target;
  if (hasEdits) {
    try {
      merged = checked(
        applySplices(target.text, mergeSteps(queries, context)),
        queries,
        profile,
        budget,
      );
    } catch (error) {
      // Edits that cannot be replayed need not be, if the vendor changed nothing but the layout.
      if (!(error instanceof Clash) || theirs !== before) throw error;
      return clean(
        withComments(current, { ...queries, current: target, target: current }, context).text,
        'Kept your query. The vendor only reformatted it.',
      );
    }
    for (const warning of profile.warningsOn?.(merged, queries) ?? []) notes.warn(warning);
  } else if (mine !== before) {
    notes.shared();
  }

  const { text } = withComments(merged, queries, context);
  const kept = notes.sentences();
  const taken =
    theirs === before
      ? ["Took the vendor's layout."]
      : mine === theirs
        ? []
        : vendorSentences(queries, profile);
  const sentences = [...(kept.length > 0 ? kept : ['You only reformatted the query.']), ...taken];
  return clean(text, sentences.join(' '), [...notes.warnings]);
}

function checked(text: string, queries: Queries, profile: Profile, budget: Budget): Query {
  const merged = readQuery(profile, text);
  if ('reason' in merged) throw new Clash(`The merged query would not be valid. ${merged.reason}.`);
  const unsound =
    profile.objectTo?.(merged, queries) ??
    contradictionIn(merged, queries, profile) ??
    objectionToReach(merged, queries, profile, budget);
  if (unsound) throw new Clash(unsound);
  const objection = objectionTo(merged, queries, profile, budget);
  if (objection) throw new Clash(`The edits do not combine: ${objection}.`);
  return merged;
}

/** Comments must change nothing but comments, and none that the user wrote may be lost. */
function withComments(
  merged: Query,
  queries: Queries,
  { profile, notes, budget }: { profile: Profile; notes: Notes; budget: Budget },
): Query {
  const { splices, added } = commentSplices(merged, queries, budget);
  const result =
    splices.length > 0 ? read(profile, applySplices(merged.text, splices), 'The merge') : merged;
  const [old, present] = [commentsOf(queries.base), commentsOf(result)];
  const lost = [...commentsOf(queries.current).keys()].find(
    (words) => !old.has(words) && !present.has(words),
  );
  if (lost !== undefined) {
    throw new Clash(`Your comment ${quote(lost)} has no safe place in the merged query.`);
  }
  if (result !== merged && meaningOf(result) !== meaningOf(merged)) {
    throw new Clash('Your comments have no safe place in the merged query.');
  }
  notes.keptComments(added);
  return result;
}
