import { AssetIndex } from '../../src/formats/asset-index.ts';
import { parseVendorRule } from '../../src/formats/assets.ts';
import { storedForm } from '../../src/rule/stored.ts';

const kql = { query: 'process.name:nc', index: ['logs-*'] };

/** The least that each rule type needs. */
export const OF_TYPE = {
  query: kql,
  saved_query: { saved_id: 'netcat', index: ['logs-*'] },
  eql: { language: 'eql', query: 'process where true', index: ['logs-*'] },
  esql: { language: 'esql', query: 'FROM logs-*' },
  threshold: { ...kql, threshold: { field: ['host.id'], value: 5 } },
  threat_match: {
    ...kql,
    threat_query: '*:*',
    threat_index: ['intel-*'],
    threat_mapping: [{ entries: [{ field: 'source.ip', type: 'mapping', value: 'threat.ip' }] }],
  },
  machine_learning: { machine_learning_job_id: ['rare_process'], anomaly_threshold: 50 },
  new_terms: { ...kql, new_terms_fields: ['host.id'], history_window_start: 'now-7d' },
};

/** A flat rule as a vendor ships it. */
export function rule(keys = {}) {
  const { type = 'query' } = keys;
  const common = { name: 'Netcat', description: 'Finds netcat.', severity: 'low', risk_score: 21 };
  return { rule_id: 'r1', version: 1, type, ...common, ...OF_TYPE[type], ...keys };
}

export function stored(keys) {
  return storedForm(rule(keys));
}

/** A prebuilt rule as Kibana exports it. */
export function installed(keys = {}, isCustomized = false) {
  const source = { type: 'external', is_customized: isCustomized };
  return rule({ id: 'id-1', revision: 3, immutable: true, rule_source: source, ...keys });
}

export function asset(attributes) {
  return { id: `${attributes.rule_id}_${attributes.version}`, type: 'security-rule', attributes };
}

export function stub(rule_id, version, keys) {
  return { rule_id, version, name: 'Gone', deprecated: true, ...keys };
}

/** A package in memory. With no version it is loose assets. */
export function packageOf(version, rules) {
  const index = new AssetIndex('package', version);
  for (const flat of rules) index.add(parseVendorRule(flat), flat.rule_id);
  return index;
}

export function inputOf(rules) {
  return { rules: rules.map((flat, i) => ({ rule: flat, line: i + 1 })), errors: [], warnings: [] };
}

export function attack(tactic, technique) {
  const node = (id) => ({ id, name: `Name of ${id}`, reference: `https://example.com/${id}/` });
  return {
    framework: 'MITRE ATT&CK',
    tactic: node(tactic),
    ...(technique && { technique: technique.map(node) }),
  };
}

/** Two versions of a vendor's rule, which is distinct enough for its copies to be found. */
export const ORIGINAL = rule({
  rule_id: 'shell',
  version: 3,
  name: 'Netcat Shell',
  description: 'Netcat runs a program for whoever connects.',
  author: ['Vendor'],
});
export const REVISED = { ...ORIGINAL, version: 5, query: 'process.name:(nc or ncat)' };
