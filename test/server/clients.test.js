// The calls of clients that were written for Kibana, with their headers.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import {
  ACTION,
  bulk,
  create,
  find,
  idsOf,
  install,
  linesOf,
  LINK,
  load,
  patch,
  queryOf,
  read,
  review,
  summary,
  TIME,
  upgradeAll,
  USER_KEYS,
  UUID,
  withBase,
} from '../support/api.js';
import { rule } from '../support/rules.js';
import { ADMIN_PASSWORD, basic, client, ok, OWN, RULES } from '../support/serve.js';
import { DATABASES, sharedServer } from '../support/server.js';

const VENDOR = rule({ rule_id: randomUUID(), name: 'Vendor', tags: ['OS: Windows'] });
const PACKAGES = { '1.0.0': [VENDOR], '2.0.0': [{ ...VENDOR, version: 2, severity: 'high' }] };

const TYPES = {
  string: `created_at created_by description from id interval language name output_index query
    rule_id setup severity to type updated_at updated_by`,
  number: 'max_signals revision risk_score version',
  boolean: 'enabled immutable',
  object: 'rule_source',
  list: `actions author exceptions_list false_positives index references related_integrations
    required_fields risk_score_mapping severity_mapping tags threat`,
};
/** What Kibana 9.5 answers for a query rule. */
const RULE_SHAPE = Object.fromEntries(
  Object.entries(TYPES).flatMap(([type, keys]) => keys.split(/\s+/).map((key) => [key, type])),
);

