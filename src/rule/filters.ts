// A query's filters as items of a list. A filter has no id, so its clause stands for one.
import type { Claim } from '../query/claims.ts';
import type { Items } from './items.ts';
import { isList, isObject, listOf, objectOf, unique } from './json.ts';
import { normalFilter } from './normal.ts';

/** Elasticsearch clauses whose member is named for the field that they test. */
const FIELD_CLAUSES = new Set([
  'match',
  'match_phrase',
  'term',
  'terms',
  'range',
  'prefix',
  'wildcard',
  'regexp',
]);

/** Negating, disabling or naming a filter edits it. A combined filter's clauses are its params. */
function clauseOf(filter: unknown): unknown {
  if (!isObject(filter)) return filter;
  const { $state: _editorState, meta, ...clauses } = filter;
  const { relation, params } = objectOf(meta);
  return relation === undefined ? clauses : { ...clauses, relation, params };
}

function fieldsIn(value: unknown): string[] {
  if (isList(value)) return value.flatMap(fieldsIn);
  return Object.entries(objectOf(value)).flatMap(([name, inner]) => {
    if (FIELD_CLAUSES.has(name)) return Object.keys(objectOf(inner));
    return name === 'field' && typeof inner === 'string' ? [inner] : fieldsIn(inner);
  });
}

function metaOf(filter: unknown): Record<string, unknown> {
  return objectOf(objectOf(filter).meta);
}

/** The values that a clause compares fields with. Clauses of other kinds have none. */
function comparisonsIn(value: unknown, isNegated: boolean): Claim[] {
  if (isList(value)) return value.flatMap((item) => comparisonsIn(item, isNegated));
  return Object.entries(objectOf(value)).flatMap(([name, inner]): Claim[] => {
    const { field } = objectOf(inner);
    if (name === 'exists' && typeof field === 'string') return [{ field, value: '*', isNegated }];
    if (name === 'params') return listOf(inner).flatMap((item) => claimsIn(item, isNegated));
    if (!FIELD_CLAUSES.has(name)) return comparisonsIn(inner, isNegated !== (name === 'must_not'));
    return Object.entries(objectOf(inner)).flatMap(([key, test]) =>
      [isObject(test) ? (test.query ?? test.value ?? test.wildcard) : test]
        .flat()
        .filter((item) => ['string', 'number', 'boolean'].includes(typeof item))
        .map((item) => ({ field: key, value: String(item), isNegated })),
    );
  });
}

function claimsIn(filter: unknown, isNegated: boolean): Claim[] {
  const { disabled, negate } = metaOf(filter);
  return disabled === true ? [] : comparisonsIn(clauseOf(filter), isNegated !== (negate === true));
}

export function claimsOfFilter(filter: unknown): Claim[] {
  return claimsIn(filter, false);
}

export const filterItems: Items = {
  key: clauseOf,
  content: normalFilter,
  label(filter) {
    const { alias, negate } = metaOf(filter);
    if (typeof alias === 'string' && alias !== '') return alias;
    const fields = unique(fieldsIn(clauseOf(filter)));
    if (fields.length === 0) return clauseOf(filter);
    const values = fields.length > 1 ? [] : comparisonsIn(clauseOf(filter), false);
    const test = values.length > 0 ? `: ${values.map(({ value }) => value).join(', ')}` : '';
    return `${negate === true ? 'not ' : ''}${fields.join(', ')}${test}`;
  },
  editsChangeKey: true,
  // All filters must hold, so two on one field can match nothing. Two exclusions just add up.
  clash(a, b) {
    const metas = [metaOf(a), metaOf(b)];
    if (metas.some(({ disabled }) => disabled === true)) return false;
    if (metas.every(({ negate }) => negate === true)) return false;
    const fields = new Set(fieldsIn(clauseOf(a)));
    return fieldsIn(clauseOf(b)).some((field) => fields.has(field));
  },
};
