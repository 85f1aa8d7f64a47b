// Which exception lists, items and connectors a rule needs beside it in an import.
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
  const byKey = new Map<string, ExportObject[]>();
  for (const object of objects) {
    if (!('value' in object) || object.kind === 'rule') continue;
    const key = (object.kind === 'connector' ? connectorKey : listKey)(object.value);
    const known = byKey.get(key);
    if (known) known.push(object);
    else byKey.set(key, [object]);
  }
  return (object) => {
    if (object.kind !== 'rule') return [];
    const lists = listOf(object.value.exceptions_list).map(objectOf).map(listKey);
    const connectors = listOf(object.value.actions).map(objectOf).map(connectorKey);
    return [...new Set([...lists, ...connectors])].flatMap((key) => byKey.get(key) ?? []);
  };
}

/** The objects in groups that must stay together: a list with its items, anything else alone. */
export function bundlesOf(objects: readonly ExportObject[]): ExportObject[][] {
  const bundles = new Map<unknown, ExportObject[]>();
  for (const object of objects) {
    const key = object.kind === 'list' || object.kind === 'item' ? listKey(object.value) : object;
    const known = bundles.get(key);
    if (known) known.push(object);
    else bundles.set(key, [object]);
  }
  return [...bundles.values()];
}
