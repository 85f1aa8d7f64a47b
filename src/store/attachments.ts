// Exception lists, their items, and connectors. They are opaque, and only travel with their rules.
import { chunksOf } from '../chunks.ts';
import { connectorKey, listKey } from '../formats/export-links.ts';
import { groupBy } from '../group-by.ts';
import type { JsonObject } from '../rule/json.ts';
import { inChunks, keyIn, keyOf, keysIn, type Sql, type Tables } from './tables.ts';

export interface Attachment {
  readonly kind: Tables['attachments']['kind'];
  readonly value: JsonObject;
}

/** Tells apart the attachments of one kind. */
export function identityOf({ kind, value }: Attachment): string {
  if (kind !== 'item') return bundleOf({ kind, value });
  return JSON.stringify([listKey(value), value.item_id]);
}

/** A list and its items share this. A rule's link to a list or connector has it too. */
export function bundleOf({ kind, value }: Attachment): string {
  return kind === 'connector' ? connectorKey(value) : listKey(value);
}

/** Each bundle that exists, with a list before its items. */
export async function bundles(
  db: Sql,
  space: string,
  wanted: Iterable<string>,
  kinds: readonly Attachment['kind'][] = ['list', 'item', 'connector'],
): Promise<Map<string, Attachment[]>> {
  const rows = await inChunks(keysIn(space, wanted), (keys) =>
    db
      .selectFrom('attachments')
      .select(['kind', 'body'])
      .where('bundle', 'in', keys)
      .where('kind', 'in', kinds)
      .orderBy('kind', 'desc')
      .orderBy('position')
      .execute(),
  );
  const found = rows.map(({ kind, body }) => ({ kind, value: JSON.parse(body) as JsonObject }));
  return groupBy(found, bundleOf);
}

/** Replaces all that a bundle held. */
export async function putBundle(
  db: Sql,
  space: string,
  attachments: readonly Attachment[],
): Promise<void> {
  if (!attachments[0]) return;
  const bundle = keyIn(space, bundleOf(attachments[0]));
  await db.deleteFrom('attachments').where('bundle', '=', bundle).execute();
  const rows = attachments.map((attachment, position) => ({
    kind: attachment.kind,
    key: keyOf(identityOf(attachment)),
    bundle,
    position,
    body: JSON.stringify(attachment.value),
  }));
  for (const chunk of chunksOf(rows)) await db.insertInto('attachments').values(chunk).execute();
}
