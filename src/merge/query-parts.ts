// A query field, merged part by part: its text, its filters and each of its options.
import { isLanguage } from '../query/languages/languages.ts';
import { mergeQuery } from '../query/merge-query.ts';
import { filterItems } from '../rule/filters.ts';
import { compact, isObject, jsonEqual, unique, type JsonObject } from '../rule/json.ts';
import { quote } from '../wording.ts';
import { keptAndTook, phrasesOf } from './account.ts';
import { objectionAcrossParts } from './across-parts.ts';
import { conflict, type Algorithm, type Conflicted, type Three } from './algorithm.ts';
import { editsOf, mergeItems } from './keyed.ts';

/** Some members of the merged value, and what to say of them. */
interface Part {
  readonly kind: 'part';
  readonly members: JsonObject;
  readonly kept?: readonly string[];
  readonly took?: readonly string[];
  readonly explanation?: string;
  readonly warnings?: readonly string[];
}

export const queryParts: Algorithm = {
  combine({ base, current, target }) {
    if (!isObject(base) || !isObject(current) || !isObject(target)) {
      return conflict('The base is of another rule type, and has no such query.');
    }
    if ([base, current, target].some(({ type }) => type === 'saved_query')) {
      return conflict('A saved query cannot be merged: the rule holds only its id.');
    }
    const queries = { base, current, target };
    const options = unique([base, current, target].flatMap(Object.keys)).filter(
      (name) => !['query', 'language', 'filters'].includes(name),
    );
    const results = [
      mergeText(queries),
      mergeFilters(queries),
      ...options.map((name) => mergeOption(queries, name)),
    ];
    const reasons = results.flatMap((result) => (result.kind === 'conflict' ? result.reason : []));
    if (reasons.length > 0) return conflict(reasons.join(' '));

    const parts = results.filter((result) => result.kind === 'part');
    const value = compact(parts.reduce((all, { members }) => ({ ...all, ...members }), current));
    const objection = objectionAcrossParts(queries, value);
    if (objection) return conflict(objection);
    const account = keptAndTook(
      parts.flatMap(({ kept = [] }) => kept),
      parts.flatMap(({ took = [] }) => took),
    );
    return {
      kind: 'merged',
      value,
      explanation: [...parts.flatMap(({ explanation }) => explanation ?? []), account]
        .join(' ')
        .trim(),
      warnings: parts.flatMap(({ warnings = [] }) => warnings),
    };
  },
};

/** Takes members that belong together from the side that changed them; undefined if both did. */
function fromOneSide(
  { base, current, target }: Three<JsonObject>,
  names: readonly string[],
  phrase: string,
): Part | undefined {
  const same = (a: JsonObject, b: JsonObject): boolean =>
    names.every((name) => jsonEqual(a[name], b[name]));
  const of = (side: JsonObject): Part => ({
    kind: 'part',
    members: Object.fromEntries(names.map((name) => [name, side[name]])),
  });
  if (same(current, target)) return of(current);
  if (same(base, target)) return { ...of(current), kept: [phrase] };
  return same(base, current) ? { ...of(target), took: [phrase] } : undefined;
}

/** A text means something only in its language, so the two go together. */
function mergeText(queries: Three<JsonObject>): Part | Conflicted {
  const taken = fromOneSide(queries, ['query', 'language'], 'query text');
  if (taken) return taken;
  const { base, current, target } = queries;
  const other = [current, target].find(({ language }) => language !== base.language);
  if (other) {
    return conflict(
      `The language changed from ${quote(base.language)} to ${quote(other.language)}, and an edit cannot be carried from one to the other.`,
    );
  }
  const { language } = base;
  if (
    !isLanguage(language) ||
    typeof base.query !== 'string' ||
    typeof current.query !== 'string' ||
    typeof target.query !== 'string'
  ) {
    return conflict('It is not a text in a language that rulegraft knows.');
  }
  const result = mergeQuery({
    language,
    base: base.query,
    current: current.query,
    target: target.query,
  });
  if (!result.clean) return conflict(result.explanation);
  const { merged, explanation, warnings } = result;
  return { kind: 'part', members: { query: merged.trim() }, explanation, warnings };
}

function mergeFilters({ base, current, target }: Three<JsonObject>): Part | Conflicted {
  if (jsonEqual(current.filters, target.filters)) return { kind: 'part', members: {} };
  const lists = { base: base.filters, current: current.filters, target: target.filters };
  const merged = mergeItems(lists, filterItems);
  if (merged.kind === 'conflict') return conflict(`The filters conflict. ${merged.reason}`);
  const did = (side: unknown): string[] =>
    phrasesOf(editsOf(lists.base, side, filterItems), 'filter');
  return {
    kind: 'part',
    members: { filters: merged.value },
    kept: did(lists.current),
    took: did(lists.target),
  };
}

function mergeOption(queries: Three<JsonObject>, name: string): Part | Conflicted {
  return (
    fromOneSide(queries, [name], `change to ${quote(name)}`) ??
    conflict(`You both changed ${quote(name)}, differently.`)
  );
}
