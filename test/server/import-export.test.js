import { beforeEach, describe, expect, test } from 'vitest';
import {
  ACTION,
  BAD_BODY,
  contentOf,
  create,
  find,
  frameworkError,
  handlerError,
  install,
  linesOf,
  LINK,
  load,
  NO_ID,
  patch,
  queryOf,
  read,
  TIME,
  USER_KEYS,
  UUID,
  withBase,
  without,
  withoutBase,
} from '../support/api.js';
import { ndjson } from '../support/files.js';
import { installed, rule, stub } from '../support/rules.js';
import { ok, RULES } from '../support/serve.js';
import { allRules, DATABASES, packageZip, sharedServer } from '../support/server.js';

const LIST = { ...LINK, name: 'Allowed', description: 'Hosts that may.', tags: [], version: 1 };
const ITEM = {
  id: 'i-1',
  item_id: 'build-host',
  list_id: 'allowed',
  namespace_type: 'single',
  type: 'simple',
  name: 'Build host',
  entries: [{ type: 'match', field: 'host.name', operator: 'included', value: 'ci' }],
};
const CONNECTOR = {
  id: 'chat',
  type: 'action',
  attributes: { actionTypeId: '.slack', name: 'Chat', config: {}, secrets: {} },
  references: [],
};
const LINKED = rule({ exceptions_list: [LINK], actions: [ACTION] });
const BUNDLE = [LINKED, LIST, ITEM, CONNECTOR];
const OVERWRITE = '?overwrite=true';

const NOTHING_IMPORTED = {
  success: true,
  success_count: 0,
  rules_count: 0,
  errors: [],
  exceptions_success: true,
  exceptions_success_count: 0,
  exceptions_errors: [],
  action_connectors_success: true,
  action_connectors_success_count: 0,
  action_connectors_errors: [],
  action_connectors_warnings: [],
};
const NOTHING_EXPORTED = {
  exported_count: 0,
  exported_rules_count: 0,
  missing_rules: [],
  missing_rules_count: 0,
  exported_exception_list_count: 0,
  exported_exception_list_item_count: 0,
  missing_exception_list_item_count: 0,
  missing_exception_list_items: [],
  missing_exception_lists: [],
  missing_exception_lists_count: 0,
  exported_action_connector_count: 0,
  missing_action_connection_count: 0,
  missing_action_connections: [],
  excluded_action_connection_count: 0,
  excluded_action_connections: [],
};

