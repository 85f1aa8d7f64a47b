// Which exception lists, items and connectors a rule needs beside it in an import.
import { groupBy } from '../group-by.ts';
import { listOf, objectOf, type JsonObject } from '../rule/json.ts';
import type { ExportObject } from './export-objects.ts';

export type Links = (object: ExportObject) => ExportObject[];

/** A list is known by its `list_id` within its kind of namespace. */
export function listKey({ list_id, namespace_type }: JsonObject): string {
  return JSON.stringify([list_id, namespace_type ?? 'single']);
}

export function connectorKey({ id }: JsonObject): string {
  return JSON.stringify([id]);
}

export function linksOf(objects: readonly ExportObject[]): Links {
  const byKey = groupBy(objects, (object) =>
    'value' in object && object.kind !== 'rule'
      ? (object.kind === 'connector' ? connectorKey : listKey)(object.value)
      : undefined,
  );
  return (object) => {
    if (object.kind !== 'rule') return [];
    const lists = listOf(object.value.exceptions_list).map(objectOf).map(listKey);
    const connectors = listOf(object.value.actions).map(objectOf).map(connectorKey);
    return [...new Set([...lists, ...connectors])].flatMap((key) => byKey.get(key) ?? []);
  };
}

/** The objects in groups that must stay together: a list with its items, anything else alone. */
export function bundlesOf(objects: readonly ExportObject[]): ExportObject[][] {
  const bundles = groupBy(objects, (object) =>
    object.kind === 'list' || object.kind === 'item' ? listKey(object.value) : object,
  );
  return [...bundles.values()];
}
