// Valid rules of every type, drawn from few values so that the versions of a rule often agree.
import fc from 'fast-check';
import { attack, OF_TYPE, rule } from './rules.js';

/** fast-check's settings. `npm run fuzz` gives another seed, and multiplies the runs. */
export function seeded(runs = 300) {
  const { RULEGRAFT_FUZZ_SEED: seed = 20_261_221, RULEGRAFT_FUZZ_TIMES: times = 1 } = process.env;
  return { seed: Number(seed), numRuns: runs * times };
}

const oneOf = fc.constantFrom;
const some = (items, minLength = 0) => fc.shuffledSubarray(items, { minLength, maxLength: 3 });
const keys = (model) => fc.record(model, { noNullPrototype: true });
const maybe = (model) => fc.oneof(fc.constant({}), keys(model));

const prose = fc.array(oneOf('one', 'two', 'three', '', '__proto__'), {
  minLength: 1,
  maxLength: 5,
});
const text = prose.map((lines) => `Guide\n${lines.join('\n')}`);
const filter = { query: { match: { a: 1 } }, meta: { negate: true, alias: null, index: 'x' } };
const filters = oneOf(
  [],
  [filter],
  [{ ...filter, $state: { store: 'appState' } }],
  [{ exists: { field: 'a' } }],
);
const query = oneOf('a:1', 'a:2', ' a:1\n', 'b:"é"');

const COMMON = [
  keys({ name: oneOf('A', 'B', ' A ') }),
  keys({ description: text }),
  keys({ severity: oneOf('low', 'high'), risk_score: oneOf(0, 21, 100) }),
  maybe({ note: text }),
  maybe({ setup: text }),
  maybe({ tags: some(['a', 'b', 'c', 'A']) }),
  maybe({ references: some(['https://example.com/1', 'https://example.com/2', 'x']) }),
  maybe({ false_positives: some(['x', 'y', 'z']) }),
  maybe({ threat: some([attack('TA1'), attack('TA2', ['T1']), attack('TA3', [])]) }),
  maybe({ max_signals: oneOf(100, 500) }),
  maybe({
    interval: oneOf('5m', '300s', '1h'),
    from: oneOf('now-6m', 'now-360s', 'now-30m', 'now-1d/d'),
    to: oneOf('now', 'now-2m', 'now+60s'),
  }),
  maybe({ timeline_id: oneOf('t1', 't2'), timeline_title: oneOf('T') }),
  maybe({
    timestamp_override: oneOf('event.ingested'),
    timestamp_override_fallback_disabled: fc.boolean(),
  }),
  maybe({ building_block_type: oneOf('default') }),
  maybe({ rule_name_override: oneOf('message', 'event.action') }),
  maybe({ investigation_fields: keys({ field_names: some(['a', 'b', 'c'], 1) }) }),
  maybe({
    required_fields: some(['a', 'b', 'c'].map((name) => ({ name, type: 'keyword', ecs: true }))),
  }),
  maybe({ related_integrations: oneOf([{ package: 'system', version: '^1.0.0' }], []) }),
  maybe({
    severity_mapping: oneOf([{ field: 'a', operator: 'equals', value: '1', severity: 'low' }]),
  }),
  maybe({ risk_score_mapping: oneOf([{ field: 'a', operator: 'equals', value: '' }]) }),
];

const source = fc.oneof(
  keys({ index: some(['a-*', 'b-*', 'c-*'], 1) }),
  keys({ index: fc.constant(undefined), data_view_id: oneOf('v1', 'v2') }),
);
const kql = [keys({ query, language: oneOf('kuery', 'lucene') }), maybe({ filters }), source];
const duration = oneOf({ value: 1, unit: 'h' }, { value: 5, unit: 'm' });
const suppression = maybe({
  alert_suppression: keys({ group_by: some(['a', 'b', 'c'], 1), duration }),
});

