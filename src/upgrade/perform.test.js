import { describe, expect, test } from 'vitest';
import { attack, installed, packageOf, rule } from '../../test/support/rules.js';
import { storedForm } from '../rule/stored.ts';
import { createCatalog } from './catalog.ts';
import { performUpgrade } from './perform.ts';

/** Upgrades r1 from version 1 to 2. `base` is null when it is missing. */
function perform({ base = {}, current = {}, target = {} }, { entry, strategy, ...request } = {}) {
  const assets = [...(base ? [rule(base)] : []), rule({ ...base, ...target, version: 2 })];
  const rules = [{ rule_id: 'r1', revision: 3, version: 2, ...entry }];
  return performUpgrade(
    { mode: 'SPECIFIC_RULES', rules, ...request },
    {
      installed: [storedForm(installed({ ...base, ...current }, base === null))],
      catalog: createCatalog([packageOf('1.0.0', assets)]),
      strategy,
      stamp: { updated_at: '2026-01-01T00:00:00Z', updated_by: 'tester' },
    },
  );
}

function outcome(versions, request) {
  const { results, errors } = perform(versions, request);
  const [skipped] = results.skipped;
  if (skipped) return `skipped ${skipped.conflict ?? skipped.reason}`;
  return errors[0] ? `${errors[0].status_code} ${errors[0].message}` : 'upgraded';
}

function updated(versions, request) {
  const { results, errors } = perform(versions, request);
  expect(errors).toEqual([]);
  return results.updated[0];
}

const pick = (pick_version) => ({ pick_version });
const resolved = (resolved_value) => ({ pick_version: 'RESOLVED', resolved_value });

const solvable = { current: { tags: ['mine'] }, target: { tags: ['new'] } };
const unsolvable = {
  current: { name: 'Mine', tags: ['mine'] },
  target: { name: 'New', tags: ['new'] },
};
const baseless = { base: null, current: { name: 'Mine' } };
const retyped = { target: { type: 'threshold' } };
const retypedAlike = {
  current: { type: 'saved_query', saved_id: 's' },
  target: { type: 'saved_query', saved_id: 's' },
};
const conflictsIn = (fields) =>
  `409 "r1" has conflicts in: ${fields}. Resolve each one or use another pick_version`;
const ALL_TARGET = '400 "r1" changes rule type, so every pick_version must be TARGET';

