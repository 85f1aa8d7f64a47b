// What tells the items of each list apart, so that a list can be compared and merged item by item.
import { canonical, isList, isObject, listOf, objectOf, sameSet } from './json.ts';

export interface Items {
  /** Two items with equal keys are versions of one item. */
  readonly key: (item: unknown) => unknown;
  /** What a sentence calls the item. Its key when omitted. */
  readonly label?: (item: unknown) => unknown;
  /** What is compared of an item. All of it when omitted. */
  readonly content?: (item: unknown) => unknown;
  /** The member of an item that holds a list of its own. */
  readonly nested?: { readonly member: string; readonly items: Items };
  /** The member that holds the list, if the field's value is an object. */
  readonly within?: string;
  /** An edit can change an item's key, and then looks like a removal and an addition. */
  readonly editsChangeKey?: boolean;
  /** Whether two items may contradict each other, though their keys differ. */
  readonly clash?: (a: unknown, b: unknown) => boolean;
  /** Kibana reads only the first item. */
  readonly firstDecides?: boolean;
}

function itself(item: unknown): unknown {
  return item;
}

function members(...names: string[]): (item: unknown) => unknown[] {
  return (item) => names.map((name) => objectOf(item)[name]);
}

function member(name: string): (item: unknown) => unknown {
  return (item) => objectOf(item)[name];
}

const techniques: Items = {
  key: member('id'),
  nested: { member: 'subtechnique', items: { key: member('id') } },
};

function tacticOf(entry: unknown): unknown {
  return objectOf(objectOf(entry).tactic).id;
}

export const threat: Items = {
  key: (entry) => [objectOf(entry).framework, tacticOf(entry)],
  label: tacticOf,
  nested: { member: 'technique', items: techniques },
};

export const requiredFields: Items = { key: member('name'), content: members('name', 'type') };

const integration = members('package', 'integration');
export const relatedIntegrations: Items = {
  key: integration,
  label: (item) => integration(item).filter(Boolean).join('.'),
};

const condition = members('field', 'value');
export const severityMapping: Items = {
  key: condition,
  label: (item) => condition(item).join(': '),
  editsChangeKey: true,
};

export const riskScoreMapping: Items = {
  key: member('field'),
  editsChangeKey: true,
  firstDecides: true,
};

export const texts: Items = { key: itself, editsChangeKey: true };

export const fieldNames: Items = { key: itself, within: 'field_names' };

/** What is compared of an item, apart from the list that it holds. */
export function ownContent(item: unknown, { content = itself, nested }: Items): string {
  const holdsList = nested && isObject(item) && isList(item[nested.member]);
  return canonical(content(holdsList ? { ...item, [nested.member]: undefined } : item));
}

/** Whether two lists say the same, in whatever order and however often, at every level. */
export function sameItems(a: unknown, b: unknown, items: Items): boolean {
  if (!isList(a) || !isList(b)) return false;
  // Labels are much cheaper to compare than contents, and mostly differ when those do.
  if (items.nested && !sameSet(labelsOf(a, items), labelsOf(b, items))) return false;
  return sameSet(factsOf(a, items), factsOf(b, items));
}

/** The labels of a list's items, at every level. */
export function labelsOf(
  list: readonly unknown[],
  { key, label = key, nested }: Items,
  labels: string[] = [],
): string[] {
  for (const item of list) {
    const name = label(item);
    if (typeof name === 'string') labels.push(name);
    if (nested) labelsOf(listOf(objectOf(item)[nested.member]), nested.items, labels);
  }
  return labels;
}

function factsOf(list: readonly unknown[], items: Items): string[] {
  const { nested } = items;
  return list.flatMap((item) => {
    const fact = ownContent(item, items);
    const below = nested ? factsOf(listOf(objectOf(item)[nested.member]), nested.items) : [];
    return [fact, ...below.map((inner) => fact + inner)];
  });
}