function shapeOf(object) {
  const typeOf = (value) => (Array.isArray(value) ? 'list' : typeof value);
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, typeOf(value)]));
}

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, PACKAGES);

  async function apiKey() {
    const { encoded } = await ok(shared.server.api.post(`${OWN}/api_keys`, { name: 'Client' }));
    return { authorization: `ApiKey ${encoded}` };
  }

  test("every answer that holds a rule has Kibana's keys and types", async () => {
    const api = await shared.newSpace();
    const rules = [
      await create(api),
      await read(api),
      await patch(api, { enabled: true }),
      await ok(api.put(RULES, rule())),
      (await find(api)).data[0],
      (await ok(bulk(api, { action: 'disable' }))).attributes.results.updated[0],
      (await api.export())[0],
      await ok(api.delete(`${RULES}?rule_id=r1`)),
      await install(api, VENDOR.rule_id),
      (await review(api)).rules[0].target_rule,
      (await upgradeAll(api)).results.updated[0],
    ];
    expect(rules.map(shapeOf)).toEqual(rules.map(() => RULE_SHAPE));
  });

  test("Elastic's Python client imports, exports and searches", async () => {
    const plain = shared.server.api.as({ ...(await apiKey()), 'kbn-xsrf': randomUUID() });
    const json = { 'content-type': 'application/json' };
    const post = (path, body) => plain.post(RULES + path, body, json);
    await install(plain, VENDOR.rule_id);

    const custom = Array.from({ length: 11 }, (_, i) =>
      rule({
        rule_id: randomUUID(),
        name: `Größe\u2028Power ${i}`,
        tags: ['test'],
        exceptions_list: [LINK],
        actions: [ACTION],
      }),
    );
    const attached = [
      LINK,
      { list_id: LINK.list_id, item_id: 'i', entries: [] },
      { id: ACTION.id, type: 'action', attributes: { actionTypeId: '.slack' } },
    ];
    const flags = '?overwrite=false&overwrite_exceptions=false&overwrite_action_connectors=false';
    const { errors } = await ok(
      plain.import([...custom, VENDOR, ...attached], flags, 'import.ndjson'),
    );
    expect(errors).toEqual([{ rule_id: VENDOR.rule_id, error: expect.any(Object) }]);
    const objects = custom.map(({ rule_id }) => ({ rule_id }));
    expect(linesOf(await post('/_export?exclude_export_details=true', { objects }))).toMatchObject(
      custom,
    );

    const all = await post('/_export?exclude_export_details=true');
    expect(all.text).toMatch(/^[ -~\n]+$/);
    expect(linesOf(all)).toMatchObject(
      Array(12).fill({ rule_id: UUID, related_integrations: [], author: [], created_by: 'admin' }),
    );

    const customOnly = {
      action: 'export',
      edit: null,
      duplicate: { include_exceptions: false, include_expired_exceptions: false },
      query:
        '(alert.attributes.params.ruleSource.type: "internal" or alert.attributes.params.immutable: false) and (alert.attributes.tags: "test")',
    };
    for (const [answer, count] of [
      [await post('/_export?exclude_export_details=false'), 12],
      [await post('/_bulk_action?dry_run=false', customOnly), 11],
    ]) {
      const lines = linesOf(answer);
      expect(lines.slice(count)).toMatchObject([
        ...attached,
        {
          exported_rules_count: count,
          exported_exception_list_count: 1,
          exported_exception_list_item_count: 1,
          exported_action_connector_count: 1,
        },
      ]);
    }

    const search = {
      per_page: 10,
      filter: 'alert.attributes.name:Suspicious Pow*',
      sort_field: 'name',
      sort_order: 'asc',
    };
    const pageOf = (page) => ok(plain.get(`${RULES}/_find${queryOf({ ...search, page })}`, json));
    const pages = [await pageOf(1), await pageOf(2)];
    expect(pages).toMatchObject([1, 2].map((page) => ({ page, perPage: 10, total: 11 })));
    expect(new Set(pages.flatMap(({ data }) => idsOf(data)))).toEqual(new Set(idsOf(custom)));

    expect(await ok(plain.post('/api/detection_engine/signals/search', { query: {} }))).toEqual({
      hits: { hits: [] },
    });
  });

  describe('the Terraform provider', () => {
    /** It sends the xsrf header on writes only. */
    async function provider(credentials = basic('admin', ADMIN_PASSWORD)) {
      const { space } = await shared.newSpace();
      const at = (headers) => client({ url: shared.server.url, prefix: `/s/${space}`, headers });
      return { reader: at({ ...credentials, 'kbn-xsrf': undefined }), writer: at(credentials) };
    }

    test.each(['Basic', 'ApiKey', 'Bearer'])('manages a rule, with %s', async (scheme) => {
      const { authorization } =
        scheme === 'Basic' ? basic('admin', ADMIN_PASSWORD) : await apiKey();
      const { reader, writer } = await provider({
        authorization: authorization.replace(/^\w+/, scheme),
      });
      expect((await ok(reader.get('/api/status'))).version).toMatchObject({
        number: expect.stringMatching(/^9\.\d+\.\d+$/),
        build_flavor: 'traditional',
      });

      const planned = rule({
        ...USER_KEYS,
        query: ' a : 1\n',
        from: 'now-360s',
        tags: ['b', 'a', 'a'],
      });
      const { id } = await ok(writer.post(RULES, planned));
      const answer = await reader.get(`${RULES}?id=${id}`);
      expect(answer.headers.get('content-type')).toMatch(/^application\/json/);
      expect(answer.body).toMatchObject({
        ...planned,
        id: UUID,
        created_at: TIME,
        updated_at: TIME,
      });

      const changed = { ...planned, enabled: false, risk_score: 0, actions: [] };
      await ok(writer.put(RULES, changed));
      expect(await ok(reader.get(`${RULES}?id=${id}`))).toMatchObject(changed);
      await ok(writer.delete(`${RULES}?id=${id}`));
      expect((await reader.get(`${RULES}?id=${id}`)).status).toBe(404);
    });

    test('installs the prebuilt rules, and enables them by tag', async () => {
      const { reader, writer } = await provider();
      await ok(writer.put(`${RULES}/prepackaged`));
      expect(await ok(reader.get(`${RULES}/prepackaged/_status`))).toMatchObject({
        rules_installed: 1,
        rules_not_installed: 0,
        rules_not_updated: 0,
        timelines_not_installed: 0,
        timelines_not_updated: 0,
      });
      const query = 'alert.attributes.tags:("OS: Windows")';
      const disabled = {
        page: 1,
        per_page: 1,
        filter: `alert.attributes.enabled: false AND ${query}`,
      };
      await ok(bulk(writer, { action: 'enable', query }));
      expect((await find(reader, disabled)).total).toBe(0);
      await ok(bulk(writer, { action: 'disable', query }));
      expect((await find(reader, disabled)).total).toBe(1);
    });
  });

  test('a script installs, enables, lists, reads and imports', async () => {
    const api = await shared.newSpace();
    expect((await ok(api.put(`${RULES}/prepackaged`, {}))).rules_installed).toBe(1);
    expect((await ok(api.get(`${RULES}/prepackaged/_status`))).rules_installed).toBe(1);
    expect(
      await ok(bulk(api, { action: 'enable', query: 'alert.attributes.tags: "OS: Windows"' })),
    ).toMatchObject({
      success: true,
      attributes: { summary: summary({ succeeded: 1 }) },
    });
    const [found] = (await find(api, { per_page: 10_000 })).data;
    await load(api, [{ ...found, risk_score: 99 }], '?overwrite=true');
    expect(await read(api, VENDOR.rule_id)).toMatchObject({
      id: found.id,
      enabled: true,
      rule_source: withBase('risk_score'),
    });
  });
});
