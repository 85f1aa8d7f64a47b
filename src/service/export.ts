// Kibana's `_export`: rules, then each list with its items, then connectors, then a summary.
import { chunksOf } from '../chunks.ts';
import { exportSummary } from '../formats/export-summary.ts';
import { exported } from '../manage/held.ts';
import { Refusal } from '../manage/refusal.ts';
import { listOf, objectOf, unique, type JsonObject } from '../rule/json.ts';
import { bundleOf, bundles, type Attachment } from '../store/attachments.ts';
import { statesAt } from '../store/history.ts';
import type { Identifier } from '../store/rules.ts';
import { batchSize, MAX_RULES } from './limits.ts';
import { pace } from './pace.ts';
import type { Call } from './service.ts';

export interface Selection {
  readonly identifier: Identifier;
  readonly values: readonly string[];
}

/** Elastic's Python client guesses the charset, and splits lines at more than line feeds. */
function lineOf(value: unknown): string {
  const escape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value).replace(/[\u007f-\uffff]/g, escape)}\n`;
}

/** With no selection, all rules. Whatever can be refused is refused before the first line. */
export async function exportRules(
  call: Call,
  selection: Selection | undefined,
  withDetails: boolean,
): Promise<AsyncGenerator<string>> {
  const { rules } = await call.service.views.of(call.space);
  if ((selection?.values ?? rules).length > MAX_RULES) {
    throw new Refusal(400, `Can't export more than ${MAX_RULES} rules`);
  }
  const { identifier = 'id', values = rules.map(({ id }) => id) } = selection ?? {};
  const entryOf = new Map(rules.map(({ entry, listing }) => [listing[identifier], entry]));
  const entries = unique(values).flatMap((value) => entryOf.get(value) ?? []);
  const missing = unique(values).filter((value) => !entryOf.has(value));
  return lines(call, entries, withDetails && missing.map((value) => ({ [identifier]: value })));
}

type Links = Record<'list' | 'connector', Map<string, JsonObject>>;

async function* lines(
  call: Call,
  entries: readonly number[],
  missingRules: readonly object[] | false,
): AsyncGenerator<string> {
  const links: Links = { list: new Map(), connector: new Map() };
  const note = (kind: keyof Links, values: unknown): void => {
    for (const value of listOf(values).map(objectOf))
      links[kind].set(bundleOf({ kind, value }), value);
  };
  for (const chunk of chunksOf(entries, batchSize(call))) {
    const states = await statesAt(call.service.database.reader, call.space.id, chunk);
    const rules = chunk.flatMap((entry) => states.get(entry) ?? []).map(exported);
    for (const { exceptions_list, actions } of rules) {
      note('list', exceptions_list);
      note('connector', actions);
    }
    yield rules.map(lineOf).join('');
    await pace();
  }
  if (missingRules) yield* details(call, links, entries.length, missingRules);
}

async function* details(
  call: Call,
  links: Links,
  rules: number,
  missing_rules: readonly object[],
): AsyncGenerator<string> {
  const { service, space } = call;
  const counts: Record<Attachment['kind'], number> = { list: 0, item: 0, connector: 0 };
  const missing: Record<keyof Links, object[]> = { list: [], connector: [] };
  for (const kind of ['list', 'connector'] as const) {
    // Every Kibana has the endpoint list, and none exports it.
    const wanted = [...links[kind]].filter(([, { list_id }]) => list_id !== 'endpoint_list');
    for (const chunk of chunksOf(wanted, batchSize(call))) {
      const found = await bundles(
        service.database.reader,
        space.id,
        chunk.map(([key]) => key),
      );
      for (const [key, { id, list_id }] of chunk) {
        const bundle = found.get(key) ?? [];
        if (bundle[0]?.kind !== kind) missing[kind].push(kind === 'list' ? { list_id } : { id });
        for (const attachment of bundle) counts[attachment.kind]++;
        yield bundle.map(({ value }) => lineOf(value)).join('');
      }
    }
  }
  yield lineOf(exportSummary({ ...counts, rule: rules }, { ...missing, rule: missing_rules }));
}
