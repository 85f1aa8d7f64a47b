// Reads a space's rules, and the exception lists and connectors that they use.
import { chunksOf } from '../chunks.ts';
import { parseExport } from '../formats/export-reader.ts';
import { exportSummary } from '../formats/export-summary.ts';
import { scan } from '../formats/json-scan.ts';
import { TOO_DEEP } from '../formats/json-value.ts';
import { groupBy } from '../group-by.ts';
import { NetworkError } from '../net/network-error.ts';
import { isList, listOf, objectOf, type JsonObject } from '../rule/json.ts';
import { RULE_TYPES, type Rule } from '../rule/rule.ts';
import { digits, quoteSome } from '../wording.ts';
import type { Kibana } from './client.ts';
import { RULES } from '../manage/kibana-paths.ts';

/** `_find` reaches no further. */
const WINDOW = 10_000;
const TRIES = 3;

async function find(
  kibana: Kibana,
  query: Readonly<Record<string, string | number>>,
): Promise<{ rules: Rule[]; total: number }> {
  const pairs = Object.entries({ sort_field: 'created_at', sort_order: 'asc', ...query }).filter(
    ([, value]) => value !== '',
  );
  const path = `${RULES}/_find?${pairs.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join('&')}`;
  const reply = await kibana.send(path);
  const { data, total } = reply.body;
  const isRule = (rule: unknown): boolean => typeof objectOf(rule).id === 'string';
  if (reply.status !== 200 || !isList(data) || !data.every(isRule) || typeof total !== 'number')
    throw kibana.failure(path, reply.status === 200 ? { ...reply, json: undefined } : reply);
  if (scan(reply.bytes, 0).kind === 'too-deep')
    throw new NetworkError(
      kibana.place,
      `A rule cannot be read. ${TOO_DEEP}`,
      'Correct or delete it in Kibana.',
    );
  const rules = data.map(objectOf).map(({ execution_summary: _lastRun, ...rule }) => rule as Rule);
  return { rules, total };
}

/** One page if Kibana allows it, since rules that change meanwhile can slip between two. */
async function matching(kibana: Kibana, filter: string): Promise<Rule[]> {
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const { rules, total } = await find(kibana, { filter, page: 1, per_page: WINDOW });
    const size = rules.length;
    for (let page = 2; size > 0 && (page - 1) * size < Math.min(total, WINDOW); page++)
      rules.push(...(await find(kibana, { filter, page, per_page: size })).rules);
    const found = new Map(rules.map((rule) => [rule.id, rule]));
    if (found.size >= total) return [...found.values()];
  }
  throw new NetworkError(
    kibana.place,
    'Its rules keep changing while they are read.',
    'Try again later.',
  );
}

/** Asking for no more than the number is cheap, and a whole page is tens of megabytes. */
async function fitsWindow(kibana: Kibana, filter: string): Promise<boolean> {
  return (await find(kibana, { filter, page: 1, per_page: 1 })).total <= WINDOW;
}

async function byType(kibana: Kibana): Promise<Rule[]> {
  const types = RULE_TYPES.map((type) => `alert.attributes.params.type: ${type}`);
  const parts: Rule[][] = [];
  for (const filter of [...types, `not (${types.join(' or ')})`]) {
    if (!(await fitsWindow(kibana, filter)))
      throw new NetworkError(
        kibana.place,
        `It has more than ${digits(WINDOW)} rules of one type, which its API cannot list.`,
        'Move some of them to another space.',
      );
    parts.push(await matching(kibana, filter));
  }
  return parts.flat();
}

export async function allRules(kibana: Kibana): Promise<Rule[]> {
  const rules = (await fitsWindow(kibana, '')) ? await matching(kibana, '') : await byType(kibana);
  // Two installations at once can leave such twins, and a write by rule_id might hit either.
  const twins = [...groupBy(rules, ({ rule_id }) => rule_id)].filter(([, same]) => same.length > 1);
  if (twins.length > 0)
    throw new NetworkError(
      kibana.place,
      `Several of its rules have the same rule_id: ${quoteSome(twins.map(([id]) => id))}.`,
      'Delete all but one of each in Kibana.',
    );
  return rules;
}

/** By `rule_id`. A few at a time, since the filter stands in the address. */
export async function someRules(
  kibana: Kibana,
  ruleIds: readonly string[],
): Promise<Map<string, Rule>> {
  const found = new Map<string, Rule>();
  for (const chunk of chunksOf(ruleIds, 50)) {
    const values = chunk.map((id) => `"${id.replace(/["\\]/g, '\\$&')}"`).join(' or ');
    for (const rule of await matching(kibana, `alert.attributes.params.ruleId:(${values})`))
      found.set(rule.rule_id ?? '', rule);
  }
  return found;
}

function* ndjsonOf(objects: readonly JsonObject[]): Generator<string> {
  for (const object of objects) yield `${JSON.stringify(object)}\n`;
}

export interface Pulled {
  /** An export: the rules, their lists and connectors, and the summary. It can be read once. */
  readonly lines: Iterable<string>;
  readonly warnings: readonly string[];
}

export async function withAttachments(kibana: Kibana, rules: readonly Rule[]): Promise<Pulled> {
  const isOwnList = (list: unknown): boolean => objectOf(list).list_id !== 'endpoint_list';
  const linked = rules.filter(
    (rule) => listOf(rule.actions).length > 0 || listOf(rule.exceptions_list).some(isOwnList),
  );
  const found = new Map<string, { kind: string; value: JsonObject }>();
  const warnings = new Set<string>();
  for (const chunk of chunksOf(linked, 500)) {
    const body = { objects: chunk.map(({ rule_id }) => ({ rule_id })) };
    const reply = await kibana.send(`${RULES}/_export?exclude_export_details=false`, {
      method: 'POST',
      body,
    });
    if (reply.status !== 200) {
      warnings.add(
        `The exception lists and connectors could not be read (status ${reply.status}), so the file has only the rules' links to them. ${reply.message}`.trim(),
      );
      continue;
    }
    for (const object of parseExport(reply.bytes, kibana.place).objects) {
      if (!('value' in object) || object.kind === 'rule') continue;
      const { id, list_id, item_id, namespace_type } = object.value;
      found.set(JSON.stringify([object.kind, id, list_id, item_id, namespace_type]), object);
    }
  }
  const attachments = [...found.values()].sort(
    (a, b) => Number(a.kind === 'connector') - Number(b.kind === 'connector'),
  );
  const count = (kind: string): number =>
    attachments.filter((object) => object.kind === kind).length;
  const summary = exportSummary({
    rule: rules.length,
    list: count('list'),
    item: count('item'),
    connector: count('connector'),
  });
  return {
    lines: ndjsonOf([...rules, ...attachments.map(({ value }) => value), summary]),
    warnings: [...warnings],
  };
}
