// The three tables: installed rules, rules to add, and updates.
import { describe, expect, test } from 'vitest';
import { find, history, patch, read } from '../support/api.js';
import { ndjson } from '../support/files.js';
import { installed, rule } from '../support/rules.js';
import { ok } from '../support/serve.js';
import { allRules, countRules, packageZip } from '../support/server.js';
import {
  button,
  byRole,
  choose,
  dialog,
  downloaded,
  drop,
  field,
  filter,
  flyout,
  hold,
  input,
  link,
  names,
  refocus,
  row,
  seriousFaults,
  sharedApp,
  tab,
  toast,
} from '../support/web.js';
import { mine, PACKAGES } from './cases.js';

const MANY = Array.from({ length: 60 }, (_, n) => ({
  rule_id: `m${n + 10}`,
  name: `Many ${n + 10}`,
  risk_score: n,
  tags: ['many'],
}));
const NEW = rule({
  rule_id: 'new',
  name: 'Newcomer',
  risk_score: 99,
  related_integrations: [{ package: 'aws', version: '^1.0.0' }],
});
const app = sharedApp({
  '1.0.0': [...PACKAGES['1.0.0'], ...MANY.map(rule)],
  '2.0.0': [...PACKAGES['2.0.0'], ...MANY.map((keys) => rule({ ...keys, version: 2 })), NEW],
});
const many = () => MANY.map((keys) => installed(keys));
const CUSTOM = rule({
  rule_id: 'own',
  name: 'Own "rule" (*)',
  risk_score: 5,
  severity: 'medium',
  enabled: true,
});

const search = (page, text) => input(page, 'Search rules').fill(text);
const sortBy = (page, title) => button(page.locator('thead'), title).click();
const select = (page, name) => byRole('checkbox', page, `Select ${name}`).check();
const versionsOf = async (api) =>
  Object.fromEntries((await allRules(api)).map(({ rule_id, version }) => [rule_id, version]));

describe('every table', () => {
  test('G1, G2: pages, sorts and filters the whole set, and keeps all that in the address', async () => {
    const { page, visit } = await app.start([...many(), ...mine('plain')]);
    await visit('rules/updates');

    await expect(page.locator('.table-footer')).toShow('1–20 of 61');
    await sortBy(page, 'Risk score');
    await sortBy(page, 'Risk score');
    await expect(names(page).first()).toShow('Many 69');
    await search(page, 'many');
    await expect(page.locator('.table-footer')).toShow('of 60');
    await filter(page, 'Tags', 'many');
    await expect(input(page, 'Rows per page').locator('option')).toList([
      '20 per page',
      '50 per page',
      '100 per page',
    ]);
    await input(page, 'Rows per page').selectOption('50');
    await button(page, 'Page 2').click();
    await button(page, 'Many 10').click();

    await page.reload();
    await expect(page.locator('.flyout-header')).toShow(['Many 10', '60 of 60']);
    await expect(names(page).first()).toShow('Many 19');
    await expect(input(page, 'Search rules')).toHold('many');
    expect(new URL(page.url()).search).toBe(
      '?sort=risk_score&order=desc&q=many&tag=many&per_page=50&page=2&rule=m10',
    );
  });

  test('G2: is loading, fails with "Retry", is empty, or has no match', async () => {
    const { page, api, visit } = await app.start();
    page.expectError(/status of 503/);
    const held = await hold(page, /_find\?page/, () => visit('rules'));

    await expect(byRole('status', page, 'Loading')).toShow();
    await held.fulfill({ status: 503, json: { message: 'The database is not available.' } });
    await expect(page.getByRole('main')).toShow([
      'could not be loaded',
      'The database is not available.',
    ]);
    await button(page, 'Retry').click();
    await expect(page.getByText('This space has no rules yet')).toShow();
    await expect(tab(page, /Rule updates/)).toBeGone();
    expect(await seriousFaults(page)).toEqual([]);

    await ok(api.import([CUSTOM]));
    await search(page, 'nothing');
    await expect(page.getByText('No rules match these filters')).toShow();
    await button(page, 'Clear filters').click();
    await expect(names(page)).toList([CUSTOM.name]);
    await expect(input(page, 'Search rules')).toHold('');
  });

  test('G4: a flyout and a dialog hold the focus, close on Esc, and give the focus back', async () => {
    const { page, visit } = await app.start(mine('clash'));
    await visit('rules/updates');

    for (const opener of [button(page, 'Review rule'), button(page, 'Import rules')]) {
      await opener.press('Enter');
      await expect(page.getByRole('dialog')).toHoldFocus();
      for (const key of ['Shift+Tab', 'Shift+Tab', 'Tab', 'Tab', 'Tab']) {
        await page.keyboard.press(key);
        expect(
          await page.evaluate(() => document.activeElement.closest('[role=dialog]') !== null),
        ).toBe(true);
      }
      await page.keyboard.press('Escape');
      await expect(page.getByRole('dialog')).toBeGone();
      await expect(opener).toHoldFocus();
    }
  });
});

