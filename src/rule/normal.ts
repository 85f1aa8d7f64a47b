// Conversions change what is stored. Normal forms serve comparing and showing, and are never stored.
// Both leave a value of an unexpected shape alone.
import {
  compact,
  isList,
  isObject,
  jsonEqual,
  listOf,
  objectOf,
  sameSet,
  type JsonObject,
} from './json.ts';

export function ifText(respell: (text: string) => string | undefined): (value: unknown) => unknown {
  return (value) => (typeof value === 'string' ? respell(value) : value);
}

export const trimmed = ifText((text) => text.trim());

export const emptyAsAbsent = ifText((text) => text || undefined);

export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Whether two texts differ in nothing but their line endings. */
export function sameLines(a: unknown, b: unknown): boolean {
  return typeof a === 'string' && typeof b === 'string' && withLineFeeds(a) === withLineFeeds(b);
}

export function convertJobIds(value: unknown): unknown {
  return typeof value === 'string' ? [value] : value;
}

export function convertThreshold(value: unknown): unknown {
  if (!isObject(value) || typeof value.field !== 'string') return value;
  return { ...value, field: value.field === '' ? [] : [value.field] };
}

/** Kibana 8.10 wrote a bare list of names. */
export function convertInvestigationFields(value: unknown): unknown {
  if (!isList(value)) return value;
  return value.length === 0 ? undefined : { field_names: value };
}

export function normalThreshold(value: unknown): unknown {
  return isObject(value) ? withList(value, 'cardinality', (item) => item) : value;
}

/** Drops what Kibana's filter editor keeps for itself. */
export function normalFilters(value: unknown = []): unknown {
  return isList(value) ? value.map(normalFilter) : value;
}

export function normalFilter(filter: unknown): unknown {
  if (!isObject(filter)) return filter;
  const { $state: _editorState, meta, ...clauses } = filter;
  if (!isObject(meta)) return clauses;
  return {
    ...clauses,
    meta: compact({
      negate: meta.negate,
      params: meta.params,
      relation: meta.relation,
      key: meta.key ?? undefined,
      alias: meta.alias ?? undefined,
      disabled: meta.disabled ?? false,
      type: meta.type ?? 'custom',
    }),
  };
}

export function normalThreat(value: unknown): unknown {
  if (!isList(value)) return value;
  return value.map((entry) => {
    if (!isObject(entry)) return entry;
    return withList(withKey(entry, 'tactic', normalNode(entry.tactic)), 'technique', normalNode);
  });
}

/** A tactic, technique or sub-technique. */
function normalNode(node: unknown): unknown {
  if (!isObject(node)) return node;
  const linked = withKey(node, 'reference', withFinalSlash(node.reference));
  return withList(linked, 'subtechnique', normalNode);
}

const NORMAL_REFERENCE = /^https:\/\/attack\.mitre\.org\/(?:\w+\/)*$/;

const withFinalSlash = ifText((text) => {
  if (NORMAL_REFERENCE.test(text)) return text;
  const url = URL.parse(text);
  if (url === null) return text;
  if (!url.pathname.endsWith('/')) url.pathname += '/';
  return url.href;
});

/** Normalises the items of an optional list, and drops the list if it is empty. */
function withList(object: JsonObject, key: string, normal: (item: unknown) => unknown): JsonObject {
  const list = object[key];
  if (!isList(list)) return object;
  if (list.length === 0) return compact({ ...object, [key]: undefined });
  const items = list.map(normal);
  return items.every((item, i) => item === list[i]) ? object : { ...object, [key]: items };
}

/** Most values are in normal form already, and are not copied. */
function withKey(object: JsonObject, key: string, value: unknown): JsonObject {
  return object[key] === value ? object : { ...object, [key]: value };
}

/** `ecs` is derived from name and type, so it is not compared; nor is order. */
export function sameRequiredFields(a: unknown, b: unknown): boolean {
  if (jsonEqual(a, b)) return true;
  // Names are much cheaper to compare, and mostly differ when the lists do.
  return [nameOf, nameAndType].every((part) => sameSet(listOf(a).map(part), listOf(b).map(part)));
}

function nameOf(item: unknown): unknown {
  const { name } = objectOf(item);
  return typeof name === 'string' ? name : undefined;
}

function nameAndType(item: unknown): string {
  const { name, type } = objectOf(item);
  return JSON.stringify([name, type]);
}