const BY_TYPE = {
  query: [...kql, suppression],
  saved_query: [keys({ saved_id: oneOf('s1', 's2') }), source],
  eql: [
    keys({ query }),
    maybe({ filters }),
    maybe({ tiebreaker_field: oneOf('event.sequence') }),
    source,
  ],
  esql: [keys({ query }), suppression],
  threshold: [
    ...kql,
    keys({ threshold: keys({ field: oneOf('', 'a', ['a'], ['a', 'b']), value: oneOf(1, 9) }) }),
    maybe({ alert_suppression: keys({ duration }) }),
  ],
  threat_match: [
    ...kql,
    keys({ threat_query: query }),
    maybe({ threat_filters: filters, threat_language: oneOf('kuery', 'lucene') }),
    keys({ threat_index: some(['i-*', 'j-*', 'k-*'], 1) }),
    maybe({ threat_indicator_path: oneOf('threat.indicator', 'own') }),
  ],
  machine_learning: [
    keys({ machine_learning_job_id: oneOf('j1', ['j1'], ['j1', 'j2']) }),
    keys({ anomaly_threshold: oneOf(0, 75) }),
  ],
  new_terms: [
    ...kql,
    keys({ new_terms_fields: some(['a', 'b', 'c'], 1) }),
    keys({ history_window_start: oneOf('now-7d', 'now-168h') }),
  ],
};

function build(type, parts) {
  return JSON.parse(JSON.stringify(rule(Object.assign({ type }, ...parts))));
}

const anyType = oneOf(...Object.keys(OF_TYPE));

export const anyRule = anyType.chain((type) =>
  fc.tuple(...COMMON, ...BY_TYPE[type]).map((parts) => build(type, parts)),
);

/** Three versions of one type, in which each side draws about one group of keys in eight anew. */
export const anyVersions = anyType.chain((type) => {
  const groups = [...COMMON, ...BY_TYPE[type]];
  const keep = { arbitrary: fc.constant(undefined), weight: 7 };
  const edits = fc.tuple(...groups.map((arbitrary) => fc.oneof(keep, { arbitrary, weight: 1 })));
  return fc.tuple(fc.tuple(...groups), edits, edits).map(([parts, byUser, byVendor]) => {
    const edited = (changes) =>
      build(
        type,
        parts.map((part, i) => changes[i] ?? part),
      );
    return {
      base: build(type, parts),
      current: edited(byUser),
      target: { ...edited(byVendor), version: 2 },
    };
  });
});

/** Keys that always stay the user's. */
export const anyUserKeys = fc.record(
  {
    enabled: fc.boolean(),
    actions: oneOf(
      [],
      [{ id: 'c1', action_type_id: '.index', params: { a: null }, frequency: { throttle: null } }],
    ),
    exceptions_list: oneOf(
      [],
      [{ id: 'l', list_id: 'l', type: 'detection', namespace_type: 'single' }],
    ),
    response_actions: oneOf([{ action_type_id: '.osquery', params: { timeout: null } }]),
    throttle: oneOf('no_actions', '1h'),
    meta: oneOf({ from: '1m' }, { note: null }),
    output_index: oneOf('', '.siem-signals-default'),
    namespace: oneOf('blue'),
  },
  { requiredKeys: [], noNullPrototype: true },
);

/** The bytes with a few of them changed, removed or repeated, or cut short. */
export function mangled(bytes) {
  const at = fc.nat(bytes.length - 1);
  const edit = fc.tuple(oneOf('set', 'set', 'remove', 'repeat', 'cut'), at, fc.nat(255));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((result, [kind, offset, number]) => {
      const head = result.subarray(0, offset);
      const rest = {
        set: [Buffer.of(number), result.subarray(offset + 1)],
        remove: [result.subarray(offset + 1 + (number % 16))],
        repeat: [result.subarray(Math.max(0, offset - number))],
        cut: [],
      }[kind];
      return Buffer.concat([head, ...rest]);
    }, bytes),
  );
}