describe('installed rules', () => {
  const FIVE = [...mine('plain', 'bump', 'tuned', 'merged'), CUSTOM];

  test('I1, I2: has its columns, search, filters and sorts', async () => {
    const { page, api, visit } = await app.start(FIVE);
    await patch(api, { rule_id: 'plain', meta: { touched: true } });
    await visit('rules');

    await expect(names(page)).toList(['Bump', 'Merged', CUSTOM.name, 'Plain', 'Tuned']);
    await expect(row(page, 'Merged')).toShow(/^Merged Modified 2 40 Low 1 \w{3} \d+, \d{4}/);
    expect(await seriousFaults(page)).toEqual([]);
    await button(row(page, 'Merged'), '2 tags').click();
    await expect(page.getByRole('dialog')).toShow('unix shell');

    for (const [text, found] of [
      ['LAI', 'Plain'],
      ['winlog-*', 'Bump'],
      ['t1059', 'Tuned'],
      ['"rule" (*', CUSTOM.name],
    ]) {
      await search(page, text);
      await expect(names(page)).toList([found]);
    }
    await button(page, 'Clear filters').click();
    const filters = [
      ['Tags', 'unix', ['Merged', 'Plain']],
      ['Modified', 'Unmodified', ['Plain']],
      ['Tags', 'unix', ['Bump', CUSTOM.name, 'Plain']],
      ['Enabled', 'Enabled', ['Bump', CUSTOM.name]],
      ['Source', 'Custom', [CUSTOM.name]],
      ['Source', 'Prebuilt', ['Bump']],
    ];
    for (const [label, option, found] of filters) {
      await filter(page, label, option);
      await expect(names(page)).toList(found);
    }
    await button(page, 'Clear filters').click();
    for (const [title, last] of [
      ['Risk score', 'Merged'],
      ['Severity', 'Tuned'],
      ['Last changed', 'Plain'],
      ['Enabled', CUSTOM.name],
    ]) {
      await sortBy(page, title);
      await expect(names(page).last()).toShow(last);
    }
    await link(page, 'Tuned').click();
    await expect(page.locator('h1')).toShow('Tuned');
  });

  test("I1: a row's switch and menu enable, duplicate, export, delete and edit", async () => {
    const { page, api, visit } = await app.start(mine('plain'));
    await visit('rules');

    await byRole('switch', page, 'Enable Plain').press('Space');
    await expect(toast(page, '1 rule enabled')).toShow();
    await choose(page, 'Actions for Plain', 'Duplicate');
    await expect(names(page)).toList(['Plain', 'Plain [Duplicate]']);
    const [exported] = await downloaded(page, () => choose(page, 'Actions for Plain', 'Export'));
    expect(exported).toMatchObject({ rule_id: 'plain', enabled: true });
    await choose(page, 'Actions for Plain [Duplicate]', 'Delete');
    await button(page, 'Delete 1 rule').click();
    await expect(names(page)).toList(['Plain']);
    expect(await countRules(api)).toBe(1);
    await choose(page, 'Actions for Plain', 'Edit');
    await expect(page.locator('h1')).toShow('Edit rule');
  });

  test('I3, G3, S7: bulk actions take the selection or all matches, and count what they did', async () => {
    const esql = rule({ rule_id: 'esql', type: 'esql', name: 'Piped' });
    const { page, api, visit } = await app.start([
      ...many().slice(0, 21),
      ...mine('plain', 'bump'),
      esql,
    ]);
    const edit = async (item, label, text) => {
      await choose(page, 'Bulk actions', item);
      await input(dialog(page, item), label).fill(text);
      await button(dialog(page, item), /^Edit/).click();
      await expect(dialog(page, item)).toBeGone();
    };
    const count = async (kql) => (await find(api, { filter: `alert.attributes.${kql}` })).total;
    await visit('rules?order=desc');

    for (const name of ['Plain', 'Piped', 'Many 30']) await select(page, name);
    await patch(api, { rule_id: 'm30', index: ['logs-*', 'more-*'] });
    page.expectError(/status of 500/);
    await edit('Add index patterns', 'Index patterns', 'more-*');
    await expect(toast(page, '1 rule edited, 1 skipped, 1 failed')).toShow([
      /Piped: .*index/i,
      'Many 30: That changes nothing',
    ]);
    await button(toast(page, 'failed'), 'Dismiss').click();
    await byRole('checkbox', page, 'Select Piped').uncheck();
    await edit('Remove index patterns', 'Index patterns', 'logs-*');
    expect((await read(api, 'plain')).index).toEqual(['more-*']);
    await edit('Remove tags', 'Tags', 'unix');
    expect(await count('tags: unix')).toBe(0);
    await button(toast(page, 'skipped'), 'Dismiss').click();

    await filter(page, 'Tags', 'many');
    await expect(button(page, 'Bulk actions')).toBeDisabled();
    await button(page, 'Select all 21').click();
    await edit('Add tags', 'Tags', 'ours');
    expect(await count('tags: ours')).toBe(21);
    await edit('Set schedule', 'Additional look-back time', '0');
    expect(await read(api, 'm10')).toMatchObject({ interval: '5m', from: 'now-360s' });

    const held = await hold(page, /_bulk_action/, () => choose(page, 'Bulk actions', 'Enable'));
    await expect(button(page, 'Bulk actions')).toBeDisabled();
    await held.continue();
    await expect(page.getByRole('switch', { checked: false })).toBeGone();
    expect(await count('enabled: true')).toBe(22);
    await choose(page, 'Bulk actions', 'Disable');
    await expect(toast(page, '21 rules disabled')).toShow();
    expect(
      (await downloaded(page, () => choose(page, 'Bulk actions', 'Export'))).at(-1)
        .exported_rules_count,
    ).toBe(21);
    await choose(page, 'Bulk actions', 'Delete');
    expect(await countRules(api)).toBe(24);
    await button(dialog(page, 'Delete 21 rules?'), 'Delete 21 rules').click();
    await expect(page.getByText('No rules match')).toShow();
    expect(await countRules(api)).toBe(3);
  });

  test('a bulk action takes no more rules than were counted', async () => {
    const { page, api, visit } = await app.start(mine('plain', 'merged', 'bump'));
    await visit('rules?tag=unix');
    await button(page, 'Select all 2').click();
    await choose(page, 'Bulk actions', 'Delete');
    await patch(api, { rule_id: 'bump', tags: ['unix'] });
    await button(page, 'Delete 2 rules').click();
    await expect(page.getByRole('dialog')).toShow('now find 3 rules, not 2');
    await expect(button(page, 'Delete 2 rules')).toHoldFocus();
    await button(page, 'Cancel').click();
    expect(await countRules(api)).toBe(3);
    expect(await seriousFaults(page)).toEqual([]);

    await hold(page, /_find\?page/, () => search(page, 'plain'));
    await expect(button(page, /Select all|Clear selection/)).toBeDisabled();
  });

  test('I4, M5: an import lists its errors, overwrites only if asked, and marks only what differs', async () => {
    const { page, api, visit } = await app.start(mine('unmarked'));
    const file = `${ndjson([{ ...mine('unmarked')[0], risk_score: 1 }, ...mine('baseless')])}{"broken\n`;
    await visit('rules');
    await button(page, 'Import rules').click();
    const box = dialog(page, 'Import rules');

    await drop(page, 'Drop a rule export', 'mine.ndjson', file);
    await expect(box).toShow([
      '1 rule imported, 2 failed',
      'Unmarked: It exists already',
      'Line 3',
    ]);
    await expect(row(page, 'Baseless')).toLack('Modified');
    expect(await seriousFaults(page)).toEqual([]);
    await input(box, 'Overwrite existing rules').check();
    await input(box, 'Choose an export').setInputFiles({
      name: 'mine.json',
      mimeType: 'text/plain',
      buffer: Buffer.from(`\ufeff${file}`, 'utf16le'),
    });
    await expect(box).toShow([
      '2 rules imported, 1 failed',
      'Unmarked: The file replaced its risk_score',
    ]);
    await expect(row(page, 'Unmarked')).toShow('Modified');
    await expect(row(page, 'Baseless')).toLack('Modified');
    expect((await read(api, 'unmarked')).risk_score).toBe(1);
    await button(box, 'Undo').click();
    await expect(row(page, 'Unmarked')).toLack('Modified');

    await drop(page, 'Drop a rule export', 'rule.toml', '[rule]\nname = "Mine"\n');
    await expect(box.getByRole('alert')).toShow('rule.toml: No rule could be read');
  });
});