describe('the first check that objects decides', () => {
  test.each([
    [
      'not installed',
      {},
      { entry: { rule_id: 'r9' } },
      '404 Rule with rule_id "r9" and version "2" not found',
    ],
    [
      'custom',
      { current: { rule_source: { type: 'internal' } } },
      {},
      '404 Rule with rule_id "r1" and version "2" not found',
    ],
    [
      'not newer, before the revision',
      {},
      { entry: { version: 1, revision: 0 } },
      'skipped RULE_UP_TO_DATE',
    ],
    ['not in the catalog', {}, { entry: { version: 3 } }, 'skipped RULE_UP_TO_DATE'],
    [
      'a stale revision, before a conflict',
      solvable,
      { on_conflict: 'SKIP', entry: { revision: 2 } },
      '409 Revision mismatch for rule_id r1: expected 3, got 2',
    ],
    ['SKIP', solvable, { on_conflict: 'SKIP' }, 'skipped SOLVABLE'],
    [
      'SKIP ignores picks',
      unsolvable,
      { on_conflict: 'SKIP', pick_version: 'TARGET', entry: { fields: { name: pick('CURRENT') } } },
      'skipped NON_SOLVABLE',
    ],
    [
      'SKIP names the worst that is left',
      unsolvable,
      { on_conflict: 'SKIP', entry: { fields: { name: resolved('X') } } },
      'skipped SOLVABLE',
    ],
    [
      'SKIP, all resolved',
      solvable,
      { on_conflict: 'SKIP', entry: { fields: { tags: resolved([]) } } },
      'upgraded',
    ],
    [
      'SKIP, before a type change',
      retyped,
      { on_conflict: 'SKIP', pick_version: 'TARGET' },
      'skipped NON_SOLVABLE',
    ],
    ['a type change, merged', retyped, {}, ALL_TARGET],
    [
      'a type change with one other pick',
      retyped,
      { pick_version: 'TARGET', entry: { fields: { name: pick('CURRENT') } } },
      ALL_TARGET,
    ],
    [
      "a rule's pick hides the request's",
      retyped,
      { pick_version: 'BASE', entry: pick('TARGET') },
      'upgraded',
    ],
    [
      'a field of another type',
      {},
      { entry: { fields: { threshold: pick('TARGET') } } },
      '400 Field "threshold" does not apply to query rules',
    ],
    [
      'BASE with none',
      baseless,
      { entry: { fields: { note: pick('BASE') } } },
      '400 "r1" has no base version to pick',
    ],
    ['any conflict blocks by default', unsolvable, {}, conflictsIn('name, tags')],
    ['UPGRADE_SOLVABLE', solvable, { on_conflict: 'UPGRADE_SOLVABLE' }, 'upgraded'],
    [
      'UPGRADE_SOLVABLE errs on the rest',
      unsolvable,
      { on_conflict: 'UPGRADE_SOLVABLE' },
      conflictsIn('name'),
    ],
    [
      "a field's pick settles it",
      unsolvable,
      { entry: { fields: { name: pick('BASE'), tags: pick('TARGET') } } },
      'upgraded',
    ],
    [
      "a field's MERGED unsettles it",
      unsolvable,
      { pick_version: 'TARGET', entry: { fields: { name: pick('MERGED') } } },
      conflictsIn('name'),
    ],
    ['a type that both changed, by name', retypedAlike, {}, 'upgraded'],
    ['a type that both changed, in bulk', retypedAlike, { mode: 'ALL_RULES' }, conflictsIn('type')],
    ['UPGRADE_LOSSLESS', solvable, { on_conflict: 'UPGRADE_LOSSLESS' }, 'upgraded'],
    [
      'UPGRADE_LOSSLESS skips a lossy merge',
      baseless,
      { on_conflict: 'UPGRADE_LOSSLESS' },
      'skipped SOLVABLE',
    ],
    [
      'UPGRADE_LOSSLESS skips a type change',
      retyped,
      { on_conflict: 'UPGRADE_LOSSLESS' },
      'skipped NON_SOLVABLE',
    ],
    [
      'UPGRADE_LOSSLESS heeds picks',
      unsolvable,
      { on_conflict: 'UPGRADE_LOSSLESS', pick_version: 'CURRENT' },
      'upgraded',
    ],
    [
      'an emptied index',
      { base: { index: ['a', 'b'] }, current: { index: ['a'] }, target: { index: ['b'] } },
      { on_conflict: 'UPGRADE_SOLVABLE', strategy: 'kibana' },
      '400 "r1" would be invalid: index is empty after the merge of data_source',
    ],
    [
      'an emptied index, which structural does not propose',
      { base: { index: ['a', 'b'] }, current: { index: ['a'] }, target: { index: ['b'] } },
      { on_conflict: 'UPGRADE_SOLVABLE' },
      conflictsIn('data_source'),
    ],
    [
      'an emptied threat_index',
      {
        base: { type: 'threat_match', threat_index: ['a', 'b'] },
        current: { threat_index: ['a'] },
        target: { threat_index: ['b'] },
      },
      { on_conflict: 'UPGRADE_SOLVABLE', strategy: 'kibana' },
      '400 "r1" would be invalid: threat_index is empty after the merge',
    ],
    [
      'a merge over a limit',
      {
        base: { type: 'new_terms', new_terms_fields: ['a', 'b'] },
        current: { new_terms_fields: ['a', 'b', 'c'] },
        target: { new_terms_fields: ['a', 'b', 'd'] },
      },
      { on_conflict: 'UPGRADE_SOLVABLE', strategy: 'kibana' },
      '400 "r1" would be invalid: new_terms_fields must have at most 3 items',
    ],
    [
      'an unknown type',
      { target: { type: 'later' } },
      pick('TARGET'),
      '400 "r1" needs the unknown rule type "later"',
    ],
  ])('%s', (_what, versions, request, expected) => {
    expect(outcome(versions, request)).toBe(expected);
  });
});

