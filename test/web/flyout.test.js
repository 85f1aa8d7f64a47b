// The upgrade flyout, its fields, and its drafts.
import { describe, expect, test } from 'vitest';
import { ACTION, bulk, find, LINK, patch, read } from '../support/api.js';
import { installed, rule } from '../support/rules.js';
import { ADMIN, ok } from '../support/serve.js';
import { packageZip } from '../support/server.js';
import {
  button,
  byRole,
  dialog,
  field,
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

const MANY = Array.from({ length: 22 }, (_, n) => ({
  rule_id: `m${n + 10}`,
  name: `Many ${n + 10}`,
}));
const app = sharedApp({
  '1.0.0': [...PACKAGES['1.0.0'], ...MANY.map(rule)],
  '2.0.0': [...PACKAGES['2.0.0'], ...MANY.map((keys) => rule({ ...keys, version: 2 }))],
});

async function open(id, ...others) {
  const started = await app.start(mine(id, ...others));
  await started.visit(`rules/updates?rule=${id}`);
  return started;
}

const update = (page) => button(flyout(page), 'Update rule');
const header = (page, name) => field(page, name).locator('.field-header');
const toggle = (page, name) => field(page, name).locator('.toggle').click();
const side = (page, name, label) => byRole('group', field(page, name), label);
const changed = (scope) => scope.locator('.diff-line:not([data-kind=same], [data-kind=blank])');
const prefill = (page, name, version) => button(side(page, name, 'Prefill'), version).click();

/** Clicks "Update rule", and resolves with the rule's entry in the request. */
async function sent(page) {
  const [request] = await Promise.all([page.waitForRequest(/_perform/), update(page).click()]);
  await expect(toast(page, '1 rule updated')).toShow();
  return request.postDataJSON().rules[0];
}

describe('the flyout', () => {
  test('F1-F5, C1: lists each changed field in its section, as its case asks', async () => {
    const { page } = await open('every');

    await expect(page.locator('.flyout-header')).toShow(['Every case', 'Modified', '1 → 2']);
    await expect(flyout(page).getByRole('tab')).toList([
      'Updates',
      'JSON',
      'Overview',
      'Investigation guide',
    ]);
    await expect(page.locator('.section-title')).toList([
      'About',
      'Definition',
      'Schedule',
      'Setup and guide',
    ]);
    await expect(page.locator('.field-header')).toList([
      'Description No conflict Auto-accepted',
      'Severity Unresolved conflict Modified Action required',
      'Risk score Matching update Modified Auto-accepted',
      'Reference URLs No update Modified Auto-accepted',
      'Tags Auto-resolved conflict Modified Auto-accepted',
      'Max alerts per run Unresolved conflict Modified Action required',
      'Rule schedule No conflict Auto-accepted',
      'Investigation guide No conflict Auto-accepted',
    ]);
    await expect(page.locator('.field .toggle[aria-expanded=true]')).toList([
      'Severity',
      'Tags',
      'Max alerts per run',
    ]);
    await expect(input(field(page, 'severity'), 'Severity')).toHold('critical');
    await expect(side(page, 'tags', 'Final version').locator('.chip')).toList([
      'mine',
      'a',
      'theirs',
    ]);
    await expect(page.locator('.info-bar')).toShow([
      '6 fields with updates',
      '3 fields with conflicts',
      '2 fields not yet accepted',
      'actions and exceptions are kept',
    ]);
    await expect(update(page)).toBeDisabled();
    await expect(page.locator('.flyout-footer')).toShow(
      'Not yet accepted: Severity, Max alerts per run',
    );
    expect(await seriousFaults(page)).toEqual([]);

    for (const [name, final] of [
      ['description', 'Finds more.'],
      ['risk_score', '70'],
      ['references', 'example.com/mine'],
    ]) {
      await toggle(page, name);
      await expect(side(page, name, 'Final version')).toShow([final, 'Edit']);
      await expect(side(page, name, 'Final version')).toLack(['Accept', 'Merged']);
    }
    await expect(side(page, 'risk_score', 'Comparison')).toShow('No changes');
    await button(flyout(page), 'About').click();
    await expect(field(page, 'tags')).toBeGone();

    await tab(flyout(page), 'Overview').click();
    await expect(flyout(page)).toShow(['Finds more.', 'High']);
    await tab(flyout(page), 'Investigation guide').click();
    await expect(flyout(page).locator('.markdown strong')).toShow('Escalate.');
  });

  test('F7, S2: the JSON tab compares current and target, without what an update keeps', async () => {
    const { page } = await open('every', 'bump');
    await tab(flyout(page), 'JSON').click();

    const rows = flyout(page).locator('.diff-row');
    await expect(rows.filter({ hasText: 'lookback' })).toShow(
      /− "lookback": "1m", \+ "lookback": "4m"/,
    );
    expect(await seriousFaults(page)).toEqual([]);
    await button(flyout(page), /unchanged lines/)
      .first()
      .click();
    while (await button(flyout(page), /unchanged lines/).count())
      await button(flyout(page), /unchanged lines/)
        .first()
        .click();
    const keys = (await rows.locator('> :first-child').allTextContents()).flatMap(
      (line) => /^[−+]?  "(\w+)"/.exec(line)?.[1] ?? [],
    );
    expect(keys).toEqual(keys.toSorted());
    expect(keys).toEqual(expect.arrayContaining(['name', 'query', 'version']));
    expect(
      keys.filter((key) =>
        /^(?:enabled|actions|exceptions_list|id|rule_id|revision|rule_source|from|to|\w+_at|\w+_by)$/.test(
          key,
        ),
      ),
    ).toEqual([]);
  });

  test('F4, F7: a new version, author and licence are no fields, and an empty note is no change', async () => {
    const { page, api, visit } = await app.start(mine('bump'));
    await patch(api, { rule_id: 'bump', note: '' });
    await visit('rules/updates?rule=bump');

    await expect(flyout(page)).toShow(['Only the version changes', '0 fields with updates']);
    await expect(page.locator('.flyout-header')).toLack('Modified');
    await tab(flyout(page), 'JSON').click();
    await expect(changed(flyout(page)).filter({ hasText: '"version"' })).toList([
      '− "version": 1',
      '+ "version": 2',
    ]);
    await expect(changed(flyout(page)).filter({ hasText: 'note' })).toBeGone();
  });

  test('F8: with no base, a modified rule is warned of, and an unmodified one takes the target', async () => {
    const { page } = await open('baseless', 'unmarked');

    await expect(flyout(page).getByRole('note')).toShow([
      'original version',
      'only Current and Target',
      'may replace them',
    ]);
    await expect(page.locator('.field-header')).toList([
      'Tags Auto-resolved conflict May drop your tuning Auto-accepted',
      'Data source Auto-resolved conflict May drop your tuning Auto-accepted',
    ]);
    await expect(page.locator('.final-value .chip')).toList(['mine', 'theirs', 'new-*']);
    await expect(side(page, 'tags', 'Comparison').locator('option')).toList([
      'Current vs Target',
      'Current vs Final',
      'Target vs Final',
    ]);
    await expect(side(page, 'tags', 'Prefill').getByRole('button')).toList([
      'Current',
      'Target',
      'Merged',
    ]);
    await expect(page.locator('.flyout-footer')).toShow(
      'may overwrite your tuning of: Tags, Data source',
    );
    await page.keyboard.press('u');
    await expect(update(page)).toHoldFocus();

    await page.keyboard.press('j');
    await expect(page.locator('.field-header')).toList(['Severity No conflict Auto-accepted']);
    await expect(flyout(page).getByRole('note')).toLack('may replace');
    await expect(names(page)).toList(['Baseless', 'Unmarked']);
  });

  test('F9, a journey: a type change is duplicated first, and then taken whole', async () => {
    const { page, api } = await open('retyped');

    await expect(flyout(page).getByRole('alert')).toShow([
      'from Custom query to Event correlation (EQL)',
      'may act differently',
      'Your edits will be lost',
    ]);
    await expect(header(page, 'type')).toShow('Unresolved conflict');
    await expect(changed(field(page, 'type'))).toList(['− query', '+ eql']);
    await expect(page.locator('.field .toggle')).toList([
      'Tags',
      'Rule type',
      'Custom query',
      'EQL query',
    ]);
    await expect(button(flyout(page), /Edit|Accept|Save/)).toBeGone();
    expect(await seriousFaults(page)).toEqual([]);
    await button(page, 'Duplicate first').click();
    await expect(button(page, 'Duplicated')).toBeDisabled();

    expect(await sent(page)).toEqual({
      rule_id: 'retyped',
      revision: 0,
      version: 2,
      pick_version: 'TARGET',
    });
    expect((await find(api)).data).toMatchObject([
      { type: 'eql', version: 2, tags: [], exceptions_list: [LINK] },
      { type: 'query', name: 'Retyped [Duplicate]', tags: ['mine'], immutable: false },
    ]);
  });

  test('a merged query has its explanation, and marks whose each part is', async () => {
    const { page, api } = await open('merged');

    await expect(field(page, 'kql_query').locator('.field-notes')).toShow(
      'Kept your exclusion not host.name:lab',
    );
    await expect(page.locator('mark[data-side=user]')).toList(['and not host.name:lab']);
    await expect(page.locator('mark[data-side=vendor]')).toList(['or ncat']);
    await expect(page.locator('.query .tok-propertyName')).toList(['process.name', 'host.name']);
    expect(await seriousFaults(page)).toEqual([]);
    await sent(page);
    expect((await read(api, 'merged')).query).toBe(
      'process.name:(nc or socat or ncat) and not host.name:lab',
    );
  });

  test('an edited query is marked as it is typed, and its explanation no longer speaks for it', async () => {
    const { page } = await open('merged');
    await button(field(page, 'kql_query'), 'Edit').click();
    await expect(input(page, 'Custom query')).toHoldFocus();
    await page.keyboard.press('Control+a');
    await page.keyboard.type('process.name:ncat and a:1');
    await expect(page.locator('.cm-content [data-side=user]')).toList(['and a:1']);

    await prefill(page, 'kql_query', 'Target');
    await expect(field(page, 'kql_query')).toShow([
      'May drop your tuning',
      'The final version is now your own',
    ]);
    await expect(page.getByText('Saved query', { exact: true })).toBeGone();
  });

  test('nothing changes while an update is under way, and its failure is told wherever the user is', async () => {
    const { page } = await open('merged', 'plain');
    page.expectError(/status of 503/);
    const held = await hold(page, /_perform/, () => update(page).click());

    await button(field(page, 'kql_query'), 'Edit').click();
    await expect(header(page, 'kql_query')).toShow('Auto-accepted');
    await button(page, 'Next rule').click();
    await expect(page.locator('.flyout-header')).toShow('Plain');
    await held.fulfill({ status: 503, json: { message: 'Try again shortly.' } });
    await expect(toast(page, '"Merged" was not updated')).toShow('Try again shortly.');
  });

  test('a merge that leaves no index pattern, and a key that we do not know, wait for a decision', async () => {
    const { page, api } = await open('emptied', 'novel');

    await expect(header(page, 'data_source')).toShow('Action required');
    await button(field(page, 'data_source'), 'Save').click();
    await sent(page);
    await expect(header(page, 'future')).toShow('Action required');
    await button(page, 'Take Target').click();
    await update(page).click();
    await expect(page.getByText('All rules are up to date')).toShow();
    expect((await find(api)).data).toMatchObject([
      { index: ['b-*'] },
      { future: 2, severity: 'high', tags: ['mine'] },
    ]);
  });

  test('next and previous cross pages, an update moves on, and keys do all of it', async () => {
    const { page, api, visit } = await app.start(MANY.map((keys) => installed(keys)));
    await visit('rules/updates?rule=m29');
    const title = page.locator('.flyout-header');

    await expect(title).toShow(['Many 29', '20 of 22']);
    await button(page, 'Next rule').click();
    await expect(title).toShow(['Many 30', '21 of 22']);
    await page.keyboard.press('k');
    await expect(title).toShow(['Many 29', '20 of 22']);
    await page.keyboard.press('?');
    await expect(dialog(page, 'Keyboard shortcuts')).toShow(['Next rule j', 'Update the rule']);
    await page.keyboard.press('j');
    await page.keyboard.press('Escape');
    await expect(dialog(page, 'Keyboard shortcuts')).toBeGone();
    await expect(flyout(page)).toShow(['Many 29', 'Only the version changes']);

    await page.keyboard.press('u');
    await expect(title).toShow(['Many 30', '20 of 21']);
    await expect(flyout(page)).toHoldFocus();
    await update(page).click();
    await expect(flyout(page)).toShow(['Many 31', '20 of 20', 'Only the version changes']);
    await update(page).dispatchEvent('click', { detail: 2 });
    await update(page).click();
    await expect(flyout(page)).toBeGone();
    expect(
      (await find(api, { filter: 'alert.attributes.revision: 1' })).data.map(({ name }) => name),
    ).toEqual(['Many 29', 'Many 30', 'Many 31']);
  });
});

describe('a field', () => {
  test('C2-C4, S2: compares any two versions on the left, and follows the last valid value', async () => {
    const { page } = await open('every');
    const left = side(page, 'max_signals', 'Comparison');
    const pick = (pair) => input(left, 'Versions to compare').selectOption(pair);
    const editor = input(field(page, 'max_signals'), 'Max alerts per run');

    await expect(changed(left)).toList(['− 5', '+ 7']);
    await expect(left).toShow('redraws this side only');
    await editor.fill('6');
    const pairs = {
      'Current vs Final': [5, 6],
      'Target vs Final': [7, 6],
      'Base vs Current': [100, 5],
      'Base vs Target': [100, 7],
      'Base vs Final': [100, 6],
    };
    for (const [pair, [from, to]] of Object.entries(pairs)) {
      await pick(pair);
      await expect(changed(left)).toList([`− ${from}`, `+ ${to}`]);
    }
    await expect(editor).toHold('6');
    await editor.fill('0');
    await expect(field(page, 'max_signals')).toShow('Must be at least 1');
    await expect(changed(left)).toList(['− 100', '+ 6']);

    for (const name of ['description', 'rule_schedule', 'note']) await toggle(page, name);
    await expect(field(page, 'description').locator('del, ins')).toList(['netcat', 'more']);
    await expect(changed(field(page, 'tags'))).toList([
      '− "mine",',
      '− "a"',
      '+ "a",',
      '+ "theirs"',
    ]);
    await expect(field(page, 'rule_schedule').locator('.diff')).toList(['lookback − 1m + 4m']);
    await expect(side(page, 'note', 'Comparison')).toLack('Step 0.');
    await button(field(page, 'note'), '10 unchanged lines').click();
    await expect(side(page, 'note', 'Comparison')).toShow('Step 0.');
  });

  test('C5-C12, F6: is edited, prefilled, reset and saved, and only then sent', async () => {
    const { page, api } = await open('every');
    const [tags, signals] = [field(page, 'tags'), field(page, 'max_signals')];
    const chips = tags.locator('.mantine-Pill-label');

    await button(tags, 'Accept').click();
    await expect(header(page, 'tags')).toShow(/Modified Accepted$/);
    await expect(signals).toHoldFocus();
    await toggle(page, 'tags');
    await button(tags, 'Edit').click();
    await expect(header(page, 'tags')).toShow(/Editing$/);
    await expect(page.locator('.info-bar')).toShow('3 fields not yet accepted');
    for (const [version, values] of Object.entries({
      Target: ['a', 'theirs'],
      Base: ['a'],
      Merged: ['mine', 'a', 'theirs'],
      Current: ['mine', 'a'],
    })) {
      await prefill(page, 'tags', version);
      await expect(chips).toList(values);
    }
    await button(tags, 'Reset').click();
    await expect(chips).toList(['mine', 'a', 'theirs']);

    await input(tags, 'Tags').fill('half typed');
    await toggle(page, 'tags');
    await tab(flyout(page), 'JSON').click();
    await tab(flyout(page), 'Updates').click();
    await toggle(page, 'tags');
    await expect(input(tags, 'Tags')).toHold('half typed');
    await button(tags, 'Save').click();
    await expect(header(page, 'tags')).toShow('Edited Accepted');
    await expect(tags.locator('.field-sides')).toBeGone();

    await input(signals, 'Max alerts per run').fill('many');
    await expect(signals).toShow('Must be a whole number');
    await expect(button(signals, 'Save')).toBeDisabled();
    await prefill(page, 'max_signals', 'Target');
    await expect(header(page, 'max_signals')).toShow('Action required');
    await input(signals, 'Max alerts per run').press('Control+Enter');
    await expect(field(page, 'severity')).toHoldFocus();
    await button(field(page, 'severity'), 'Save').click();
    await expect(header(page, 'severity')).toShow(/Modified Accepted$/);

    await page.keyboard.press('p');
    await page.keyboard.press('e');
    await expect(input(field(page, 'description'), 'Description')).toHoldFocus();
    await expect(update(page)).toBeDisabled();
    await page.keyboard.press('Control+Enter');
    expect((await read(api, 'every')).revision).toBe(0);

    const resolved = (resolved_value) => ({ pick_version: 'RESOLVED', resolved_value });
    expect(await sent(page)).toEqual({
      rule_id: 'every',
      revision: 0,
      version: 2,
      pick_version: 'MERGED',
      fields: {
        description: resolved('Finds more.'),
        severity: resolved('critical'),
        tags: resolved(['mine', 'a', 'theirs', 'half typed']),
        max_signals: resolved(7),
      },
    });
    await expect(flyout(page)).toBeGone();
    await expect(names(page)).toBeGone();
    expect(
      await page.evaluate(
        (space) => Object.keys(sessionStorage).filter((key) => key.includes(space)),
        api.space,
      ),
    ).toEqual([]);
    expect(await read(api, 'every')).toMatchObject({
      version: 2,
      severity: 'critical',
      max_signals: 7,
      from: 'now-9m',
      references: ['https://example.com/mine'],
      author: ['Vendor'],
      enabled: true,
      actions: [ACTION],
      exceptions_list: [LINK],
    });
  });

  test('C11: an untouched editor saves the value as it is stored, white space and all', async () => {
    const { page, api } = await open('clash');
    const { query, filters } = await read(api, 'clash');

    await button(field(page, 'kql_query'), 'Save').click();
    await expect(header(page, 'kql_query')).toLack('Edited');
    await sent(page);
    expect(await read(api, 'clash')).toMatchObject({ version: 2, query, filters });
  });

  test('S1-S4, S9, a journey: a negative look-back is warned of, and kept', async () => {
    const { page, api } = await open('gappy');
    const schedule = field(page, 'rule_schedule');

    await expect(schedule.getByRole('note').filter({ hasText: 'The final schedule' })).toShow(
      '30m of every 1h between runs goes unsearched',
    );
    await expect(schedule.getByRole('note').filter({ hasText: "The vendor's schedule" })).toShow(
      'ends at now-2m, not at the time of the run',
    );
    await expect(schedule.locator('.diff-label')).toList(['interval', 'from', 'to']);
    await expect(input(schedule, 'From')).toHold('now-30m');
    await prefill(page, 'rule_schedule', 'Base');
    await expect(input(schedule, 'Additional look-back time')).toHold('1');
    await expect(input(schedule, 'From')).toBeGone();
    await button(schedule, 'Reset').click();
    expect(await seriousFaults(page)).toEqual([]);
    await button(schedule, 'Save').click();
    await toggle(page, 'rule_schedule');
    await expect(schedule.locator('.final-value')).toShow([
      'Runs every 1h 1 hour',
      'Analyzed time range from now-30m now minus 30 minutes to now',
    ]);
    await sent(page);
    expect(await read(api, 'gappy')).toMatchObject({
      version: 2,
      interval: '60m',
      from: 'now-30m',
      to: 'now',
    });
  });
});

describe('a draft', () => {
  const editor = (page) => input(field(page, 'kql_query'), 'Custom query');

  test('D1, D2, a journey: outlasts a reload in mid-edit, until it is discarded', async () => {
    const { page } = await open('every', 'plain');
    const signals = input(field(page, 'max_signals'), 'Max alerts per run');
    await input(field(page, 'severity'), 'Severity').selectOption('medium');
    await button(field(page, 'severity'), 'Save').click();
    await signals.fill('1e');

    await page.reload();
    await expect(signals).toHold('1e');
    await expect(header(page, 'severity')).toShow('Edited Accepted');
    await page.keyboard.press('Escape');
    await expect(row(page, 'Every case')).toShow('Draft');
    await expect(row(page, 'Plain')).toLack('Draft');
    await tab(page, 'Installed rules').click();
    await page.goBack();
    await button(row(page, 'Every case'), 'Review rule').click();
    await expect(signals).toHold('1e');

    await button(page, 'Discard draft').click();
    await button(dialog(page, 'Discard this draft?'), 'Discard draft').click();
    await expect(signals).toHold('5');
    await expect(header(page, 'severity')).toShow('Action required');
    await expect(row(page, 'Every case')).toLack('Draft');
  });

  test('D3: storage that is full, or holds nonsense, breaks nothing and is warned of once', async () => {
    const { page, api, visit } = await app.start(mine('clash'), { user: () => ADMIN });
    await visit('rules/updates?rule=clash');
    await editor(page).fill('bytes > 1');
    await page.evaluate(() =>
      Object.keys(sessionStorage).forEach(
        (key) => key.includes('clash') && sessionStorage.setItem(key, '{"fie'),
      ),
    );
    await page.addInitScript(() => {
      const { setItem } = Object.getOwnPropertyDescriptors(Storage.prototype);
      Storage.prototype.setItem = function (key, value) {
        if (key.includes('clash')) throw new DOMException('Full', 'QuotaExceededError');
        setItem.value.call(this, key, value);
      };
    });
    await page.reload();

    await expect(editor(page)).toHold('bytes  >  99');
    await editor(page).fill('bytes > 50');
    await button(field(page, 'kql_query'), 'Save').click();
    await expect(toast(page, 'Drafts cannot be stored')).toShow();
    await sent(page);
    expect((await read(api, 'clash')).query).toBe('bytes > 50');
  });

  test('D4: is dropped when the rule was edited elsewhere, on focus and every five minutes', async () => {
    const { page, api, visit } = await app.start(mine('clash'), { user: () => ADMIN });
    await page.addInitScript(() => {
      const { setInterval } = globalThis;
      globalThis.fiveMinutes = [];
      globalThis.setInterval = (tick, ms) => (
        ms === 300_000 && globalThis.fiveMinutes.push(tick),
        setInterval(tick, ms)
      );
    });
    await visit('rules/updates?rule=clash');
    const fiveMinutes = () => page.evaluate(() => globalThis.fiveMinutes.forEach((tick) => tick()));

    for (const [query, trigger] of [
      ['bytes > 71', refocus],
      ['bytes > 72', fiveMinutes],
    ]) {
      await editor(page).fill('bytes > 50');
      await patch(api, { rule_id: 'clash', query });
      await trigger(page);
      await expect(editor(page)).toHold(query);
      await expect(flyout(page).getByRole('alert')).toShow([
        '"Clash"',
        'edited elsewhere',
        'draft was dropped',
      ]);
      // Typing that goes on must not turn into shortcuts, such as the one that edits.
      await page.keyboard.type('?un');
      await expect(dialog(page, 'Keyboard shortcuts')).toBeGone();
    }

    await editor(page).fill('bytes > 50');
    await button(flyout(page), 'Close').click();
    await patch(api, { rule_id: 'clash', query: 'bytes > 73' });
    await refocus(page);
    await expect(toast(page, 'Your draft of "Clash" was dropped')).toShow('edited elsewhere');
    await expect(row(page, 'Clash')).toLack('Draft');
    await button(page, 'Review rule').click();
    await flyout(page).getByText('What the draft held').click();
    await expect(flyout(page).getByRole('alert')).toShow('bytes > 50');
  });

  test('D5, a journey: a stale revision writes nothing, and the flyout stays', async () => {
    const { page, api } = await open('clash');
    await editor(page).fill('bytes > 50');
    await button(field(page, 'kql_query'), 'Save').click();
    await page.route(
      /_perform/,
      async (route) => {
        await patch(api, { rule_id: 'clash', tags: ['theirs'] });
        await route.continue();
      },
      { times: 1 },
    );

    await update(page).click();
    await expect(flyout(page).getByRole('alert')).toShow([
      'edited elsewhere',
      'Nothing was written',
    ]);
    await expect(header(page, 'kql_query')).toShow('Action required');
    await flyout(page).getByText('What the draft held').click();
    await expect(flyout(page).getByRole('alert')).toShow('bytes > 50');
    expect(await read(api, 'clash')).toMatchObject({ version: 1, revision: 1 });
  });

  test("D5: the app's own exception and switch do not outdate it", async () => {
    const { page, api, visit } = await open('clash');
    const { id } = await read(api, 'clash');
    await editor(page).fill('bytes > 50');
    await button(field(page, 'kql_query'), 'Save').click();

    await visit(`rules/id/${id}/edit`);
    await input(page, 'Exceptions').fill(JSON.stringify([LINK]));
    await button(page, 'Save').click();
    await ok(bulk(api, { action: 'enable', ids: [id] }));
    await link(page, 'Rules').first().click();
    await tab(page, /Rule updates/).click();
    await button(page, 'Review rule').click();
    await sent(page);
    expect(await read(api, 'clash')).toMatchObject({
      version: 2,
      query: 'bytes > 50',
      exceptions_list: [LINK],
      enabled: true,
    });
  });

  test('F6: outlasts a server that does not answer, and a sign-in that has ended', async () => {
    const { page, api, visit } = await app.start(mine('clash'), { user: () => ADMIN });
    page.expectError(/ERR_CONNECTION_REFUSED|status of 401/);
    await visit('rules/updates?rule=clash');
    await editor(page).fill('bytes > 50');
    await button(field(page, 'kql_query'), 'Save').click();

    await page.route(/_perform/, (route) => route.abort('connectionrefused'), { times: 1 });
    await update(page).click();
    await expect(flyout(page).getByRole('alert')).toShow([
      'not updated',
      'Check that it is running',
    ]);
    await expect(update(page)).toHoldFocus();
    await page.context().clearCookies();
    await update(page).click();
    const signIn = dialog(page, 'Your sign-in has ended');
    await input(signIn, 'Password').fill(ADMIN.password);
    await page.keyboard.press('Enter');
    await expect(signIn).toBeGone();
    await sent(page);
    expect((await read(api, 'clash')).query).toBe('bytes > 50');
  });

  // Last, since every space gets the package.
  test('D4, D5: a newer vendor version drops it, and the older one is not written', async () => {
    const { page, api } = await open('clash');
    await button(field(page, 'kql_query'), 'Save').click();
    await ok(
      api.upload(
        packageZip('3.0.0', [rule({ rule_id: 'clash', version: 3, query: 'bytes > 30' })]),
      ),
    );

    await update(page).click();
    await expect(flyout(page).getByRole('alert')).toShow([
      '"Clash"',
      'newer version',
      'draft was dropped',
    ]);
    await expect(page.locator('.flyout-header')).toShow('1 → 3');
    expect((await read(api, 'clash')).version).toBe(1);
  });
});
