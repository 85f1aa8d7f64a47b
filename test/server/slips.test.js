// A slip in a request must not turn into a write of more rules than were meant.
import { beforeEach, describe, expect, test } from 'vitest';
import {
  BAD_BODY,
  bulk,
  find,
  handlerError,
  history,
  install,
  queryOf,
  upgradeAll,
} from '../support/api.js';
import { rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const PERFORM = `${PREBUILT}/upgrade/_perform`;

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, { '2.0.0': [rule(), rule({ version: 2 })] });
  let api, installed;
  beforeEach(async () => {
    api = await shared.newSpace();
    installed = await install(api);
  });

  test.each([{ ids: null }, { query: null }])('%j does not mean all rules', async (keys) => {
    expect(await bulk(api, { action: 'delete', ...keys })).toEqual(BAD_BODY);
  });

  test('an unknown key in the filter of an upgrade is refused', async () => {
    const body = { mode: 'ALL_RULES', filter: { is_customized: false } };
    expect(await api.post(PERFORM, body)).toEqual(BAD_BODY);
  });

  test('a dry run is one in the body and in the query', async () => {
    const [{ operation_id }] = (await history(api)).data;
    await ok(api.post(`${PERFORM}?dry_run=true`, { mode: 'ALL_RULES' }));
    await upgradeAll(api, { dry_run: true });
    await ok(bulk(api, { action: 'delete', dry_run: true }));
    await ok(api.post(`${OWN}/operations/${operation_id}/_undo`, { dry_run: true }));
    expect((await history(api)).total).toBe(1);
  });

  test.each(['now-30d', '"banana"', '"2026-01-31T09:00:00+02:00"'])(
    '%s is no bound for a time',
    async (bound) => {
      const filter = `not alert.attributes.updatedAt > ${bound}`;
      expect(await api.get(`${RULES}/_find${queryOf({ filter })}`)).toEqual(
        handlerError(400, /not a time in UTC/),
      );
    },
  );

  test('a day as a bound stands for all of that day', async () => {
    const day = installed.updated_at.slice(0, 10);
    const count = async (operator) =>
      (await find(api, { filter: `alert.attributes.updatedAt ${operator} "${day}"` })).total;
    expect(await Promise.all(['<', '<=', '>=', '>'].map(count))).toEqual([0, 1, 1, 0]);
  });
});