function errorOf(rule_id, status_code, message) {
  return { rule_id, error: { status_code, message } };
}

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, {
    '1.0.0': [rule({ rule_id: 'p', version: 2, author: ['Vendor'] }), stub('gone', 5)],
  });
  const exportOf = (body, query = '') => api.post(`${RULES}/_export${query}`, body);
  let api;
  beforeEach(async () => {
    api = await shared.newSpace();
  });

  describe('import of rules', () => {
    test('a new rule is the payload with defaults, disabled, whatever it says of itself', async () => {
      const said = { id: NO_ID, revision: 8, created_by: 'eve', execution_summary: {} };
      expect(await ok(api.import([rule({ version: undefined, ...said })]))).toEqual({
        ...NOTHING_IMPORTED,
        success_count: 1,
        rules_count: 1,
      });
      const found = await read(api);
      expect(found).toMatchObject({ version: 1, revision: 0, enabled: false, created_by: 'admin' });
      expect(JSON.stringify(found)).not.toMatch(new RegExp(`${NO_ID}|execution_summary`));
    });

    test('reads leniently: null is absent, and unknown keys and types are kept', async () => {
      const future = rule({ rule_id: 'r2', type: 'sigma', query: 'x', logic: { a: 1 } });
      await load(api, [rule({ note: null, colour: 'red', investigation_fields: ['a'] }), future]);
      const [first, second] = await api.export();
      expect(first).toMatchObject({ colour: 'red', investigation_fields: { field_names: ['a'] } });
      expect(first).not.toHaveProperty('note');
      expect(second).toMatchObject(future);
    });

    test('installed, and overwrite is off: 409, and the others go in', async () => {
      const old = await create(api);
      expect(await ok(api.import([rule({ name: 'New' }), rule({ rule_id: 'r2' })]))).toEqual({
        ...NOTHING_IMPORTED,
        success: false,
        success_count: 1,
        rules_count: 2,
        errors: [errorOf('r1', 409, 'Rule with this rule_id already exists')],
      });
      expect(await read(api)).toEqual(old);
    });

    test.each([
      ['that version', 'p', 2, withBase('name')],
      ['another version', 'p', 1, withoutBase(false)],
      ['only a stub', 'gone', 4, withoutBase(false)],
    ])('in the catalog with %s: prebuilt', async (_, rule_id, version, rule_source) => {
      await load(api, [rule({ rule_id, version, name: 'Mine', immutable: false })]);
      expect(await read(api, rule_id)).toMatchObject({ immutable: true, rule_source });
    });

    test('in the catalog, with no version: 400', async () => {
      const { errors } = await ok(api.import([rule({ rule_id: 'p', version: undefined })]));
      const message = 'Prebuilt rules must specify a "version" to be imported. [rule_id: p]';
      expect(errors).toEqual([errorOf('p', 400, message)]);
    });

    test('not in the catalog: custom, with a warning if the file said otherwise', async () => {
      expect((await ok(api.import([installed()]))).warnings).toHaveLength(1);
      expect(await read(api)).toMatchObject({
        immutable: false,
        rule_source: { type: 'internal' },
      });
    });

    test('one that its file called prebuilt is exported so, and becomes so with its package', async () => {
      const ids = ['late-plain', 'late-edited', 'late-based', 'late-custom'];
      const [plain, edited, based, custom] = ids.map((rule_id) => ({ rule_id }));
      await load(api, [
        installed(plain),
        installed(edited),
        installed({ ...based, version: 2, tags: ['mine'] }, true),
        rule(custom),
      ]);
      await patch(api, { ...edited, risk_score: 1 });
      expect((await api.export()).slice(0, 4).map(({ rule_source }) => rule_source)).toEqual([
        { type: 'external', is_customized: false },
        { type: 'external', is_customized: true },
        { type: 'external', is_customized: true },
        { type: 'internal' },
      ]);

      await ok(
        api.upload(
          packageZip(
            '0.0.1',
            ids.map((rule_id) => rule({ rule_id, version: 2 })),
          ),
        ),
      );
      expect((await api.export()).slice(0, 4).map(({ rule_source }) => rule_source)).toMatchObject([
        { is_customized: false },
        { is_customized: true, has_base_version: false },
        withBase('tags'),
        { type: 'internal' },
      ]);
      expect((await allRules(api)).map(({ immutable }) => immutable)).toEqual([
        true,
        true,
        true,
        false,
      ]);
    });

    test('overwrite works like PUT, but may change author and license', async () => {
      const old = await install(api, 'p', { ...USER_KEYS, note: 'Look' }, 2);
      const keys = { rule_id: 'p', version: 2, author: ['Me'], license: 'Mine' };
      await load(api, [rule(keys)], OVERWRITE);
      await load(api, [rule(keys)], OVERWRITE);
      expect(await read(api, 'p')).toEqual({
        ...without(old, 'note', ...Object.keys(USER_KEYS)),
        ...keys,
        enabled: true,
        actions: [],
        exceptions_list: [],
        output_index: '',
        revision: 2,
        rule_source: withBase(),
        updated_at: TIME,
      });
    });

    test('overwrite changes the type only as PUT may', async () => {
      await create(api);
      const { errors } = await ok(api.import([rule({ type: 'eql' })], OVERWRITE));
      expect(errors).toEqual([errorOf('r1', 400, expect.stringContaining('type'))]);
      await load(api, [rule({ type: 'saved_query' })], OVERWRITE);
      expect((await read(api)).type).toBe('saved_query');
    });

    test.each([
      ['', [errorOf('r1', 400, 'More than one rule with rule-id: "r1" found')]],
      [OVERWRITE, []],
    ])('of a repeated rule_id the last line is used, with "%s"', async (query, errors) => {
      const result = await ok(api.import([rule(), rule({ name: 'Last' })], query));
      expect(result).toMatchObject({ success_count: 1, rules_count: 2, errors });
      expect((await read(api)).name).toBe('Last');
    });

    test.each([
      ['is no JSON', '{"rule_id": "r3", ', /Line 2/],
      ['is no object', '7', /Line 2/],
      ['is no rule', '{"a":1}', /Line 2/],
      ['has no rule_id', JSON.stringify(rule({ rule_id: undefined })), /Line 2.*rule_id/],
      [
        'breaks the schema',
        JSON.stringify(rule({ rule_id: 'r3', risk_score: 101 })),
        /Line 2.*"r3".*risk_score/,
      ],
      [
        'breaks the schema, and is installed',
        JSON.stringify(rule({ rule_id: 'p', name: 7 })),
        /Line 2.*"p".*name/,
      ],
    ])('a line that %s fails alone', async (_, line, message) => {
      await install(api, 'p', undefined, 2);
      const file = `${ndjson([rule()])}${line}\n${ndjson([rule({ rule_id: 'r2' })])}`;
      expect(await ok(api.import(file))).toMatchObject({
        success: false,
        success_count: 2,
        rules_count: 3,
        errors: [errorOf('(unknown id)', 400, expect.stringMatching(message))],
      });
    });

    const NAMED = [rule({ name: 'Größe \u2028 😀' }), rule({ rule_id: 'r2' })];
    const TEXT = ndjson(NAMED);
    test.each([
      ['a byte-order mark', `\uFEFF${TEXT}`],
      ['CRLF and blank lines', TEXT.replaceAll('\n', '\r\n\r\n')],
      ['no last line end', TEXT.trimEnd()],
      ['UTF-16 LE', Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')],
      ['UTF-16 BE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
      ['a summary', ndjson([NOTHING_EXPORTED, ...NAMED])],
      ['an indented array', JSON.stringify(NAMED, null, 2)],
      ['a _find response', JSON.stringify({ page: 1, perPage: 20, total: 2, data: NAMED })],
    ])('reads a file with %s', async (_, file) => {
      expect(await ok(api.import(file))).toMatchObject({ success: true, rules_count: 2 });
      expect((await find(api)).data).toMatchObject(NAMED);
    });

    test('an empty file imports nothing', async () => {
      expect(await ok(api.import('', '?as_new_list=true'))).toEqual(NOTHING_IMPORTED);
    });

    test('needs a form with an .ndjson file', async () => {
      expect(await api.import([rule()], '', 'rules.json')).toEqual(
        handlerError(400, 'Invalid file extension .json'),
      );
      expect(await api.post(`${RULES}/_import`, rule())).toEqual(frameworkError(400));
      expect(await api.post(`${RULES}/_import`, new FormData())).toEqual(frameworkError(400));
    });
  });

  describe('import of exceptions and connectors', () => {
    test('counts them, in whatever order they come', async () => {
      expect(await ok(api.import(BUNDLE.toReversed()))).toEqual({
        ...NOTHING_IMPORTED,
        success_count: 1,
        rules_count: 1,
        exceptions_success_count: 2,
        action_connectors_success_count: 1,
      });
      expect((await api.export()).slice(1, -1)).toEqual([LIST, ITEM, CONNECTOR]);
    });

    test('what exists is 409, and is no failure of the rules', async () => {
      await load(api, BUNDLE);
      const error = (name) => ({
        status_code: 409,
        message: `Found that ${name} already exists. Import of ${name} skipped.`,
      });
      expect(await ok(api.import(BUNDLE, OVERWRITE))).toEqual({
        ...NOTHING_IMPORTED,
        success_count: 1,
        rules_count: 1,
        exceptions_success: false,
        exceptions_errors: [
          { list_id: 'allowed', error: error('list_id: "allowed"') },
          { list_id: 'allowed', item_id: 'build-host', error: error('item_id: "build-host"') },
        ],
        action_connectors_success: false,
        action_connectors_errors: [{ id: 'chat', error: error('id: "chat"') }],
      });
    });

    test.each([
      ['overwrite_exceptions', ['New', 'New', 'Chat']],
      ['overwrite_action_connectors', ['Allowed', 'Build host', 'New']],
    ])('%s replaces its kind only', async (flag, expected) => {
      await load(api, BUNDLE);
      const name = 'New';
      const connector = { ...CONNECTOR, attributes: { name } };
      await load(
        api,
        [{ ...LIST, id: 'other', name }, { ...ITEM, name }, connector],
        `?${flag}=true`,
      );
      const lines = (await api.export()).slice(1, -1);
      expect(lines.map((line) => (line.attributes ?? line).name)).toEqual(expected);
      expect(lines[0].id).toBe(LINK.id);
    });

    test('a new item joins a list that exists', async () => {
      await load(api, BUNDLE);
      const second = { ...ITEM, id: 'i-2', item_id: 'another' };
      await load(api, [LIST, second]);
      expect((await api.export()).slice(1, 4)).toEqual([LIST, ITEM, second]);
    });

    test.each([
      ['takes the id of the local list', {}, LINK.id],
      ['of another type is kept', { type: 'rule_default' }, 'far'],
      ['of another namespace is kept', { namespace_type: 'agnostic' }, 'far'],
      ['to an unknown list is kept', { list_id: 'unknown' }, 'far'],
    ])('a link %s', async (_, keys, id) => {
      await load(api, [LIST]);
      await load(api, [rule({ exceptions_list: [{ ...LINK, id: 'far', ...keys }] })]);
      expect((await read(api)).exceptions_list).toEqual([{ ...LINK, ...keys, id }]);
    });

    test.each([undefined, null, '', 7])('a list whose id is %j gets one', async (id) => {
      await load(api, [LINKED, { ...LIST, id }]);
      const [{ exceptions_list }, list] = await api.export();
      expect(list.id).toEqual(UUID);
      expect(exceptions_list).toEqual([{ ...LINK, id: list.id }]);
    });

    test('one with no identifier fails alone', async () => {
      const lines = [without(ITEM, 'item_id'), without(CONNECTOR, 'id'), LIST];
      expect(await ok(api.import(lines))).toMatchObject({
        exceptions_success_count: 1,
        exceptions_errors: [{ error: { status_code: 400 } }],
        action_connectors_errors: [{ error: { status_code: 400 } }],
      });
    });

    test("a connector's secrets are not kept", async () => {
      const attributes = { ...CONNECTOR.attributes, secrets: { token: 'made-up' } };
      await load(api, [LINKED, { ...CONNECTOR, attributes }]);
      expect((await api.export())[1]).toEqual(CONNECTOR);
    });
  });

  describe('export', () => {
    test('has rules, each linked list with its items, connectors, and a summary', async () => {
      const link = { ...LINK, id: 'l-2', list_id: 'second' };
      const second = [link, { ...ITEM, list_id: 'second' }];
      const unused = [
        { ...LIST, list_id: 'unused' },
        { ...CONNECTOR, id: 'unused' },
      ];
      const other = { ...LINKED, rule_id: 'r2', exceptions_list: [LINK, link] };
      await load(api, [...unused, ...second, ...BUNDLE, other]);
      const answer = await exportOf();
      expect(answer.headers.get('content-type')).toBe('application/ndjson');
      expect(answer.headers.get('content-disposition')).toBe(
        'attachment; filename="export.ndjson"',
      );
      expect(linesOf(answer)).toEqual([
        ...(await find(api)).data,
        LIST,
        ITEM,
        ...second,
        CONNECTOR,
        {
          ...NOTHING_EXPORTED,
          exported_count: 7,
          exported_rules_count: 2,
          exported_exception_list_count: 2,
          exported_exception_list_item_count: 2,
          exported_action_connector_count: 1,
        },
      ]);
    });

    test('keeps unknown links and actions, and names them, but for the endpoint list', async () => {
      const endpoint = { id: 'endpoint_list', list_id: 'endpoint_list', type: 'endpoint' };
      const exceptions_list = [LINK, { ...endpoint, namespace_type: 'agnostic' }];
      await load(api, [{ ...LINKED, exceptions_list }]);
      expect(await api.export()).toMatchObject([
        { exceptions_list, actions: [ACTION] },
        {
          exported_count: 1,
          missing_exception_lists: [{ list_id: 'allowed' }],
          missing_exception_lists_count: 1,
          missing_action_connections: [{ id: 'chat' }],
          missing_action_connection_count: 1,
        },
      ]);
    });

    test('follows the order of the request, and names what is missing', async () => {
      await load(api, [rule(), rule({ rule_id: 'r2' }), rule({ rule_id: 'r3' })]);
      const objects = ['r3', 'r9', 'r1'].map((rule_id) => ({ rule_id }));
      expect(linesOf(await exportOf({ objects }))).toMatchObject([
        { rule_id: 'r3' },
        { rule_id: 'r1' },
        { exported_rules_count: 2, missing_rules: [{ rule_id: 'r9' }], missing_rules_count: 1 },
      ]);
    });

    test('exclude_export_details leaves only rule lines', async () => {
      await load(api, BUNDLE);
      const answer = await exportOf(undefined, '?exclude_export_details=true');
      expect(linesOf(answer)).toEqual([await read(api)]);
    });

    test('of an empty space is the summary', async () => {
      expect(await api.export()).toEqual([NOTHING_EXPORTED]);
    });

    test('of {} is 400', async () => {
      expect(await exportOf({})).toEqual(BAD_BODY);
    });

    test.each([
      ['my rules.ndjson', /^attachment; filename="my rules.ndjson"$/],
      ['a"\r\nü.ndjson', /^attachment; filename="a____.ndjson"; filename\*=UTF-8''[%\da-f]+$/],
    ])('can be named %j', async (file_name, header) => {
      const { headers } = await exportOf(undefined, queryOf({ file_name }));
      expect(headers.get('content-disposition')).toMatch(header);
    });

    test('escapes all that is not ASCII, in every kind of line', async () => {
      const name = 'ü \u0085 \u2028 \u2029 😀';
      await load(api, [
        { ...LINKED, name },
        { ...LIST, name },
        { ...ITEM, name },
      ]);
      const answer = await exportOf();
      expect(answer.text).toMatch(/^[ -~\n]*$/);
      expect(linesOf(answer).slice(0, 3)).toMatchObject([{ name }, { name }, { name }]);
    });

    test('imported elsewhere, gives equal rules, links and actions', async () => {
      await load(api, BUNDLE);
      await install(api, 'p', { ...USER_KEYS, name: 'Mine' }, 2);
      const other = await shared.newSpace();
      await load(other, (await exportOf()).text);
      expect((await other.export()).map(contentOf)).toEqual((await api.export()).map(contentOf));
    });
  });
});
