// One rule at a time: read, create, replace, patch, delete, and compare with its base.
import type { Held, Installed } from '../manage/held.ts';
import { Refusal } from '../manage/refusal.ts';
import { baseVersion } from '../manage/review.ts';
import { created, patched, replaced } from '../manage/writes.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import type { JsonObject } from '../rule/json.ts';
import { readCatalog } from '../store/packages.ts';
import { rulesBy, type Identifier, type Recorded } from '../store/rules.ts';
import type { Sql } from '../store/tables.ts';
import { showingNow, type Call } from './service.ts';
import { baseOf } from './wanted.ts';
import { write } from './writing.ts';

export interface RuleName {
  readonly id?: string | undefined;
  readonly rule_id?: string | undefined;
}

/** The revision that the writer last saw, if it cares. */
export type Expected = number | undefined;

function identifierIn({ id, rule_id }: RuleName): [Identifier, string] {
  if (id !== undefined && rule_id !== undefined) {
    throw new Refusal(
      400,
      'both "id" and "rule_id" cannot exist, choose one or the other',
      'checks',
    );
  }
  if (id !== undefined) return ['id', id];
  if (rule_id !== undefined) return ['rule_id', rule_id];
  throw new Refusal(400, 'either "id" or "rule_id" must be set', 'checks');
}

export function refuseStale({ rule }: Held, expected: Expected): void {
  if (expected === undefined || expected === rule.revision) return;
  const message = `Revision mismatch for rule with id: ${rule.id}. Expected ${expected}, got ${rule.revision}`;
  throw new Refusal(409, message);
}

async function existing(
  db: Sql,
  { space }: Call,
  name: RuleName,
  expected?: Expected,
): Promise<Recorded> {
  const [identifier, value] = identifierIn(name);
  const found = (await rulesBy(db, space.id, identifier, [value])).get(value);
  if (!found) throw new Refusal(404, `${identifier}: "${value}" not found`);
  refuseStale(found, expected);
  return found;
}

export async function readRule(call: Call, name: RuleName): Promise<Installed> {
  return (await existing(call.service.database.reader, call, name)).rule;
}

export function createRule(call: Call, body: JsonObject): Promise<Installed> {
  return write(call, { action: 'create' }, async (batch) => {
    const held = created(body, await batch.writing([]));
    const { rule_id } = held.rule;
    if ((await batch.rules('rule_id', [rule_id])).size > 0) {
      throw new Refusal(409, `rule_id: "${rule_id}" already exists`);
    }
    batch.put(held);
    return held.rule;
  });
}

const EDITS = { replace: replaced, patch: patched };

export function editRule(
  call: Call,
  action: keyof typeof EDITS,
  body: JsonObject & RuleName,
  expected: Expected,
): Promise<Installed> {
  return write(call, { action }, async (batch) => {
    const current = await existing(batch.db, call, body, expected);
    const { rule_id, version } = current.rule;
    const versions = [typeof body.version === 'number' ? body.version : version];
    const next = EDITS[action](current, body, await batch.writing([{ rule_id, versions }]));
    batch.put(next, current);
    return next.rule;
  });
}

export function deleteRule(call: Call, name: RuleName, expected: Expected): Promise<Installed> {
  return write(call, { action: 'delete' }, async (batch) => {
    const current = await existing(batch.db, call, name, expected);
    batch.delete(current);
    return current.rule;
  });
}

export async function readBaseVersion({ service, space }: Call, id: string): Promise<JsonObject> {
  const db = service.database.reader;
  const rule = (await rulesBy(db, space.id, 'id', [id])).get(id)?.rule;
  // Kibana's status for this.
  if (!rule) throw new Refusal(500, `Cannot find rule with id: ${id}`);
  const shelf = await service.shelf(space.packages);
  const catalog = await readCatalog(db, shelf, [baseOf({ rule })]);
  const base = saysPrebuilt(rule) && catalog.base(rule);
  if (!base) throw new Refusal(404, 'Cannot find rule base_version');
  return baseVersion(rule, base, showingNow(shelf));
}
