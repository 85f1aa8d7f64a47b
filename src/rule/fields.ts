// The field table. Validation, the diff, the upgrade, revert and the customized flag all run on it.
import * as z from 'zod';
import { group, single, type Field, type Key } from './field.ts';
import * as items from './items.ts';
import { sameSet } from './json.ts';
import * as normal from './normal.ts';
import { dataSource, eqlQuery, esqlQuery, kqlQuery, threatQuery } from './query-fields.ts';
import { normalDateMath, normalDuration } from './schedule.ts';
import * as schema from './schemas.ts';

function required(shape: z.ZodType, key?: Partial<Key>): Key {
  return { schema: shape, required: true, ...key };
}

function list(shape: z.ZodType, key?: Partial<Key>): Key {
  return { schema: shape, default: [], ...key };
}

const dateMath = { schema: schema.dateMath, normal: normal.ifText(normalDateMath) };
const labels = list(schema.strings, { equal: sameSet });
const prose = { alike: normal.sameLines };
const removable = { removable: true };
const threatMatch = { types: ['threat_match'] } as const;
const newTerms = { types: ['new_terms'] } as const;
const machineLearning = { types: ['machine_learning'] } as const;

const about = {
  name: single('name', required(schema.filled, { normal: normal.trimmed }), { kind: 'name' }),
  description: single('description', required(schema.filled, prose), { kind: 'prose' }),
  building_block: group({ type: { key: 'building_block_type', schema: schema.string } }, removable),
  investigation_fields: single(
    'investigation_fields',
    { schema: schema.investigationFields, convert: normal.convertInvestigationFields },
    { ...removable, items: items.fieldNames },
  ),
  severity: single('severity', required(schema.severity)),
  severity_mapping: single('severity_mapping', list(schema.severityMapping), {
    items: items.severityMapping,
  }),
  risk_score: single('risk_score', required(schema.riskScore)),
  risk_score_mapping: single('risk_score_mapping', list(schema.riskScoreMapping), {
    items: items.riskScoreMapping,
  }),
  references: single('references', labels, { kind: 'labels' }),
  false_positives: single('false_positives', list(schema.strings), { items: items.texts }),
  rule_name_override: group(
    { field_name: { key: 'rule_name_override', schema: schema.string } },
    removable,
  ),
  threat: single(
    'threat',
    list(schema.threat, {
      normal: normal.normalThreat,
      alike: (a, b) => items.sameItems(a, b, items.threat),
    }),
    { items: items.threat },
  ),
  timestamp_override: group(
    {
      field_name: { key: 'timestamp_override', schema: schema.string },
      fallback_disabled: {
        key: 'timestamp_override_fallback_disabled',
        schema: schema.boolean,
        normal: (value) => value ?? false,
      },
    },
    removable,
  ),
  tags: single('tags', labels, { kind: 'labels' }),
};

const definition = {
  data_source: dataSource,
  kql_query: kqlQuery,
  eql_query: eqlQuery,
  esql_query: esqlQuery,
  anomaly_threshold: single('anomaly_threshold', required(schema.natural), machineLearning),
  machine_learning_job_id: single(
    'machine_learning_job_id',
    required(schema.jobIds, { convert: normal.convertJobIds }),
    { ...machineLearning, items: items.texts },
  ),
  related_integrations: single('related_integrations', list(schema.relatedIntegrations), {
    items: items.relatedIntegrations,
    drifts: true,
  }),
  required_fields: single(
    'required_fields',
    list(schema.requiredFields, { equal: normal.sameRequiredFields }),
    { items: items.requiredFields, drifts: true },
  ),
  timeline_template: group(
    { timeline_id: { schema: schema.filled }, timeline_title: { schema: schema.filled } },
    removable,
  ),
  threshold: single(
    'threshold',
    required(schema.threshold, {
      convert: normal.convertThreshold,
      normal: normal.normalThreshold,
    }),
    { types: ['threshold'] },
  ),
  threat_index: single('threat_index', required(schema.strings, { equal: sameSet }), {
    ...threatMatch,
    kind: 'patterns',
  }),
  threat_mapping: single('threat_mapping', required(schema.threatMapping), threatMatch),
  threat_query: threatQuery,
  threat_indicator_path: single(
    'threat_indicator_path',
    { schema: schema.string, default: 'threat.indicator' },
    { ...threatMatch, ...removable },
  ),
  new_terms_fields: single(
    'new_terms_fields',
    required(schema.strings.min(1).max(3), { equal: sameSet }),
    { ...newTerms, kind: 'set' },
  ),
  history_window_start: single('history_window_start', required(schema.text), newTerms),
  max_signals: single('max_signals', { schema: schema.positive, default: 100 }),
  alert_suppression: single(
    'alert_suppression',
    { schema: z.union([schema.suppression, schema.thresholdSuppression]) },
    {
      ...removable,
      keys: (type) => ({
        alert_suppression: {
          schema: type === 'threshold' ? schema.thresholdSuppression : schema.suppression,
        },
      }),
    },
  ),
};

const schedule = {
  rule_schedule: group({
    interval: { schema: schema.interval, default: '5m', normal: normal.ifText(normalDuration) },
    from: { ...dateMath, default: 'now-6m' },
    to: { ...dateMath, default: 'now' },
  }),
};

const guide = {
  setup: single('setup', { ...prose, schema: schema.string, default: '' }, { kind: 'prose' }),
  note: single(
    'note',
    { ...prose, schema: schema.string, normal: (text) => text ?? '' },
    { kind: 'prose' },
  ),
};

export const FIELD_GROUPS = { about, definition, schedule, guide };

export type FieldName = keyof (typeof about & typeof definition & typeof schedule & typeof guide);

/** The upgradable fields, in the order in which a review shows them. */
export const FIELDS: ReadonlyMap<string, Field> = new Map(
  Object.entries({ ...about, ...definition, ...schedule, ...guide }),
);

/** Each of these fields is one flat key of the same name. */
export const DRIFTING_KEYS = [...FIELDS].filter(([, field]) => field.drifts).map(([name]) => name);

/** Whether a field is part of what the rule searches for, or of when it does. */
export function isLogic(name: string): boolean {
  return Object.hasOwn(definition, name) || Object.hasOwn(schedule, name);
}
