// The edits of Kibana's `_bulk_action`.
import * as z from 'zod';
import { compact, listOf, objectOf, unique, type JsonObject } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import { parseDuration } from '../rule/schedule.ts';
import * as schema from '../rule/schemas.ts';
import { Refusal } from './refusal.ts';

function listEdit<N extends string>(noun: N): z.ZodLiteral<`${'add' | 'delete' | 'set'}_${N}`> {
  return z.literal([`add_${noun}`, `delete_${noun}`, `set_${noun}`] as const);
}

const duration = z.string().regex(/^[1-9]\d{0,8}[smh]$/, 'must be a duration such as 5m');
const action = schema.actions.element.partial({ action_type_id: true });

export const bulkEdit = z.discriminatedUnion('type', [
  z.object({ type: listEdit('tags'), value: schema.strings }),
  z.object({
    type: listEdit('index_patterns'),
    value: schema.strings,
    overwrite_data_views: z.boolean().optional(),
  }),
  z.object({ type: listEdit('investigation_fields'), value: schema.investigationFields }),
  z.object({
    type: z.literal('set_timeline'),
    value: z.object({ timeline_id: z.string(), timeline_title: z.string() }),
  }),
  z.object({
    type: z.literal('set_schedule'),
    value: z.object({ interval: duration, lookback: duration }),
  }),
  z.object({
    type: z.literal(['add_rule_actions', 'set_rule_actions']),
    value: z.object({ actions: z.array(action), throttle: schema.throttle.optional() }),
  }),
  z.object({ type: z.literal('set_alert_suppression'), value: schema.suppression }),
  z.object({
    type: z.literal('set_alert_suppression_for_threshold'),
    value: schema.thresholdSuppression,
  }),
  z.object({ type: z.literal('delete_alert_suppression') }),
]);

export type BulkEdit = z.infer<typeof bulkEdit>;

/** The type of each connector that the space knows, by its id. */
export type ConnectorTypes = ReadonlyMap<string, unknown>;

export function withEdits(
  rule: JsonObject,
  edits: readonly BulkEdit[],
  connectors: ConnectorTypes,
): JsonObject {
  const result = edits.reduce(
    (next, edit) => compact({ ...next, ...keysOf(edit, next, connectors) }),
    rule,
  );
  // Judged at the end, so that one request can delete the only pattern and add another.
  if (result.index !== rule.index && listOf(result.index).length === 0) {
    throw new Refusal(400, "Index patterns can't be empty");
  }
  return result;
}

function editedList(type: string, list: unknown, items: readonly string[]): unknown[] {
  if (type.startsWith('set_')) return [...items];
  if (type.startsWith('add_')) return unique([...listOf(list), ...items]);
  const gone = new Set<unknown>(items);
  return listOf(list).filter((item) => !gone.has(item));
}

/** The keys that an edit sets. One that is undefined goes. */
function keysOf(edit: BulkEdit, rule: JsonObject, connectors: ConnectorTypes): JsonObject {
  switch (edit.type) {
    case 'add_tags':
    case 'delete_tags':
    case 'set_tags':
      return { tags: editedList(edit.type, rule.tags, edit.value) };
    case 'add_index_patterns':
    case 'delete_index_patterns':
    case 'set_index_patterns':
      return sourceKeys(rule, editedList(edit.type, rule.index, edit.value), edit);
    case 'add_investigation_fields':
    case 'delete_investigation_fields':
    case 'set_investigation_fields': {
      const { field_names: old } = objectOf(rule.investigation_fields);
      const field_names = editedList(edit.type, old, edit.value.field_names);
      return { investigation_fields: field_names.length > 0 ? { field_names } : undefined };
    }
    case 'set_timeline': {
      const { timeline_id, timeline_title } = edit.value;
      return { timeline_id: timeline_id || undefined, timeline_title: timeline_title || undefined };
    }
    case 'set_schedule': {
      const { interval, lookback } = edit.value;
      const seconds = (parseDuration(interval) ?? 0) + (parseDuration(lookback) ?? 0);
      const meta = { ...objectOf(rule.meta), from: lookback };
      return { interval, from: `now-${seconds}s`, to: 'now', meta };
    }
    case 'add_rule_actions':
    case 'set_rule_actions': {
      const { actions, throttle = rule.throttle } = edit.value;
      const old = listOf(rule.actions).map(objectOf);
      const typeOf = (id: string): unknown =>
        connectors.get(id) ?? old.find((known) => known.id === id)?.action_type_id ?? '';
      const added = actions.map((given) => ({ action_type_id: typeOf(given.id), ...given }));
      return { actions: edit.type === 'add_rule_actions' ? [...old, ...added] : added, throttle };
    }
    case 'set_alert_suppression':
    case 'set_alert_suppression_for_threshold':
      return { alert_suppression: edit.value };
    case 'delete_alert_suppression':
      return { alert_suppression: undefined };
  }
}

function sourceKeys(
  rule: JsonObject,
  index: unknown[],
  edit: { readonly type: string; readonly overwrite_data_views?: boolean | undefined },
): JsonObject {
  const type = String(rule.type);
  if (!layoutOf(type).keys.has('index')) {
    throw new Refusal(400, `Index patterns can't be edited: ${type} rules have none`);
  }
  if (rule.data_view_id && !edit.overwrite_data_views) return {};
  const hadNone = listOf(rule.index).length === 0 && !rule.data_view_id;
  if (hadNone && index.length === 0 && !edit.type.startsWith('set_')) return {};
  return { index, data_view_id: rule.data_view_id ? undefined : rule.data_view_id };
}
