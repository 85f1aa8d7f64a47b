// Kibana's `_bulk_action`, and `revert`, which answers in the same shape.
import { withEdits, type BulkEdit, type ConnectorTypes } from '../manage/bulk-edits.ts';
import type { Installed } from '../manage/held.ts';
import { kqlFilter } from '../manage/kql-filter.ts';
import { orRefusal, Refusal } from '../manage/refusal.ts';
import {
  duplicated,
  edited,
  isSameContent,
  switched,
  withEcsFlags,
  type Writing,
} from '../manage/writes.ts';
import { listOf, objectOf, unique } from '../rule/json.ts';
import { bundleOf, bundles } from '../store/attachments.ts';
import type { Recorded } from '../store/rules.ts';
import { revertRule, type RevertRequest } from '../upgrade/revert.ts';
import { copiedLists } from './attachments.ts';
import { rulesMatching } from './find.ts';
import { MAX_RULES } from './limits.ts';
import { pace } from './pace.ts';
import { RuleList, type RuleRef } from './rule-list.ts';
import type { Call } from './service.ts';
import { Tally } from './tally.ts';
import { baseOf } from './wanted.ts';
import { write, writeEach, type Batch } from './writing.ts';

const MAX_IDS = 100;

export interface Target {
  readonly ids?: readonly string[] | undefined;
  readonly query?: string | undefined;
}

export type BulkAction =
  | { readonly action: 'enable' | 'disable' | 'delete' }
  | { readonly action: 'edit'; readonly edit: readonly BulkEdit[] }
  | {
      readonly action: 'duplicate';
      readonly duplicate?:
        | Partial<Record<'include_exceptions' | 'include_expired_exceptions', boolean>>
        | null
        | undefined;
    };

/** With neither ids nor a query, all rules. */
export async function targetedIds(call: Call, { ids, query }: Target): Promise<string[]> {
  if (ids && ids.length > MAX_IDS) {
    throw new Refusal(400, `More than ${MAX_IDS} ids sent for bulk edit action.`);
  }
  if (ids && typeof query === 'string') {
    const message = 'Both query and ids are sent. Define either ids or query in request payload.';
    throw new Refusal(400, message);
  }
  if (ids) return unique(ids);
  const rules = await rulesMatching(call, query ?? '');
  if (rules.length <= MAX_RULES) return rules.map(({ id }) => id);
  throw new Refusal(
    400,
    `More than ${MAX_RULES} rules matched the filter query. Try to narrow it down.`,
  );
}

export interface BulkResult {
  readonly tally: Tally;
  readonly results: object;
}

function resultOf(call: Call, tally: Tally, list: string | undefined): BulkResult {
  const empty = { updated: [], created: [], deleted: [], skipped: [] };
  const filled = list && { [list]: new RuleList(call, tally.done), skipped: tally.skipped };
  return { tally, results: { ...empty, ...filled } };
}

const LISTS = {
  enable: 'updated',
  disable: 'updated',
  edit: 'updated',
  delete: 'deleted',
  duplicate: 'created',
};

export async function bulkAction(
  call: Call,
  request: BulkAction & Target,
  isDry: boolean,
): Promise<BulkResult> {
  const { action } = request;
  const tally = new Tally();
  const ids = await targetedIds(call, request);
  const connectors = await connectorTypes(call, request);
  const { test } = kqlFilter(request.query ?? '');
  await writeEach(call, { action, isDry }, ids, async (chunk, batch) => {
    const rules = await batch.rules('id', chunk);
    const writing = await batch.writing(action === 'edit' ? [...rules.values()].map(baseOf) : []);
    for (const id of chunk) {
      const current = rules.get(id);
      if (!current && request.ids) tally.fail({ status: 500, message: 'Rule not found' }, { id });
      // A rule that the query found may have been edited or deleted since.
      if (!current || !test(current.rule)) continue;
      const result = await apply(request, current, { batch, writing, connectors, isDry });
      const named = { id, name: current.rule.name };
      if (result instanceof Refusal) tally.fail(result, named);
      else if (result === undefined)
        tally.skipped.push({ ...named, skip_reason: 'RULE_NOT_MODIFIED' });
      else tally.done.push(isDry ? current.entry : result);
      await pace();
    }
  });
  return resultOf(call, tally, isDry ? undefined : LISTS[action]);
}

interface Tools {
  readonly batch: Batch;
  readonly writing: Writing;
  readonly connectors: ConnectorTypes;
  readonly isDry: boolean;
}

/** Undefined if the rule is skipped. */
async function apply(
  request: BulkAction,
  current: Recorded,
  { batch, writing, connectors, isDry }: Tools,
): Promise<RuleRef | Refusal | undefined> {
  switch (request.action) {
    case 'enable':
    case 'disable': {
      const enabled = request.action === 'enable';
      if (current.rule.enabled === enabled) return current.entry;
      return batch.put(switched(current, enabled, writing), current);
    }
    case 'delete':
      return batch.delete(current);
    case 'duplicate': {
      const { include_exceptions, include_expired_exceptions = false } = request.duplicate ?? {};
      const links = include_exceptions && !isDry ? listOf(current.rule.exceptions_list) : [];
      const lists = await copiedLists(batch, links.map(objectOf), include_expired_exceptions);
      return batch.put(duplicated(current, lists, writing));
    }
    case 'edit':
      return orRefusal(() => {
        const content = withEdits(current.rule, request.edit, connectors);
        if (isSameContent(current.rule, content)) return undefined;
        return batch.put(edited(current, content, writing), current);
      });
  }
}

async function connectorTypes(
  { service, space }: Call,
  request: BulkAction,
): Promise<ConnectorTypes> {
  const edits = request.action === 'edit' ? request.edit : [];
  const wanted = edits
    .flatMap((edit) => listOf(objectOf(objectOf(edit).value).actions))
    .map((action) => bundleOf({ kind: 'connector', value: objectOf(action) }));
  const found = await bundles(service.database.reader, space.id, wanted);
  return new Map(
    [...found.values()]
      .flat()
      .map(({ value }) => [String(value.id), objectOf(value.attributes).actionTypeId]),
  );
}

export async function revert(call: Call, request: RevertRequest): Promise<BulkResult> {
  const { id } = request;
  const tally = new Tally();
  await write(call, { action: 'revert' }, async (batch) => {
    const current = (await batch.rules('id', [id])).get(id);
    const writing = await batch.writing(current ? [baseOf(current)] : []);
    const result = revertRule(request, { ...writing, current: current?.rule });
    if (result.kind === 'refused') tally.fail(result, { id, name: current?.rule.name });
    else if (result.kind === 'skipped') tally.skipped.push({ id, skip_reason: result.reason });
    else
      tally.done.push(
        batch.put({ rule: withEcsFlags(result.rule as Installed, writing) }, current),
      );
  });
  return resultOf(call, tally, 'updated');
}
