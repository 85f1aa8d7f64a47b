// The table of editors, for the review and for Edit rule. A new field is one more row.
import { faultsOf } from '../../src/rule/faults.ts';
import { FIELDS, type FieldName } from '../../src/rule/fields.ts';
import { jsonEqual, own } from '../../src/rule/json.ts';
import { layoutOf } from '../../src/rule/layout.ts';
import type { KeptKey } from '../fields/labels.ts';
import { settled } from './chips.tsx';
import type { Editor, Problem, Setting } from './editor.ts';
import * as groups from './groups.tsx';
import * as lists from './lists.tsx';
import * as query from './query.tsx';
import { schedule } from './schedule.tsx';
import * as simple from './simple.tsx';

const EDITORS: Record<FieldName | KeptKey, Editor> = {
  name: simple.name,
  description: simple.description,
  building_block: groups.buildingBlock,
  investigation_fields: simple.highlightedFields,
  severity: simple.severity,
  severity_mapping: lists.mapping(true),
  risk_score: simple.whole(0, 100),
  risk_score_mapping: lists.mapping(false),
  references: simple.references,
  false_positives: simple.falsePositives,
  rule_name_override: groups.nameOverride,
  threat: lists.threat,
  timestamp_override: groups.timestampOverride,
  tags: simple.chips(),
  data_source: groups.dataSource,
  kql_query: query.kqlQuery,
  eql_query: query.eqlQuery,
  esql_query: query.esqlQuery,
  anomaly_threshold: simple.whole(0, 100),
  machine_learning_job_id: simple.chips(1),
  related_integrations: lists.relatedIntegrations,
  required_fields: lists.requiredFields,
  timeline_template: groups.timeline,
  threshold: groups.threshold,
  threat_index: simple.chips(1),
  threat_mapping: lists.threatMapping,
  threat_query: query.threatQuery,
  threat_indicator_path: simple.optionalLine('threat.indicator'),
  new_terms_fields: simple.chips(1),
  history_window_start: groups.historyWindow,
  max_signals: simple.whole(1),
  alert_suppression: groups.suppression,
  rule_schedule: schedule,
  setup: simple.markdown,
  note: simple.markdown,
  author: simple.chips(),
  license: simple.optionalLine(),
  actions: simple.jsonList,
  exceptions_list: simple.jsonList,
};

export function editorOf(name: string): Editor {
  const editor = own(EDITORS, name) as Editor | undefined;
  if (!editor) throw new Error(`"${name}" has no editor.`);
  return editor;
}

/** An editor's state: the value that it was last filled with, and its form as it is now. */
export interface Typing {
  readonly filled?: unknown;
  readonly form?: unknown;
}

export function fill(name: string, value: unknown): Typing {
  const { open } = editorOf(name);
  return { filled: value, form: open ? open(value) : value };
}

/** What the API would refuse in a value. */
export function refusalsOf(name: string, value: unknown, type: string): Problem[] {
  const field = FIELDS.get(name);
  if (value === undefined && (!field || field.removable)) return [];
  // A flat key's schema is the narrower where it depends on the rule's type.
  const isOwnKey = !field || name === 'alert_suppression';
  const schema = isOwnKey ? layoutOf(type).keys.get(name)?.schema : field.schema;
  return schema ? faultsOf(schema, value) : [];
}

export interface Reading {
  readonly value: unknown;
  readonly problems: readonly Problem[];
}

/**
 * A form that was not touched gives back the very value that filled it. A value that some version
 * of the rule has needs to satisfy only the API.
 */
export function readTyping(name: string, { filled, form }: Typing, setting: Setting): Reading {
  const { read, check } = editorOf(name);
  const entered = settled(form);
  const isUntouched = jsonEqual(entered, fill(name, filled).form);
  const value = isUntouched ? filled : read ? read(entered, setting) : entered;
  const isKnown = isUntouched && setting.known.some((known) => jsonEqual(known, value));
  const objections = (!isKnown && check?.(entered, setting)) || [];
  return { value, problems: [...objections, ...refusalsOf(name, value, setting.type)] };
}