test('A1, A2: rules are found, previewed and installed, and leave the table', async () => {
  const { page, api, visit } = await app.start();
  await visit('rules');
  await link(page, 'Add rules 73').click();

  await sortBy(page, 'Risk score');
  await sortBy(page, 'Risk score');
  await expect(page.locator('tbody tr').first()).toShow('Newcomer 1 99 Low Install');
  expect(await seriousFaults(page)).toEqual([]);
  await button(page, 'Newcomer').click();
  await expect(flyout(page)).toShow(['Finds netcat.', 'aws ^1.0.0']);
  await expect(flyout(page).locator('input, textarea')).toBeGone();
  await button(flyout(page), 'Install and enable').click();
  await expect(row(page, 'Newcomer')).toBeGone();
  await sortBy(page, 'Severity');
  await sortBy(page, 'Severity');
  await button(page, 'Tuned').click();
  await button(flyout(page), 'Install').click();
  await expect(row(page, 'Tuned')).toBeGone();
  expect((await find(api)).data).toMatchObject([
    { rule_id: 'new', enabled: true },
    { rule_id: 'tuned', enabled: false },
  ]);

  await search(page, 'lai');
  await expect(names(page)).toList(['Plain']);
  await button(page, 'Install').click();
  await button(page.locator('.empty'), 'Clear filters').click();
  await filter(page, 'Tags', 'many');
  await expect(page.locator('.table-footer')).toShow('of 60');
  for (const name of ['Many 10', 'Many 11']) await select(page, name);
  await button(page, 'Install selected (2)').click();
  await expect(page.locator('.table-footer')).toShow('of 58');
  await button(page, 'Install all').click();
  await expect(toast(page, '58 rules installed')).toShow();
  await button(page.locator('.empty'), 'Clear filters').click();
  await button(page, 'Install all').click();
  await expect(page.getByText("All of the vendor's rules are installed")).toShow();
  expect(await countRules(api)).toBe(73);
});

