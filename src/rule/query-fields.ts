// The rows of the field table that say what a rule searches for, and where.
import * as z from 'zod';
import { group, type Field, type Key, type Keys } from './field.ts';
import { filterItems } from './filters.ts';
import { sameItems } from './items.ts';
import { compact, jsonEqual, objectOf, sameSet } from './json.ts';
import { emptyAsAbsent, normalFilters, trimmed } from './normal.ts';
import * as schema from './schemas.ts';

const query: Key = { schema: schema.string, required: true, normal: trimmed };
const filters: Key = {
  schema: schema.opaqueList,
  ownLevels: 0,
  normal: normalFilters,
  alike: (a, b) => sameItems(a, b, filterItems),
};
const option = { schema: schema.string, optional: true };

const inlineQuery = z.strictObject({
  type: z.literal('inline_query'),
  query: schema.string,
  language: schema.kqlLanguage,
  filters: schema.opaqueList,
});

function kqlKeys(type: string): Keys {
  const keys = {
    query: {
      ...query,
      required: type !== 'query' && type !== 'saved_query',
      default: type === 'query' ? '' : undefined,
    },
    language: { schema: schema.kqlLanguage, default: 'kuery' },
    filters,
  };
  if (type === 'new_terms') return keys;
  const savedId = {
    schema: schema.string,
    required: type === 'saved_query',
    normal: emptyAsAbsent,
  };
  return { ...keys, saved_id: savedId };
}

export const kqlQuery: Field = {
  kind: 'query',
  types: ['query', 'saved_query', 'threshold', 'threat_match', 'new_terms'],
  searches: 'data_source',
  keys: kqlKeys,
  read(flat) {
    if (flat.saved_id !== undefined) return { type: 'saved_query', saved_query_id: flat.saved_id };
    const { query: text = '', language } = flat;
    return { type: 'inline_query', query: text, language, filters: flat.filters };
  },
  write(value) {
    const parts = objectOf(value);
    if (parts.type === 'saved_query') return { saved_id: parts.saved_query_id };
    return compact({ query: parts.query, language: parts.language, filters: parts.filters });
  },
  equal: jsonEqual,
  schema: z.discriminatedUnion('type', [
    inlineQuery,
    z.strictObject({ type: z.literal('saved_query'), saved_query_id: schema.filled }),
  ]),
};

export const eqlQuery = group(
  {
    query,
    language: { schema: z.literal('eql'), required: true, normal: () => 'eql' },
    filters,
    event_category_override: option,
    timestamp_field: option,
    tiebreaker_field: option,
  },
  { kind: 'query', types: ['eql'], searches: 'data_source' },
);

export const esqlQuery = group(
  { query, language: { schema: z.literal('esql'), required: true, normal: () => 'esql' } },
  { kind: 'query', types: ['esql'] },
);

const threatQueryParts = group(
  {
    query: { ...query, key: 'threat_query' },
    language: {
      key: 'threat_language',
      schema: schema.kqlLanguage,
      normal: (value) => value ?? 'kuery',
    },
    // Kibana compares these as they are, editor state included.
    filters: { ...filters, key: 'threat_filters', normal: (value) => value ?? [] },
  },
  { kind: 'query', types: ['threat_match'], searches: 'threat_index', schema: inlineQuery },
);

export const threatQuery: Field = {
  ...threatQueryParts,
  read: (flat) => ({ type: 'inline_query', ...objectOf(threatQueryParts.read(flat)) }),
};

export const dataSource: Field = {
  kind: 'dataSource',
  types: ['query', 'saved_query', 'eql', 'threshold', 'threat_match', 'new_terms'],
  removable: true,
  keys: () => ({
    index: { schema: schema.strings, equal: sameSet },
    data_view_id: { schema: schema.string, normal: emptyAsAbsent },
  }),
  read({ index, data_view_id }) {
    // A rule that has both runs on the view.
    if (data_view_id !== undefined) return { type: 'data_view', data_view_id };
    return index === undefined ? undefined : { type: 'index_patterns', index_patterns: index };
  },
  write(value) {
    const { type, index_patterns, data_view_id } = objectOf(value);
    return compact(type === 'data_view' ? { data_view_id } : { index: index_patterns });
  },
  equal: jsonEqual,
  schema: z.discriminatedUnion('type', [
    z.strictObject({ type: z.literal('index_patterns'), index_patterns: schema.strings }),
    z.strictObject({ type: z.literal('data_view'), data_view_id: schema.filled }),
  ]),
};
