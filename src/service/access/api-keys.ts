import { randomUUID } from 'node:crypto';
import { Refusal } from '../../manage/refusal.ts';
import { EVERYWHERE, hasRole } from '../../manage/roles.ts';
import { addApiKey, apiKeysOf, removeApiKey, type ApiKey } from '../../store/accounts.ts';
import type { Database } from '../../store/database.ts';
import { withStoreLocked } from '../../store/spaces.ts';
import { digestOf } from '../../digest.ts';
import type { Identity } from './gate.ts';
import { newSecret } from './secrets.ts';
import { existingUser } from './users.ts';

/** A key that could make keys or set passwords would outlive its own revocation. */
export function refuseApiKey({ api_key_name }: Identity): void {
  if (api_key_name === undefined) return;
  throw new Refusal(403, 'An API key cannot manage keys or users. Sign in as a user.', 'framework');
}

/** `encoded` is shown this once. It is `id:secret` in base64, as Elasticsearch's keys are. */
export async function createApiKey(
  database: Database,
  { username }: Identity,
  wish: Pick<ApiKey, 'name' | 'roles' | 'expires_at'>,
): Promise<ApiKey & { encoded: string }> {
  const key = { id: randomUUID(), ...wish, owner: username, created_at: new Date().toISOString() };
  const encoded = Buffer.from(`${key.id}:${newSecret()}`).toString('base64');
  // The key of a user who is deleted meanwhile must not wait for the next user of that name.
  await withStoreLocked(database, async (db) => {
    await existingUser(db, username);
    await addApiKey(db, key, digestOf(encoded));
  });
  return { ...key, encoded };
}

/** One's own. An admin of all spaces sees everyone's. */
export function visibleApiKeys(
  { reader }: Database,
  { username, roles }: Identity,
): Promise<ApiKey[]> {
  return apiKeysOf(reader, hasRole(roles, EVERYWHERE, 'admin') ? undefined : username);
}

export async function revokeApiKey(
  database: Database,
  identity: Identity,
  id: string,
): Promise<ApiKey> {
  const key = (await visibleApiKeys(database, identity)).find((known) => known.id === id);
  if (!key) throw new Refusal(404, `API key "${id}" not found`, 'framework');
  await database.transaction((db) => removeApiKey(db, id));
  return key;
}
