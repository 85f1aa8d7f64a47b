// Says what one side did to a value, in words that follow "You" or "The vendor".
import type { Kind } from '../rule/field.ts';
import { isList, isObject, jsonEqual, listOf, objectOf, own, unique } from '../rule/json.ts';
import { listed, quote, quoteSome } from '../wording.ts';
import { patternsOf } from './index-patterns.ts';
import { without } from './sets.ts';

const MAX_SHOWN = 60;

export function describeChange(kind: Kind, from: unknown, to: unknown): string {
  if (to === undefined) return 'removed it';
  switch (kind) {
    case 'set':
    case 'labels':
    case 'patterns':
      return describeItems(from, to);
    case 'dataSource':
      return describeSource(from, to);
    case 'prose':
      if (from === '') return 'wrote a text';
      return to === '' ? 'removed the text' : 'edited the text';
    case 'query':
      return from === undefined ? 'added it' : describeQuery(from, to);
    case 'name':
    case 'whole':
      return describeWhole(from, to);
  }
}

function describeItems(from: unknown, to: unknown): string {
  const changes = Object.entries({ added: without(to, from), removed: without(from, to) })
    .filter(([, items]) => items.length > 0)
    .map(([verb, items]) => `${verb} ${quoteSome(items)}`);
  return changes.join(', and ') || 'reordered it';
}

function describeSource(from: unknown, to: unknown): string {
  const [before, after] = [patternsOf(from), patternsOf(to)];
  if (!after) return `switched to the data view ${quote(objectOf(to).data_view_id)}`;
  return before ? describeItems(before, after) : `switched to the patterns ${quoteSome(after)}`;
}

function describeQuery(from: unknown, to: unknown): string {
  const parts = changedParts(from, to);
  if (parts.includes('type')) {
    return `switched to ${objectOf(to).type === 'saved_query' ? 'a saved' : 'an inline'} query`;
  }
  return `changed ${listed(parts.map((part) => `the ${part}`))}`;
}

function describeWhole(from: unknown, to: unknown): string {
  if (isShort(to)) {
    return isShort(from) ? `changed ${quote(from)} to ${quote(to)}` : `set it to ${quote(to)}`;
  }
  if (from === undefined) {
    return JSON.stringify(to).length <= MAX_SHOWN ? `set it to ${quote(to)}` : 'added it';
  }
  if (isList(to)) {
    const isPlain = [...listOf(from), ...to].every((item) => typeof item === 'string');
    return isPlain ? describeItems(from, to) : 'changed the list';
  }
  if (!isObject(from) || !isObject(to)) return 'changed it';
  const parts = changedParts(from, to).map((part) => {
    const value = own(to, part);
    const isBrief = value !== undefined && JSON.stringify(value).length <= MAX_SHOWN;
    return isBrief ? `${part} → ${quote(value)}` : part;
  });
  return `changed ${listed(parts)}`;
}

function changedParts(from: unknown, to: unknown): string[] {
  const [before, after] = [objectOf(from), objectOf(to)];
  return unique([...Object.keys(before), ...Object.keys(after)]).filter(
    (part) => !jsonEqual(own(before, part), own(after, part)),
  );
}

function isShort(value: unknown): boolean {
  if (typeof value === 'string') return value !== '' && value.length <= MAX_SHOWN;
  return typeof value === 'number' || typeof value === 'boolean';
}
