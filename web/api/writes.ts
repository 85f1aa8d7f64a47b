// Writes of many rules, and what became of each.
import { objectOf } from '../../src/rule/json.ts';
import type { Overwritten } from '../../src/upgrade/perform.ts';
import { counted, digits } from '../../src/wording.ts';
import { hasStatus, jsonOf, OWN, PREBUILT, RULES, send, type Sending } from './client.ts';
import type { Named, Rule, Tallied } from './types.ts';

export interface Mishap {
  readonly name: string;
  readonly reason: string;
}

export interface Outcome {
  readonly done: number;
  readonly skipped: readonly Mishap[];
  readonly failed: readonly Mishap[];
  readonly overwritten: readonly Overwritten[];
  /** What an undo takes back. */
  readonly operations: readonly string[];
}

const SKIP_REASONS: Readonly<Record<string, string>> = {
  ALREADY_INSTALLED: 'It is installed already.',
  ALREADY_UNDONE: 'That was undone already.',
  CONFLICT: 'It has a conflict. Review it.',
  DELETED_SINCE: 'It has been deleted since.',
  EDITED_SINCE: 'It has been edited since.',
  RULE_NOT_CUSTOMIZED: 'It is not modified.',
  RULE_NOT_MODIFIED: 'That changes nothing in it.',
  RULE_NOT_PREBUILT: 'It is a custom rule.',
  RULE_UP_TO_DATE: 'It is up to date.',
};

/** Names by `rule_id`, for the answers that give none. */
export type Names = ReadonlyMap<string, string>;

export function outcomeOf(answer: Tallied, names?: Names, operation?: string | null): Outcome {
  const { summary, results, errors = [], overwritten = [] } = answer;
  const nameOf = ({ name, rule_id, id }: Named): string =>
    name ?? names?.get(rule_id ?? '') ?? rule_id ?? id ?? '';
  return {
    done: summary.succeeded,
    skipped: results.skipped.map((rule) => {
      const code = rule.reason ?? rule.skip_reason ?? '';
      return { name: nameOf(rule), reason: SKIP_REASONS[code] ?? code };
    }),
    failed: errors.flatMap(({ message, rules }) =>
      rules.map((rule) => ({ name: nameOf(rule), reason: reasonOf(message) })),
    ),
    overwritten,
    operations: operation && summary.succeeded > 0 ? [operation] : [],
  };
}

function reasonOf(message: string): string {
  return /^(?:Revision|Version) mismatch/.test(message)
    ? 'It was edited elsewhere in the meantime, so nothing was written.'
    : message;
}

export function together(outcomes: readonly Outcome[]): Outcome {
  return {
    done: outcomes.reduce((sum, { done }) => sum + done, 0),
    skipped: outcomes.flatMap(({ skipped }) => skipped),
    failed: outcomes.flatMap(({ failed }) => failed),
    overwritten: outcomes.flatMap(({ overwritten }) => overwritten),
    operations: outcomes.flatMap(({ operations }) => operations),
  };
}

export function operationOf({ headers }: Response): string | null {
  return headers.get('rulegraft-operation');
}

/** Kibana's bulk routes wrap their answer, and send it with status 500 if any rule failed. */
export async function write(path: string, sending: Sending, names?: Names): Promise<Outcome> {
  try {
    const response = await send('POST', path, sending);
    const answer = await jsonOf<Tallied & { attributes?: Tallied }>(response);
    return outcomeOf(answer.attributes ?? answer, names, operationOf(response));
  } catch (error) {
    const partial = hasStatus(error, 500) && objectOf(error.body).attributes;
    if (!partial) throw error;
    return outcomeOf(partial as Tallied, names);
  }
}

/** A write of all that match must take no more than the user has seen counted. */
export function refuseOtherCount(shown: number, found: number): void {
  if (found === shown) return;
  throw new Error(
    `The filters now find ${counted(found, 'rule')}, not ${digits(shown)}, so nothing was written. Look at the list again.`,
  );
}

/** A write of one rule, whose answer is that rule. */
export async function writeOne(
  ...request: Parameters<typeof send>
): Promise<{ rule: Rule; outcome: Outcome }> {
  const response = await send(...request);
  const tallied = { summary: { succeeded: 1, skipped: 0 }, results: { skipped: [] } };
  return {
    rule: await jsonOf(response),
    outcome: outcomeOf(tallied, undefined, operationOf(response)),
  };
}

/** Some rules by `id`, or all that match a filter. */
export type Target = { readonly ids: readonly string[] } | { readonly query: string };

export function bulkAction(target: Target, action: object): Promise<Outcome> {
  return write(`${RULES}/_bulk_action`, { body: { ...target, ...action } });
}

export function install(body: object, names?: Names): Promise<Outcome> {
  return write(`${PREBUILT}/installation/_perform`, { body }, names);
}

export function upgrade(body: object, names: Names): Promise<Outcome> {
  return write(`${PREBUILT}/upgrade/_perform`, { body: { ...body, copies: true } }, names);
}

export function revert({ id, revision, version }: Record<string, unknown>): Promise<Outcome> {
  return write(`${PREBUILT}/revert`, { body: { id, revision, version } });
}

export async function undo(operations: readonly string[]): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const id of operations.toReversed())
    outcomes.push(await write(`${OWN}/operations/${id}/_undo`, {}));
  return { ...together(outcomes), operations: [] };
}
