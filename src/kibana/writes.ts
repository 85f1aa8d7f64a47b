// The ways of writing rules to Kibana. Each returns what Kibana said against single rules.
import { FormData } from 'undici';
import { KIBANA_IMPORT, MIB } from '../formats/limits.ts';
import { readField } from '../rule/diffable.ts';
import { SYSTEM_KEYS } from '../rule/fixed-keys.ts';
import { jsonEqual, listOf, objectOf, type JsonObject } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import type { StoredRule } from '../rule/rule.ts';
import type { Kibana, Reply } from './client.ts';
import { PREBUILT, RULES } from '../manage/kibana-paths.ts';
import { followsBuild, lacking, type Step } from './plan.ts';
import { CHANGED } from './staleness.ts';

export interface Write {
  readonly step: Step;
  /** Kibana's rule as it was just read, and as it is to be. */
  readonly live: StoredRule | undefined;
  readonly wanted: StoredRule;
}

/** By `rule_id`. */
export type Complaints = Map<string, string>;

export interface Writer {
  readonly maxRules: number;
  readonly maxBytes: number;
  payload(write: Write): JsonObject;
  send(kibana: Kibana, writes: readonly Write[]): Promise<Complaints>;
}

function against(kibana: Kibana, path: string, writes: readonly Write[], reply: Reply): Complaints {
  // That would be the same for every rule.
  if (reply.status === 403 && !/licen[cs]e/i.test(reply.message)) throw kibana.failure(path, reply);
  const complaint = `Kibana refused it (status ${reply.status}). ${reply.message}`.trim();
  return new Map(writes.map(({ wanted }) => [wanted.rule_id ?? '', complaint]));
}

/** Left out, `enabled` stays as it is. */
function bodyOf({ live, wanted }: Write): JsonObject {
  return Object.fromEntries(
    Object.entries(wanted).filter(([key]) => !(key in SYSTEM_KEYS) && !(live && key === 'enabled')),
  );
}

export const UPGRADE: Writer = {
  maxRules: 100,
  maxBytes: MIB - 1024,
  payload({ step, live, wanted }) {
    const { route, target, isPlain } = step;
    const rule = { rule_id: wanted.rule_id, revision: live?.revision, version: wanted.version };
    if (isPlain || route === 'retype') return { ...rule, pick_version: 'TARGET' };
    const fields = [...layoutOf(wanted.type).fields.keys()]
      .filter((name) => !followsBuild(step, name))
      .filter((name) => !target || !jsonEqual(readField(wanted, name), readField(target, name)))
      .map((name) => [name, { pick_version: 'RESOLVED', resolved_value: readField(wanted, name) }]);
    return { ...rule, pick_version: 'TARGET', fields: Object.fromEntries(fields) as JsonObject };
  },
  async send(kibana, writes) {
    const path = `${PREBUILT}/upgrade/_perform`;
    const body = {
      mode: 'SPECIFIC_RULES',
      pick_version: 'TARGET',
      rules: writes.map((write) => this.payload(write)),
    };
    const reply = await kibana.send(path, { method: 'POST', body, writes: true });
    if (reply.status !== 200) return against(kibana, path, writes, reply);
    const complaints: Complaints = new Map();
    for (const { message, rules } of listOf(reply.body.errors).map(objectOf)) {
      const text = String(message).startsWith('Revision mismatch')
        ? CHANGED
        : `Kibana refused it. ${String(message)}`;
      for (const rule of listOf(rules)) complaints.set(String(objectOf(rule).rule_id), text);
    }
    for (const { rule_id, reason } of listOf(objectOf(reply.body.results).skipped).map(objectOf)) {
      const wanted = writes.find((write) => write.wanted.rule_id === rule_id)?.wanted;
      complaints.set(
        String(rule_id),
        wanted && reason === 'RULE_UP_TO_DATE'
          ? lacking(wanted)
          : `Kibana skipped it: ${String(reason)}.`,
      );
    }
    return complaints;
  },
};

export const IMPORT: Writer = {
  // An import has no guard against an edit, so the time from reading to writing is kept short.
  maxRules: 50,
  maxBytes: KIBANA_IMPORT.bytes - 4096,
  payload: bodyOf,
  async send(kibana, writes) {
    const path = `${RULES}/_import?overwrite=true`;
    const form = new FormData();
    form.set(
      'file',
      new Blob(writes.map((write) => `${JSON.stringify(bodyOf(write))}\n`)),
      'rules.ndjson',
    );
    const reply = await kibana.send(path, { method: 'POST', form, writes: true });
    if (reply.status !== 200) return against(kibana, path, writes, reply);
    const errors = listOf(reply.body.errors).map(objectOf);
    return new Map(
      errors.map(({ rule_id, error }) => [
        String(rule_id),
        `Kibana said: ${String(objectOf(error).message)}`,
      ]),
    );
  },
};

/** Unlike an import, these never turn a prebuilt rule custom, nor a custom one prebuilt. */
function oneByOne(method: 'PUT' | 'POST'): Writer {
  return {
    maxRules: 1,
    maxBytes: Infinity,
    payload: bodyOf,
    async send(kibana, writes) {
      const [write] = writes;
      const reply =
        write && (await kibana.send(RULES, { method, body: bodyOf(write), writes: true }));
      return !reply || reply.status === 200 ? new Map() : against(kibana, RULES, writes, reply);
    },
  };
}

export const PUT = oneByOne('PUT');
export const POST = oneByOne('POST');

export function* batchesOf(writes: readonly Write[], writer: Writer): Generator<Write[]> {
  let [batch, bytes] = [[] as Write[], 0];
  for (const write of writes) {
    const size = Buffer.byteLength(JSON.stringify(writer.payload(write))) + 1;
    if (batch.length > 0 && (batch.length === writer.maxRules || bytes + size > writer.maxBytes)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(write);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