describe('the resulting rule', () => {
  const threeWays = { base: { name: 'Base' }, current: { name: 'Mine' }, target: { name: 'New' } };

  test.each([
    ['BASE', 'Base', true],
    ['CURRENT', 'Mine', true],
    ['TARGET', 'New', false],
  ])('takes %s at any level', (version, name, is_customized) => {
    for (const request of [
      pick(version),
      { entry: pick(version) },
      { entry: { fields: { name: pick(version) } } },
    ]) {
      expect(updated(threeWays, request)).toMatchObject({
        name,
        version: 2,
        rule_source: { is_customized },
      });
    }
  });

  test("keeps its identity and what is the user's, and takes what is the vendor's", () => {
    const own = { enabled: true, throttle: '1h', created_by: 'me', meta: { from: '4m' } };
    const result = updated(
      {
        base: { license: 'Old' },
        current: own,
        target: { enabled: false, author: ['New'], license: undefined },
      },
      pick('CURRENT'),
    );
    expect(result).toMatchObject({
      ...own,
      id: 'id-1',
      revision: 4,
      author: ['New'],
      updated_by: 'tester',
    });
    expect(result).not.toHaveProperty('license');
  });

  test('keeps the spelling of what is taken whole', () => {
    const filters = [
      { query: {}, $state: { store: 'appState' }, meta: { index: 'x', alias: null } },
    ];
    const current = {
      filters,
      interval: '3600s',
      from: 'now-1800s',
      to: 'now-60s',
      query: ' process.name:nc ',
    };
    expect(updated({ current, target: { name: ' New ' } })).toMatchObject({
      ...current,
      name: ' New ',
    });
    const schedule = { interval: '1h', from: 'now-30m', to: 'now-1m' };
    expect(
      updated({ current }, { entry: { fields: { rule_schedule: resolved(schedule) } } }),
    ).toMatchObject(current);
  });

  test('writes a resolved value as a whole group', () => {
    const fields = {
      data_source: resolved({ type: 'data_view', data_view_id: 'v' }),
      kql_query: resolved({ type: 'inline_query', query: 'x:1', language: 'lucene', filters: [] }),
      building_block: resolved(),
    };
    const result = updated(
      { base: { saved_id: 's', building_block_type: 'default' } },
      { entry: { fields } },
    );
    expect(result).toMatchObject({ data_view_id: 'v', query: 'x:1', language: 'lucene' });
    for (const key of ['index', 'saved_id', 'building_block_type'])
      expect(result).not.toHaveProperty(key);
  });

  test('drops what the vendor removed, or falls back to its default', () => {
    const result = updated({
      base: { note: 'x', max_signals: 9 },
      target: { note: undefined, max_signals: undefined },
    });
    expect([result.note, result.max_signals]).toEqual([undefined, 100]);
  });

  test('drops the keys that a new type lacks', () => {
    const base = { type: 'threat_match' };
    const current = { concurrent_searches: 1, items_per_search: 9 };
    const result = updated({ base, current, target: { type: 'esql' } }, pick('TARGET'));
    expect(result).toMatchObject({ type: 'esql', id: 'id-1', revision: 4 });
    for (const key of ['index', 'threat_query', 'items_per_search'])
      expect(result).not.toHaveProperty(key);
  });

  test('takes each unknown key from the side that changed it', () => {
    const result = updated({
      base: { a: 1, b: 1, c: 1 },
      current: { a: 2, mine: 1 },
      target: { b: 2, c: undefined, added: 1 },
    });
    expect(result).toMatchObject({ a: 2, b: 2, mine: 1, added: 1 });
    expect(result).not.toHaveProperty('c');
  });
});

describe('ALL_RULES', () => {
  const rules = [
    installed({ rule_id: 'a', name: 'Odd PowerShell Use', tags: ['x', 'y'] }),
    installed(
      { rule_id: 'b', tags: ['x'], threat: [attack('TA1', ['T9'])], index: ['own-*'] },
      true,
    ),
    installed({ rule_id: 'clash', name: 'Mine' }, true),
    installed({ rule_id: 'current', version: 3 }),
    installed({ rule_id: 'gone' }),
  ].map(storedForm);
  const assets = ['a', 'b', 'clash', 'current'].flatMap((rule_id) => [
    rule({ rule_id }),
    rule({ rule_id, version: 2 }),
    rule({ rule_id, version: 3, ...(rule_id === 'clash' && { name: 'New' }) }),
  ]);
  const context = { installed: rules, catalog: createCatalog([packageOf('1.0.0', assets)]) };

  test('takes each rule to its latest version, and one failure stops no other', () => {
    const { summary, results, errors } = performUpgrade({ mode: 'ALL_RULES' }, context);
    expect(summary).toEqual({ total: 3, succeeded: 2, skipped: 0, failed: 1 });
    expect(results.updated.map(({ version }) => version)).toEqual([3, 3]);
    expect(errors[0].rules).toEqual([{ rule_id: 'clash', name: 'Mine' }]);
  });

  test.each([
    [{ tags: ['x', 'y'] }, ['a']],
    [{ customization_status: 'NOT_CUSTOMIZED' }, ['a']],
    [{ name: 'shell' }, ['a']],
    [{ name: 'powershell, use' }, ['a']],
    [{ name: 'shell use' }, []],
    [{ name: 'T9' }, ['b']],
    [{ name: 'own-*' }, ['b']],
  ])('filters by %j', (filter, ids) => {
    const { summary, results } = performUpgrade({ mode: 'ALL_RULES', filter }, context);
    expect(results.updated.map(({ rule_id }) => rule_id)).toEqual(ids);
    expect(summary.total).toBe(ids.length);
  });
});

test('a resolved query keeps the spelling of its filters, and the inline query beside a saved one', () => {
  const filters = [{ $state: { store: 'appState' }, meta: { index: 'view' }, query: {} }];
  const shown = [{ meta: { disabled: false, type: 'custom' }, query: {} }];
  const resolving = (value) => ({ entry: { fields: { kql_query: resolved(value) } } });

  expect(
    updated(
      { current: { filters } },
      resolving({ type: 'inline_query', query: 'a:1', language: 'kuery', filters: shown }),
    ),
  ).toMatchObject({ query: 'a:1', filters });
  expect(
    updated(
      { base: { type: 'threshold', saved_id: 'old' } },
      resolving({ type: 'saved_query', saved_query_id: 'new' }),
    ),
  ).toMatchObject({ saved_id: 'new', query: 'process.name:nc' });
});
