// What the pages call fields and rule types. The words are Kibana's.
import type { FieldName } from '../../src/rule/fields.ts';
import { own } from '../../src/rule/json.ts';
import type { RuleType } from '../../src/rule/rule.ts';
import { listed } from '../../src/wording.ts';

/** Keys that no update touches, and that Edit rule shows all the same. */
export type KeptKey = 'author' | 'license' | 'actions' | 'exceptions_list';

const LABELS: Record<FieldName | KeptKey | 'type' | 'version' | 'enabled', string> = {
  name: 'Name',
  description: 'Description',
  building_block: 'Building block',
  investigation_fields: 'Custom highlighted fields',
  severity: 'Severity',
  severity_mapping: 'Severity override',
  risk_score: 'Risk score',
  risk_score_mapping: 'Risk score override',
  references: 'Reference URLs',
  false_positives: 'False positive examples',
  rule_name_override: 'Rule name override',
  threat: 'MITRE ATT&CK',
  timestamp_override: 'Timestamp override',
  tags: 'Tags',
  data_source: 'Data source',
  type: 'Rule type',
  kql_query: 'Custom query',
  eql_query: 'EQL query',
  esql_query: 'ES|QL query',
  anomaly_threshold: 'Anomaly score threshold',
  machine_learning_job_id: 'Machine learning jobs',
  related_integrations: 'Related integrations',
  required_fields: 'Required fields',
  timeline_template: 'Timeline template',
  threshold: 'Threshold',
  threat_index: 'Indicator index patterns',
  threat_mapping: 'Indicator mapping',
  threat_query: 'Indicator index query',
  threat_indicator_path: 'Indicator prefix override',
  new_terms_fields: 'New terms fields',
  history_window_start: 'History window size',
  max_signals: 'Max alerts per run',
  alert_suppression: 'Alert suppression',
  rule_schedule: 'Rule schedule',
  setup: 'Setup guide',
  note: 'Investigation guide',
  version: 'Version',
  enabled: 'Enabled',
  author: 'Author',
  license: 'License',
  actions: 'Actions',
  exceptions_list: 'Exceptions',
};

const TYPES: Record<RuleType, string> = {
  query: 'Custom query',
  saved_query: 'Saved query',
  eql: 'Event correlation (EQL)',
  esql: 'ES|QL',
  threshold: 'Threshold',
  threat_match: 'Indicator match',
  machine_learning: 'Machine learning',
  new_terms: 'New terms',
};

export const LANGUAGES = { kuery: 'KQL', lucene: 'Lucene', eql: 'EQL', esql: 'ES|QL' };

/** One that we do not know goes by its name. */
export function labelOf(field: string): string {
  return (own(LABELS, field) as string | undefined) ?? field;
}

export function labelsOf(fields: readonly string[]): string {
  return listed(fields.map(labelOf));
}

export function typeLabel(type: string): string {
  return (own(TYPES, type) as string | undefined) ?? type;
}
