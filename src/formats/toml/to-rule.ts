// A detection-rules TOML document as the API spells it, which is what Elastic's build makes of it.
import { compact, isList, isObject, listOf, objectOf, type JsonObject } from '../../rule/json.ts';
import { DRIFTING_KEYS } from '../../rule/fields.ts';
import type { Rule } from '../../rule/rule.ts';
import { withUnsaid } from '../../rule/unsaid.ts';
import { rendered } from './transform.ts';

/** Elastic's loader refuses these. */
export const FOREIGN_KEYS = [
  'saved_id',
  'timestamp_override_fallback_disabled',
  'namespace',
  'output_index',
];

/** A file that leaves one of these out says nothing about it. The build works out the drifting ones. */
const OPTIONAL_KEYS = [...DRIFTING_KEYS, 'saved_id', 'timestamp_override_fallback_disabled'];

/** The rule's keys. Some tools write them at the top, with no `[rule]`. */
export function bodyOf(document: JsonObject): JsonObject | undefined {
  if (isObject(document.rule)) return document.rule;
  const { metadata: _metadata, transform: _transform, ...flat } = document;
  return 'type' in flat && ('rule_id' in flat || 'risk_score' in flat) ? flat : undefined;
}

export function ruleOfToml(document: JsonObject): Rule {
  const { threat_mappings: _mappings, new_terms, note, setup, ...body } = bodyOf(document) ?? {};
  const entries = Object.entries(body).map(([key, value]) => [key, apiValue(key, value)]);
  const rule = compact({
    ...(Object.fromEntries(entries) as JsonObject),
    ...guideOf({ note, setup }, document.transform),
    ...newTermsOf(new_terms),
  }) as Rule;
  return withUnsaid(
    rule,
    OPTIONAL_KEYS.filter((key) => rule[key] === undefined),
  );
}

export function apiValue(key: string, value: unknown): unknown {
  const flat = unwrapped(key, value);
  if (key === 'threat' && isList(flat)) return flat.map(withTechniques);
  return key === 'actions' && isList(flat) ? flat.map(withThrottle) : flat;
}

/** Files wrap long strings, so a line break is a space, except in queries and Markdown. */
export function unwrapped(key: string, value: unknown): unknown {
  if (key === 'query') return value;
  if (isList(value)) return value.map((item) => unwrapped('', item));
  if (isObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [name, unwrapped(name, member)]),
    );
  }
  if (typeof value !== 'string' || ['note', 'setup', 'message'].includes(key)) return value;
  return value
    .trim()
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .join(' ');
}

function withTechniques(entry: unknown): unknown {
  return isObject(entry) ? withSlashes({ ...entry, technique: entry.technique ?? [] }) : entry;
}

function withSlashes(value: unknown): unknown {
  if (isList(value)) return value.map(withSlashes);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).map(([key, member]) =>
    key === 'reference' && typeof member === 'string'
      ? [key, member.replace(/\/?$/, '/')]
      : [key, withSlashes(member)],
  );
  return Object.fromEntries(entries);
}

function withThrottle(action: unknown): unknown {
  const { action_type_id: type, frequency } = objectOf(action);
  if (!isObject(action) || !isObject(frequency) || type === '.cases' || type === '.workflows')
    return action;
  return { ...action, frequency: { ...frequency, throttle: frequency.throttle ?? null } };
}

/** With no `setup`, the note's section of that name becomes it. */
export function guideOf({ note, setup }: JsonObject, transform: unknown): JsonObject {
  if (typeof note !== 'string') return { note, setup };
  const text = rendered(note, transform);
  const section = setup === undefined && /^## Setup[ \t]*\n([^]*?)(?=^#{2,} |$(?![^]))/m.exec(text);
  const moved = section ? (section[1] ?? '').trim() : '';
  if (moved === '') return { note: text, setup };
  return {
    note: text
      .replace(/^## Setup[ \t]*\n\n?/m, '')
      .replace(moved, '')
      .trim(),
    setup: moved,
  };
}

export function newTermsOf(table: unknown): JsonObject {
  if (!isObject(table)) return {};
  const [window] = listOf(table.history_window_start);
  return { new_terms_fields: table.value, history_window_start: objectOf(window).value };
}

export function newTermsTable({
  new_terms_fields,
  history_window_start,
}: JsonObject): JsonObject | undefined {
  if (new_terms_fields === undefined) return undefined;
  const window = { field: 'history_window_start', value: history_window_start };
  return { field: 'new_terms_fields', value: new_terms_fields, history_window_start: [window] };
}
