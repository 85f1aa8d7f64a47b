import { jsonEqual } from '../../src/rule/json.ts';
import { hasStatus } from '../api/client.ts';
import { queryClient, refreshAll, updateOf } from '../api/queries.ts';
import type { Update } from '../api/types.ts';
import { upgrade, type Outcome } from '../api/writes.ts';
import { stampOf } from './drafts.ts';
import { changesType, requestOf, type ReviewField } from './model.ts';

/** Stores the final versions, or throws with the reason why not. */
export async function sendUpdate(update: Update, fields: readonly ReviewField[]): Promise<Outcome> {
  // The server guards the revision, but takes any version that it knows.
  const [latest] = (await queryClient.fetchQuery(updateOf(update.rule_id))).rules;
  if (!latest || !jsonEqual(stampOf(latest), stampOf(update)))
    throw new Error('It has changed since it was shown.');
  const body = {
    mode: 'SPECIFIC_RULES',
    pick_version: changesType(update) ? 'TARGET' : 'MERGED',
    rules: [requestOf(update, fields)],
  };
  const outcome = await upgrade(body, new Map()).catch((error: Error) => {
    if (!hasStatus(error, 0)) throw error;
    throw new Error(`${error.message} If only its answer was lost, the next try will say so.`);
  });
  if (outcome.done > 0) return outcome;
  await refreshAll();
  throw new Error([...outcome.failed, ...outcome.skipped][0]?.reason.replace(/\.?$/, '.'));
}