describe('rule updates', () => {
  const MIXED = mine(
    'plain',
    'bump',
    'tuned',
    'merged',
    'clash',
    'retyped',
    'baseless',
    'unmarked',
  );

  test('U1-U4, U6: has its columns, sorts and filters, and an overview that filters', async () => {
    const { page, visit } = await app.start(MIXED);
    await visit('rules/updates');

    await expect(tab(page, /Rule updates/)).toShow('8');
    await expect(page.locator('tbody tr')).toList([
      'Baseless Modified Auto-resolved conflict Logic No 1 → 2 1 21 Low Review rule',
      'Bump Version only Yes 1 → 2 20 Low Update rule',
      'Clash Modified Unresolved conflict Logic No 1 → 2 50 Low Review rule',
      'Merged Modified Auto-resolved conflict Logic No 1 → 2 2 40 Low Review rule',
      'Plain Metadata No 1 → 2 1 10 Low Update rule',
      'Retyped Modified Unresolved conflict Type No 1 → 2 1 21 Low Review rule',
      'Tuned Modified Logic No 1 → 2 30 Critical Update rule',
      'Unmarked Metadata No 1 → 2 21 Low Update rule',
    ]);
    await expect(page.locator('.overview-count')).toList([
      '4 Ready',
      '1 Merged',
      '3 Need a decision',
    ]);
    expect(await seriousFaults(page)).toEqual([]);
    await row(page, 'Clash').getByText('Unresolved conflict').focus();
    await expect(page.getByRole('tooltip')).toShow('could not be merged');

    await sortBy(page, 'Conflict');
    await expect(names(page)).toList([
      'Bump',
      'Plain',
      'Tuned',
      'Unmarked',
      'Baseless',
      'Merged',
      'Clash',
      'Retyped',
    ]);
    await sortBy(page, 'Changes');
    await expect(names(page)).toList([
      'Bump',
      'Plain',
      'Unmarked',
      'Baseless',
      'Clash',
      'Merged',
      'Tuned',
      'Retyped',
    ]);
    for (const [title, last] of [
      ['Enabled', 'Bump'],
      ['Severity', 'Tuned'],
      ['Rule', 'Unmarked'],
    ]) {
      await sortBy(page, title);
      await expect(names(page).last()).toShow(last);
    }
    const filters = [
      ['Conflict', 'Unresolved conflict', ['Clash', 'Retyped']],
      ['Conflict', 'No conflict', ['Bump', 'Clash', 'Plain', 'Retyped', 'Tuned', 'Unmarked']],
      ['Enabled', 'Disabled', ['Clash', 'Plain', 'Retyped', 'Tuned', 'Unmarked']],
      ['Modified', 'Modified', ['Clash', 'Retyped', 'Tuned']],
      ['Changes', 'Logic', ['Clash', 'Tuned']],
    ];
    for (const [label, option, found] of filters) {
      await filter(page, label, option);
      await expect(names(page)).toList(found);
    }
    await button(page, 'Clear filters').click();
    for (const [stage, found] of [
      [/Merged Both/, ['Merged']],
      [/Need a decision/, ['Baseless', 'Clash', 'Retyped']],
      [/4 Ready/, ['Bump', 'Plain', 'Tuned', 'Unmarked']],
    ]) {
      await button(page.locator('.overview'), stage).click();
      await expect(names(page)).toList(found);
    }
  });

  test('U1, U5, U7: what has no conflict is updated at once, and keeps its tuning', async () => {
    const { page, api, visit } = await app.start(mine('tuned', 'unmarked', 'plain', 'bump'));
    await visit('rules/updates');

    for (const name of ['Tuned', 'Unmarked']) {
      await button(row(page, name), 'Update rule').click();
      await expect(row(page, name)).toBeGone();
      await expect(page.getByRole('main')).toHoldFocus();
    }
    expect(await read(api, 'tuned')).toMatchObject({
      version: 2,
      query: 'process.name:ncat',
      max_signals: 5,
    });
    await select(page, 'Plain');
    const [first] = await Promise.all([
      page.waitForRequest(/_perform/),
      button(page, 'Update selected (1)').click(),
    ]);
    expect(first.postDataJSON().dry_run).toBe(true);
    await expect(names(page)).toList(['Bump']);
    await button(page, 'Update all').click();
    await expect(page.getByText('All rules are up to date')).toShow();
    await expect(tab(page, /Rule updates/)).toBeGone();
  });

  test('U6-U9: the dialog counts each kind, names what would be overwritten, and each button does as it says', async () => {
    const { page, api, visit } = await app.start(MIXED);
    const box = dialog(page, 'Update rules');
    await visit('rules/updates?rule=plain');
    await field(page, 'severity').locator('.toggle').click();
    await button(flyout(page), 'Edit').click();
    await button(flyout(page), 'Close').click();
    await expect(row(page, 'Plain')).toShow(['Draft', 'Review rule']);

    await button(page, 'Update all').click();
    await expect(box.locator('tr')).toList(
      [
        /^Without conflicts 3/,
        /^Auto-resolved, lossless 1/,
        /^Auto-resolved, may drop tuning 1/,
        /^Unresolved 2/,
        /^With a draft 1/,
      ].map((text) => expect.stringMatching(text)),
    );
    await expect(box).toShow([
      'never touches a rule with an unresolved conflict or a draft',
      'can lose changes or break rules',
      'Baseless: Data source',
    ]);
    await expect(box.locator('.mantine-Button-root')).toList([
      'Update 5 including auto-resolved',
      'Cancel',
      'Update 3 without conflicts',
      'Update 4 including lossless merges',
    ]);
    await expect(button(box, /lossless merges/)).toHoldFocus();
    expect(await seriousFaults(page)).toEqual([]);
    await button(box, 'Cancel').click();
    await expect(button(page, 'Update all')).toHoldFocus();
    expect((await history(api)).total).toBe(MIXED.length);

    await button(page, 'Update all').click();
    await expect(box).toShow();
    await patch(api, { rule_id: 'tuned', tags: ['later'] });
    await button(box, 'Update 3 without conflicts').click();
    await expect(toast(page, '2 rules updated, 1 failed')).toShow('Tuned: It was edited elsewhere');
    await button(toast(page, 'failed'), 'Dismiss').click();

    await filter(page, 'Conflict', 'Auto-resolved conflict');
    await button(page, 'Update all').click();
    await expect(button(box, /without conflicts/)).toBeGone();
    await button(box, 'Update 2 including auto-resolved').click();
    await expect(toast(page, '2 rules updated')).toShow('Baseless: This replaced your Data source');
    expect(await versionsOf(api)).toEqual({
      plain: 1,
      bump: 2,
      tuned: 1,
      merged: 2,
      clash: 1,
      retyped: 1,
      baseless: 2,
      unmarked: 2,
    });
  });

  test('a journey: a bulk update shows its progress, and is undone', async () => {
    const { page, api, visit } = await app.start([...many(), ...mine('merged', 'clash')]);
    const before = await allRules(api);
    await visit('rules/updates');
    await button(page, 'Update all').click();
    await expect(dialog(page, 'Update rules')).toShow();

    const held = await hold(page, /_perform/, () => button(page, /^Update 61 .*lossless/).click());
    const response = await held.fetch();
    await expect(toast(page, 'Updating 61 rules')).toShow('61 of 61');
    await held.fulfill({ response });
    await expect(names(page)).toList(['Clash']);
    expect((await read(api, 'merged')).query).toContain('ncat) and not host.name:lab');

    await button(toast(page, '61 rules updated'), 'Undo').click();
    await expect(toast(page, '61 rules taken back')).toShow();
    await expect(tab(page, /Rule updates/)).toShow('62');
    expect(await allRules(api)).toMatchObject(
      before.map(({ version, query }) => ({ version, query })),
    );

    await link(page, 'Activity').click();
    await expect(page.locator('tbody tr').first()).toShow('Undone 61 rules admin');
    await button(page.locator('tbody tr').first(), 'Undo').click();
    await expect(dialog(page, 'Undo this change?')).toShow('Many 69');
    expect(await seriousFaults(page)).toEqual([]);
    await button(dialog(page, 'Undo this change?'), 'Undo').click();
    await expect(page.getByRole('dialog')).toBeGone();
    expect((await read(api, 'merged')).version).toBe(2);
  });
});

// Last, since every space gets the package.
test('N1: the callout counts the updates, and once dismissed returns with the next package', async () => {
  const { page, api, visit } = await app.start(mine('plain', 'bump'));
  const callout = page.getByRole('note');
  await visit('rules');

  await expect(callout).toShow(['2 rules have an update', 'Update soon']);
  await button(callout, 'Dismiss').click();
  await page.reload();
  await expect(tab(page, /Rule updates/)).toShow('2');
  await expect(callout).toBeGone();
  await ok(api.upload(packageZip('3.0.0', [rule({ rule_id: 'plain', version: 3 })])));
  await refocus(page);
  await expect(callout).toShow('1 rule has an update');
  await link(callout, 'Go to Rule updates').click();
  await expect(row(page, 'Plain')).toShow('1 → 3');
});
