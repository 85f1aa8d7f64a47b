import { beforeEach, describe, expect, test } from 'vitest';
import {
  ACTION,
  bulk,
  contentOf,
  create,
  find,
  frameworkError,
  handlerError,
  history,
  install,
  load,
  NO_ID,
  operationOf,
  patch,
  read,
  revert,
  review,
  summary,
  TIME,
  undo,
  upgradeAll,
  USER_KEYS,
} from '../support/api.js';
import { rule } from '../support/rules.js';
import { ADMIN_PASSWORD, basic, ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const IDS = Array.from({ length: 60 }, (_, i) => `r${i + 1}`);
const PACKAGES = {
  '1.0.0': IDS.map((rule_id) => rule({ rule_id })),
  '2.0.0': IDS.map((rule_id) => rule({ rule_id, version: 2, severity: 'high' })),
};
const OTHER = rule({ rule_id: 'other' });
const ADD_TAG = { action: 'edit', edit: [{ type: 'add_tags', value: ['a'] }] };
const ALL = { mode: 'ALL_RULES' };

/** Each starts from r1, installed and renamed: the action, the change, its keys, and the call. */
const WRITES = [
  ['create', 'created', [], (api) => api.post(RULES, OTHER)],
  ['replace', 'updated', ['name'], (api) => api.put(RULES, rule())],
  ['patch', 'updated', ['note'], (api) => api.patch(RULES, { rule_id: 'r1', note: 'Look' })],
  ['delete', 'deleted', [], (api) => api.delete(`${RULES}?rule_id=r1`)],
  ['delete', 'deleted', [], (api) => bulk(api, { action: 'delete' })],
  ['enable', 'updated', ['enabled'], (api) => bulk(api, { action: 'enable' })],
  ['edit', 'updated', ['tags'], (api) => bulk(api, ADD_TAG)],
  ['duplicate', 'created', [], (api) => bulk(api, { action: 'duplicate' })],
  ['import', 'created', [], (api) => api.import([OTHER])],
  ['import', 'updated', ['name'], (api) => api.import([rule()], '?overwrite=true')],
  [
    'install',
    'created',
    [],
    (api) =>
      api.post(`${PREBUILT}/installation/_perform`, {
        mode: 'SPECIFIC_RULES',
        rules: [{ rule_id: 'r2', version: 1 }],
      }),
  ],
  [
    'upgrade',
    'updated',
    ['severity', 'version'],
    (api) => api.post(`${PREBUILT}/upgrade/_perform`, ALL),
  ],
  ['revert', 'updated', ['name'], async (api) => revert(api, await read(api))],
  ['restore', 'updated', ['name'], (api) => api.post(`${OWN}/history/1/_restore`)],
];

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);
  const because = (why) => api.as({ ...basic('admin', ADMIN_PASSWORD), 'rulegraft-reason': why });
  const restore = (entry, headers) =>
    api.post(`${OWN}/history/${entry}/_restore`, undefined, headers);
  const contents = async () => (await find(api, { per_page: 100 })).data.map(contentOf);
  const remove = (id = 'r1') => api.delete(`${RULES}?rule_id=${id}`);
  const reasonsOf = ({ results }) => results.skipped.map(({ reason }) => reason);
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  test.each(WRITES)(
    '%s is recorded as %s %j, and can be undone',
    async (action, change, changed_keys, write) => {
      await install(api, 'r1', { name: 'Mine' });
      const before = await contents();
      const operation_id = operationOf(await write(because('Ticket 7')));
      const about = { action, username: 'admin', at: TIME, reason: 'Ticket 7' };
      expect(await history(api, { per_page: 1 })).toMatchObject({
        total: 3,
        data: [{ ...about, operation_id, change, changed_keys }],
      });
      expect((await ok(api.get(`${OWN}/operations`))).data[0]).toEqual({
        ...about,
        id: operation_id,
        rules_count: 1,
      });

      expect((await undo(api, operation_id)).summary).toEqual(summary({ succeeded: 1 }));
      expect(await contents()).toEqual(before);
      expect((await history(api)).data[0]).toMatchObject({ action: 'undo', undoes: operation_id });
      expect(reasonsOf(await undo(api, operation_id))).toEqual(['ALREADY_UNDONE']);
    },
  );

  test.each([
    [encodeURIComponent('Zu viele Fehlalarme: ü 😀'), 'Zu viele Fehlalarme: ü 😀'],
    ['50% fewer, not 100%ab', '50% fewer, not 100%ab'],
  ])('the reason %s reads %s', async (header, reason) => {
    await create(because(header));
    expect((await history(api)).data[0].reason).toBe(reason);
  });

  test('each kind of edit stamps the rule with its writer, and keeps its creator', async () => {
    const password = 'made up for a test';
    await ok(api.put(`${OWN}/users/ada`, { password, roles: { '*': 'editor' } }));
    for (const [action, change, , write] of WRITES) {
      if (change !== 'updated') continue;
      const space = await shared.newSpace();
      const { created_at } = await install(space, 'r1', { name: 'Mine' });
      await ok(write(space.as(basic('ada', password))));
      const [entry] = (await history(space)).data;
      expect([entry, await read(space)]).toMatchObject([
        { action, username: 'ada' },
        { created_by: 'admin', created_at, updated_by: 'ada', updated_at: entry.at },
      ]);
    }
  });

  test('refusals, skips and dry runs leave no entry', async () => {
    await create(api);
    await api.post(RULES, rule());
    await bulk(api, { action: 'edit', edit: [{ type: 'delete_tags', value: ['a'] }] });
    await bulk(api, ADD_TAG, '?dry_run=true');
    expect((await history(api)).total).toBe(1);
    expect((await ok(api.get(`${OWN}/operations`))).total).toBe(1);
  });

  test('is listed by rule, rule_id and operation, the newest first', async () => {
    const { id } = await create(api);
    const operation_id = operationOf(await api.import([OTHER, rule({ rule_id: 'third' })]));
    await remove();
    await create(api);
    const entries = async (query) => (await history(api, query)).data.map(({ entry }) => entry);
    expect(await entries({ id })).toEqual([4, 1]);
    expect(await entries({ rule_id: 'r1' })).toEqual([5, 4, 1]);
    expect(await entries({ operation_id })).toEqual([3, 2]);
    expect(await entries({ page: 2, per_page: 2 })).toEqual([3, 2]);
  });

  test('an entry has the rule before and after it', async () => {
    const first = await create(api);
    const second = await patch(api, { name: 'Mine' });
    await remove();
    const states = async (entry) => {
      const { before, after } = await ok(api.get(`${OWN}/history/${entry}`));
      return [before, after];
    };
    expect(await states(1)).toEqual([undefined, first]);
    expect(await states(2)).toEqual([first, second]);
    expect(await states(3)).toEqual([second, undefined]);
  });

  test('an unknown entry or operation is 404', async () => {
    expect(await api.get(`${OWN}/history/1`)).toEqual(handlerError(404));
    expect(await restore(1)).toEqual(handlerError(404));
    expect(await restore('first')).toEqual(frameworkError(400));
    expect(await api.post(`${OWN}/operations/${NO_ID}/_undo`)).toEqual(handlerError(404));
  });

  describe('restore', () => {
    test('makes any revision the next one, and leaves enabled alone', async () => {
      const first = await install(api);
      const second = await patch(api, { name: 'Mine', actions: [ACTION] });
      await upgradeAll(api);
      await patch(api, { enabled: true });
      const now = { enabled: true, updated_at: TIME };
      expect(await ok(restore(2))).toEqual({ ...second, ...now, revision: 3 });
      expect(await ok(restore(1))).toEqual({ ...first, ...now, revision: 4 });
      expect((await review(api)).total).toBe(1);
    });

    test.each([
      [1, 'Netcat', 2],
      [3, 'Mine', 1],
    ])('of entry %d brings back a deleted rule', async (entry, name, revision) => {
      const { id } = await create(api);
      await patch(api, { name: 'Mine' });
      await remove();
      await ok(restore(entry));
      expect((await find(api)).data).toMatchObject([{ id, name, revision }]);
    });

    test('is 409 if another rule has taken the rule_id', async () => {
      await create(api);
      await remove();
      await create(api);
      expect(await restore(1)).toEqual(handlerError(409, 'rule_id: "r1" already exists'));
    });

    test('honours If-Match', async () => {
      await install(api, 'r1', { name: 'Mine' });
      expect(await restore(1, { 'if-match': '"0"' })).toEqual(handlerError(409));
      expect((await ok(restore(1, { 'if-match': '"1"' }))).name).toBe('Netcat');
    });
  });

  describe('undo', () => {
    test('of a bulk upgrade skips and names the rules that were edited since', async () => {
      await load(
        api,
        PACKAGES['1.0.0'].map((flat) => ({ ...flat, ...USER_KEYS, note: 'Mine' })),
      );
      const before = await contents();
      const { operation_id } = await upgradeAll(api);
      const edited = await patch(api, { name: 'Edited' });
      const deleted = await ok(remove('r2'));
      await patch(api, { rule_id: 'r3', enabled: false });

      const dry = await undo(api, operation_id, '?dry_run=true');
      expect((await review(api)).total).toBe(0);
      const real = await undo(api, operation_id);
      expect(real.summary).toEqual(summary({ succeeded: 58, skipped: 2 }));
      expect(real.results.skipped).toEqual([
        { id: edited.id, rule_id: 'r1', name: 'Edited', reason: 'EDITED_SINCE' },
        { id: deleted.id, rule_id: 'r2', name: 'Netcat', reason: 'DELETED_SINCE' },
      ]);
      expect(dry.results.undone.map(contentOf)).toEqual(real.results.undone.map(contentOf));
      expect(await contents()).toEqual([
        contentOf(edited),
        { ...before[2], enabled: false },
        ...before.slice(3),
      ]);
    });

    test('can itself be undone', async () => {
      await install(api);
      await undo(api, (await upgradeAll(api)).operation_id);
      await undo(api, (await history(api)).data[0].operation_id);
      expect(await read(api)).toMatchObject({ version: 2, revision: 3 });
    });

    test('of a deletion leaves alone a rule that has taken the rule_id', async () => {
      await create(api);
      const operation = operationOf(await remove());
      const heir = await create(api);
      expect(reasonsOf(await undo(api, operation))).toEqual(['EDITED_SINCE']);
      expect(await read(api)).toEqual(heir);
    });

    test('of a deletion does not pass over what happened to the rule afterwards', async () => {
      await create(api);
      const operation = operationOf(await remove());
      await undo(api, operation);
      await patch(api, { name: 'Later' });
      await remove();
      expect(reasonsOf(await undo(api, operation))).toEqual(['DELETED_SINCE']);
    });

    test('of an import that only made a custom rule prebuilt', async () => {
      await create(api);
      await undo(api, operationOf(await api.import([rule()], '?overwrite=true')));
      expect(await read(api)).toMatchObject({
        immutable: false,
        rule_source: { type: 'internal' },
      });
    });
  });
});
