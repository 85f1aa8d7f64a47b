// One rule: its details, history and revert, and every editor on Edit rule.
import { describe, expect, test } from 'vitest';
import { ACTION, contentOf, LINK, patch, read, without } from '../support/api.js';
import { attack, rule } from '../support/rules.js';
import {
  button,
  byRole,
  choose,
  dialog,
  field,
  flyout,
  input,
  link,
  names,
  seriousFaults,
  sharedApp,
  tab,
  toast,
} from '../support/web.js';
import { mine, PACKAGES } from './cases.js';

const app = sharedApp(PACKAGES);

async function open(flat, path = '') {
  const started = await app.start([flat]);
  const stored = await read(started.api, flat.rule_id);
  await started.visit(`rules/id/${stored.id}${path}`);
  return { ...started, stored, reread: () => read(started.api, flat.rule_id) };
}

const badge = (page) =>
  page.locator('h1').locator('xpath=../..').getByText('Modified', { exact: true });
const marked = (page) => page.locator('dt').filter({ hasText: 'Modified' });
const valueOf = (page, label) =>
  page.locator('.rule-fields > dt').filter({ hasText: label }).locator('+ dd');

async function save(page) {
  await button(page, 'Save').click();
  await expect(tab(page, 'History')).toShow();
}

describe('the details page', () => {
  test('M1, M2, N2: shows the rule and what is modified, and its update can be reviewed there', async () => {
    const { page, reread } = await open({
      ...mine('tuned')[0],
      actions: [ACTION],
      exceptions_list: [LINK],
    });

    await expect(page.locator('.panel h2')).toList([
      'About',
      'Definition',
      'Schedule',
      'Actions and exceptions',
    ]);
    await expect(byRole('region', page, 'Actions and exceptions')).toShow([
      'slack connector chat',
      'detection list allowed',
    ]);
    await expect(marked(page)).toList(['Max alerts per run Modified']);
    expect(await seriousFaults(page)).toEqual([]);
    for (const opener of [badge(page), button(marked(page), 'Modified')]) {
      await opener.click();
      await expect(flyout(page).getByRole('region')).toList([
        'Max alerts per run Base Current − 100 + 5',
      ]);
      await expect(button(flyout(page), 'Revert')).toBeGone();
      await button(flyout(page), 'Close').click();
    }

    await link(page, 'Review update').click();
    await expect(button(page, 'Next rule')).toBeGone();
    await button(flyout(page), 'Update rule').click();
    await expect(valueOf(page, 'Custom query')).toShow('process.name:ncat');
    await expect(page.locator('.flyout, .callout')).toBeGone();
    expect(await reread()).toMatchObject({ version: 2, max_signals: 5 });
  });

  test('G4, N4: markup stays text, a script is no link, and a custom rule has no update or revert', async () => {
    const markup = '<img src=x onerror=alert(1)><b>bold</b>';
    const note = `${markup}\n\n[click](javascript:alert(1)) [fine](https://example.com/) ![chart](https://example.com/a.png)`;
    const tactic = { id: markup, name: markup, reference: 'javascript:alert(1)' };
    const { page } = await open(
      rule({
        name: markup,
        description: markup,
        tags: [markup],
        query: markup,
        note,
        references: ['javascript:alert(1)'],
        threat: [{ framework: 'x', tactic }],
      }),
    );

    await expect(page.locator('h1')).toShow(markup);
    await expect(page.locator('.markdown')).toShow(markup);
    for (const label of ['Description', 'Tags', 'Custom query', 'MITRE'])
      await expect(valueOf(page, label)).toShow(markup);
    await expect(valueOf(page, 'Reference URLs')).toShow('javascript:alert(1)');
    await expect(page.locator('.rule-fields a')).toList(['fine', 'Image: chart']);
    await expect(page.locator('main :is(img, b), .callout')).toBeGone();
    await expect(button(page, /Revert/)).toBeGone();

    await choose(page, `Actions for ${markup}`, 'Delete');
    await button(page, 'Delete 1 rule').click();
    await expect(page.getByText('This space has no rules yet')).toShow();
    await expect(names(page)).toBeGone();
  });

  test('S1, S8: a schedule is shown in its simple form if it has one', async () => {
    const { page, api } = await open(rule());
    const schedules = [
      ['5m', 'now-360s', 'now', 'Runs every 5m 5 minutes Additional look-back time 1m 1 minute'],
      ['60s', 'now-2h', 'now', 'Runs every 1m 1 minute Additional look-back time 119m 119 minutes'],
      ['1h', 'now-60m', 'now', 'Runs every 1h 1 hour Additional look-back time 0s 0 seconds'],
      [
        '10m',
        'now-900s',
        'now-2m',
        'Analyzed time range from now-15m now minus 15 minutes to now-2m now minus 2 minutes',
      ],
    ];
    for (const [interval, from, to, shown] of schedules) {
      await patch(api, { interval, from, to });
      await page.evaluate(() => dispatchEvent(new Event('focus')));
      await expect(valueOf(page, 'Rule schedule')).toShow(shown);
    }
  });

  test('M6, M7: a revert restores the base, but not over a change that the user has not seen', async () => {
    const { page, api, reread } = await open(mine('every')[0]);
    page.expectError(/status of 500/);
    await button(page, 'Revert to vendor version').click();
    await expect(flyout(page).locator('h3')).toList([
      'Severity',
      'Risk score',
      'Reference URLs',
      'Tags',
      'Max alerts per run',
    ]);
    expect(await seriousFaults(page)).toEqual([]);

    await patch(api, { rule_id: 'every', description: 'Edited meanwhile.' });
    await button(flyout(page), 'Revert').click();
    await expect(flyout(page)).toShow([
      'was not reverted',
      'edited elsewhere',
      '+ Edited meanwhile.',
    ]);
    expect((await reread()).severity).toBe('critical');

    await button(flyout(page), 'Revert').click();
    await expect(flyout(page)).toBeGone();
    await expect(button(page, /Modified|Revert/)).toBeGone();
    expect(await reread()).toMatchObject({
      version: 1,
      severity: 'low',
      enabled: true,
      actions: [ACTION],
      exceptions_list: [LINK],
    });
  });

  test('M7: a base that has vanished stops a revert', async () => {
    const { page, reread } = await open(mine('tuned')[0], '?flyout=revert');
    await expect(flyout(page)).toShow('Max alerts per run');
    // Our catalog never loses a version, so these are Kibana's answers.
    page.expectError(/status of (?:404|500)/);
    const errors = [
      {
        message: 'Cannot find base_version for rule id: 1',
        status_code: 404,
        rules: [{ id: '1' }],
      },
    ];
    await page.route(/revert$/, (route) =>
      route.fulfill({
        status: 500,
        json: { attributes: { errors, results: { skipped: [] }, summary: { succeeded: 0 } } },
      }),
    );
    await page.route(/base_version/, (route) =>
      route.fulfill({ status: 404, json: { message: 'Cannot find rule base_version' } }),
    );

    await button(flyout(page), 'Revert').click();
    await expect(flyout(page)).toShow(['was not reverted', 'original version is in no package']);
    await expect(button(flyout(page), 'Revert')).toBeDisabled();
    expect((await reread()).max_signals).toBe(5);
  });

  test('the history shows each write as a diff, and restores one', async () => {
    const { page, api, visit } = await app.start(mine('plain'));
    await patch(
      api,
      { rule_id: 'plain', query: 'user.name:root' },
      { 'rulegraft-reason': 'Ticket 7' },
    );
    const { id } = await patch(api, { rule_id: 'plain', risk_score: 80 });
    await visit(`rules/id/${id}`);
    await tab(page, 'History').click();
    const items = byRole('list', page, 'History').getByRole('listitem');

    await expect(items.first()).toShow(/^Edited Revision 2 Version 1 Risk score by admin/);
    await button(items.nth(1), 'Edited').click();
    await expect(items.nth(1)).toShow(['Ticket 7', '− process.name:nc + user.name:root']);
    expect(await seriousFaults(page)).toEqual([]);
    await button(items.nth(1), 'Restore').click();
    const box = dialog(page, 'Restore revision 1?');
    await expect(box.getByRole('region')).toList(['Risk score Now Restored − 80 + 10']);

    page.expectError(/status of 409/);
    await patch(api, { rule_id: 'plain', risk_score: 81 });
    await button(box, 'Restore').click();
    await expect(box).toShow(['nothing was written', '− 81']);
    await button(box, 'Restore').click();
    await expect(items.first()).toShow('Restored Revision 4');
    expect(await read(api, 'plain')).toMatchObject({ query: 'user.name:root', risk_score: 10 });
  });
});

describe('Edit rule', () => {
  const edit = (page) => link(page, 'Edit rule').click();

  test('M1, N3: locks what is the vendor’s, advises updating first, and asks before leaving', async () => {
    const { page } = await open(mine('plain')[0], '/edit');

    await expect(page.locator('.edit-field > :first-child').filter({ hasText: 'Locked' })).toList([
      'Author Locked',
      'License Locked',
      'Rule type Locked',
    ]);
    await expect(page.getByRole('note')).toShow('Update before you edit');
    await input(page, 'Name').fill('Typed');
    const asked = new Promise((resolve) =>
      page.once('dialog', (prompt) => resolve(prompt.accept().then(() => prompt.type()))),
    );
    await page.reload();
    expect(await asked).toBe('beforeunload');
    await expect(input(page, 'Name')).toHold('Typed');

    await link(page, 'Review update').click();
    await button(page, 'Keep editing').click();
    await expect(input(page, 'Name')).toHold('Typed');
    await link(page, 'Review update').click();
    await button(page, 'Discard and leave').click();
    await expect(page.locator('.flyout-header')).toShow(['Plain', '1 → 2']);
  });

  test('M1: saving over a newer revision is refused, and the typing can go on top of it', async () => {
    const { page, api, reread } = await open(mine('plain')[0], '/edit');
    page.expectError(/status of 409/);
    await input(page, 'Name').fill('Typed');
    await patch(api, { rule_id: 'plain', risk_score: 66, enabled: true });

    await button(page, 'Save').click();
    await expect(page.getByRole('alert')).toShow(['newer revision', 'They changed Risk score']);
    await expect(input(page, 'Name')).toHold('Typed');
    expect((await reread()).name).toBe('Plain');
    await button(page, 'Put my changes on the newer revision').click();
    await save(page);
    expect(await reread()).toMatchObject({ name: 'Typed', risk_score: 66, enabled: true });
  });

  test('M3, S8, E19: only a real edit marks a rule, and editing back clears the mark', async () => {
    const { page, reread } = await open(
      { ...PACKAGES['2.0.0'].find(({ rule_id }) => rule_id === 'merged'), from: 'now-360s' },
      '/edit',
    );
    await expect(input(page, 'Name')).toHold('Merged');
    await expect(page.getByRole('note')).toBeGone();

    await button(page, 'Remove unix').click();
    await input(page, 'Tags').fill('unix');
    await input(page, 'Additional look-back time').fill('60');
    await input(page, 'Unit of additional look-back time').selectOption('s');
    await input(page, 'Actions').fill('[{"id": "chat"}]');
    await expect(field(page, 'actions')).toShow('[0].action_type_id is missing');
    await input(page, 'Actions').fill(JSON.stringify([ACTION]));
    await input(page, 'Exceptions').fill(JSON.stringify([LINK]));
    await save(page);
    await byRole('switch', page, 'Enabled').press('Space');
    await expect(toast(page, '1 rule enabled')).toShow();
    expect(await reread()).toMatchObject({
      tags: ['shell', 'unix'],
      from: 'now-360s',
      actions: [ACTION],
      exceptions_list: [LINK],
      rule_source: { is_customized: false },
    });

    for (const [score, fields] of [
      ['41', ['Risk score Modified']],
      ['40', []],
    ]) {
      await edit(page);
      await input(page, 'Risk score').fill(score);
      await save(page);
      await expect(marked(page)).toList(fields);
      expect(await badge(page).count()).toBe(fields.length);
    }
  });

  test('M4, M6: with no base an edit marks the rule for good, and there is no revert', async () => {
    const { page, reread } = await open(mine('unmarked')[0], '/edit');
    await save(page);
    expect((await reread()).rule_source.is_customized).toBe(false);

    for (const score of ['22', '21']) {
      await edit(page);
      await input(page, 'Risk score').fill(score);
      await save(page);
      await expect(badge(page)).toShow();
    }
    await expect(marked(page)).toBeGone();
    await badge(page).hover();
    await expect(page.getByRole('tooltip')).toShow(['fields are not marked', 'in no package']);
    await expect(button(page, 'Revert to vendor version')).toBeDisabled();
  });
});

describe('the editors', () => {
  /**
   * Each step is in one field: `[field, label, text, error?]` types or chooses, `[field, label]`
   * clicks. An error must show in the field, and block Save.
   */
  async function editing(flat, steps) {
    const { page, stored, reread } = await open(flat, '/edit');
    for (const [name, label, text, error] of steps) {
      const scope = field(page, name);
      if (text === undefined)
        await button(scope, label)
          .or(byRole('switch', scope, label))
          .or(scope.getByRole('radiogroup').getByText(label, { exact: true }))
          .last()
          .click();
      else if (text.choose) await input(scope, label).last().selectOption(text.choose);
      else await input(scope, label).last().fill(text);
      if (text?.endsWith?.(' ')) await page.keyboard.press('Enter');
      if (!error) continue;
      await expect(scope.locator('.mantine-InputWrapper-error').first()).toShow(error);
      await expect(page.locator('.save-bar button')).toBeDisabled();
    }
    const saved = async () => (await save(page), contentOf(await reread()));
    return { page, before: contentOf(stored), saved };
  }

  test('E1-E6, E10-E13, E18: the fields of every rule', async () => {
    const odd = { ...attack('TA99', ['T9999']), framework: 'Ours' };
    const mapping = { field: 'score', operator: 'equals', value: '', risk_score: 7 };
    const keys = {
      threat: [odd],
      risk_score_mapping: [mapping],
      references: ['see the wiki'],
      license: 'MIT',
      required_fields: [{ name: 'host.id', type: 'keyword', ecs: true }],
    };
    const { page, before, saved } = await editing(rule(keys), [
      ['name', 'Name', '  ', 'Must not be blank'],
      ['name', 'Name', 'New'],
      ['description', 'Description', '', 'Must not be blank'],
      ['description', 'Description', 'Two\nlines'],
      ['severity', 'Severity', { choose: 'critical' }],
      ['risk_score', 'Risk score', '101', 'Must be at most 100'],
      ['risk_score', 'Risk score', '0'],
      ['max_signals', 'Max alerts per run', '1.5', 'Must be a whole number'],
      ['max_signals', 'Max alerts per run', '1'],
      ['tags', 'Tags', 'a, b '],
      ['tags', 'Tags', ' a, b '],
      ['tags', 'Tags', ' '],
      ['investigation_fields', 'Custom highlighted fields', 'user.id'],
      ['references', 'Add reference'],
      ['references', 'URL', 'javascript:alert(1)', 'Must be a URL'],
      ['references', 'URL', 'https://example.com/'],
      ['false_positives', 'Add example'],
      ['false_positives', 'Example', 'Backups'],
      ['threat', 'Add sub-technique'],
      ['threat', 'Sub-technique id', 'T9999.001', 'Must not be blank'],
      ['threat', 'Name', 'Sub'],
      ['severity_mapping', 'Add override'],
      ['severity_mapping', 'Source field', 'level'],
      ['severity_mapping', 'Severity', { choose: 'high' }],
      ['risk_score_mapping', 'Source field', 'risk'],
      ['required_fields', 'Field name', 'our.field'],
      ['related_integrations', 'Add integration'],
      ['related_integrations', 'Package', 'aws', 'Must not be blank'],
      ['related_integrations', 'Version range', '^2.0.0'],
      ['building_block', 'Mark its alerts as building blocks'],
      ['rule_name_override', 'Rule name override', 'message'],
      ['timestamp_override', 'Timestamp override', 'event.ingested'],
      ['timestamp_override', 'Do not fall back to @timestamp'],
      ['timeline_template', 'Timeline id', 't1', 'Must not be empty'],
      ['timeline_template', 'Timeline title', 'Ours'],
      ['license', 'License', ''],
      ['setup', 'Setup guide', 'Install it.'],
      ['note', 'Investigation guide', '**Look**'],
      ['note', 'Preview'],
    ]);
    await expect(field(page, 'note').locator('strong')).toShow('Look');
    expect(await seriousFaults(page)).toEqual([]);

    expect(await saved()).toEqual({
      ...without(before, 'license'),
      name: 'New',
      description: 'Two\nlines',
      severity: 'critical',
      risk_score: 0,
      max_signals: 1,
      tags: ['a, b'],
      investigation_fields: { field_names: ['user.id'] },
      references: ['see the wiki', 'https://example.com/'],
      false_positives: ['Backups'],
      threat: [
        {
          ...odd,
          technique: [
            {
              ...odd.technique[0],
              subtechnique: [{ id: 'T9999.001', name: 'Sub', reference: '' }],
            },
          ],
        },
      ],
      severity_mapping: [{ field: 'level', operator: 'equals', value: '', severity: 'high' }],
      risk_score_mapping: [{ ...mapping, field: 'risk' }],
      required_fields: [{ name: 'our.field', type: 'keyword', ecs: false }],
      related_integrations: [{ package: 'aws', version: '^2.0.0' }],
      building_block_type: 'default',
      rule_name_override: 'message',
      timestamp_override: 'event.ingested',
      timestamp_override_fallback_disabled: true,
      timeline_id: 't1',
      timeline_title: 'Ours',
      setup: 'Install it.',
      note: '**Look**',
    });
  });

  test('E7, E8, E18: optional values are cleared, and a query becomes a saved one', async () => {
    const optional = {
      building_block_type: 'default',
      rule_name_override: 'a',
      timestamp_override: 'b',
      timeline_id: 'c',
      timeline_title: 'd',
      investigation_fields: { field_names: ['e'] },
      alert_suppression: { group_by: ['f'] },
    };
    const { before, saved } = await editing(rule(optional), [
      ['building_block', 'Mark its alerts as building blocks'],
      ['rule_name_override', 'Rule name override', ''],
      ['timestamp_override', 'Timestamp override', ''],
      ['timeline_template', 'Timeline id', ''],
      ['timeline_template', 'Timeline title', ''],
      ['investigation_fields', 'Remove e'],
      ['alert_suppression', 'Suppress alerts'],
      ['data_source', 'Data view'],
      ['data_source', 'Data view id', '', 'Must not be blank'],
      ['data_source', 'Data view id', 'view'],
      ['kql_query', 'Saved query'],
      ['kql_query', 'Saved query id', 'ours'],
    ]);
    expect(await saved()).toEqual({
      ...without(before, ...Object.keys(optional), 'index'),
      data_view_id: 'view',
      type: 'saved_query',
      saved_id: 'ours',
    });
  });

  test('E1, E5, E8, E15, E16: an indicator match', async () => {
    const filters = [
      { $state: { store: 'appState' }, meta: { index: 'view' }, query: { match_all: {} } },
    ];
    const { before, saved } = await editing(rule({ type: 'threat_match', filters }), [
      ['kql_query', 'Lucene'],
      ['kql_query', 'Custom query', 'a:1 AND b:2'],
      ['threat_query', 'Filters', '[{', 'Is not valid JSON'],
      ['threat_query', 'Filters', '{}', 'Must be a JSON array'],
      ['threat_query', 'Filters', '[{"query": {}}]'],
      ['threat_index', 'Remove intel-*'],
      ['threat_index', 'Indicator index patterns', '', 'Must have at least 1 item'],
      ['threat_index', 'Indicator index patterns', 'ti-*'],
      ['threat_indicator_path', 'Indicator prefix override', 'ti'],
      ['threat_mapping', 'Add AND row'],
      ['threat_mapping', 'Field', 'a', 'Must not be blank'],
      ['threat_mapping', 'Indicator field', 'b'],
      ['threat_mapping', 'Add OR group'],
      ['threat_mapping', 'Field', 'c'],
      ['threat_mapping', 'Indicator field', 'd'],
      ['alert_suppression', 'Suppress alerts'],
      ['alert_suppression', 'Suppress alerts by', '', 'Must have at least 1 item'],
      ['alert_suppression', 'Suppress alerts by', 'host.id'],
      ['alert_suppression', 'For a duration'],
      ['alert_suppression', 'Unit of duration', { choose: 'h' }],
      ['alert_suppression', 'If a field is missing', { choose: 'doNotSuppress' }],
    ]);
    const entry = (name, value) => ({ field: name, type: 'mapping', value });
    expect(await saved()).toEqual({
      ...before,
      language: 'lucene',
      query: 'a:1 AND b:2',
      threat_filters: [{ query: {} }],
      threat_index: ['ti-*'],
      threat_indicator_path: 'ti',
      threat_mapping: [
        { entries: [entry('source.ip', 'threat.ip'), entry('a', 'b')] },
        { entries: [entry('c', 'd')] },
      ],
      alert_suppression: {
        group_by: ['host.id'],
        duration: { value: 5, unit: 'h' },
        missing_fields_strategy: 'doNotSuppress',
      },
    });
  });

  test('E14, E16, S5, S7: a threshold rule, and a simple schedule', async () => {
    const { page, before, saved } = await editing(
      rule({ type: 'threshold', interval: '1d', from: 'now-2d' }),
      [
        ['threshold', 'Threshold value', '0', 'Must be at least 1'],
        ['threshold', 'Threshold value', '9'],
        ['threshold', 'Add cardinality'],
        ['threshold', 'Cardinality field', 'host.id', 'Must not group by its cardinality field'],
        ['threshold', 'Remove host.id'],
        ['alert_suppression', 'Suppress alerts'],
        ['alert_suppression', 'Duration', '0'],
      ],
    );
    await expect(input(page, 'Suppress alerts by')).toBeGone();
    const [every, lookback] = [input(page, 'Runs every'), input(page, 'Additional look-back time')];
    await expect(every).toHold('24');
    for (const [typed, held] of [
      ['0', '1'],
      ['x', '1'],
      ['9'.repeat(20), String(Number.MAX_SAFE_INTEGER)],
      ['5', '5'],
    ]) {
      await every.fill(typed);
      await every.blur();
      await expect(every).toHold(held);
    }
    await lookback.fill('');
    await lookback.pressSequentially('-15');
    await expect(field(page, 'rule_schedule')).toShow('counts as 0');
    await lookback.blur();
    await expect(lookback).toHold('0');
    await lookback.fill('6');
    for (const unit of await field(page, 'rule_schedule').getByRole('combobox').all())
      await unit.selectOption('m');

    expect(await saved()).toEqual({
      ...before,
      threshold: { field: [], value: 9, cardinality: [{ field: 'host.id', value: 1 }] },
      alert_suppression: { duration: { value: 1, unit: 'm' } },
      interval: '5m',
      from: 'now-11m',
    });
  });

  test('E9, S5, S6: an EQL query with a doubt, and a full schedule', async () => {
    const { page, before, saved } = await editing(
      rule({ type: 'eql', interval: '60m', from: 'now-30m' }),
      [
        ['eql_query', 'EQL query', '', 'Must not be blank'],
        ['eql_query', 'EQL query', 'process where a == == 1'],
        ['eql_query', 'Tiebreaker field', 'event.sequence'],
        ['rule_schedule', 'To', 'later', 'Must be date math, such as now, now-3h or now+2m'],
        ['rule_schedule', 'To', 'now-120s'],
      ],
    );
    await expect(field(page, 'eql_query')).toShow('This may not be valid EQL. Line 1, column 20');
    await expect(page.locator('.cm-lintRange-warning')).toList(['=']);
    await expect(page.locator('.cm-content .tok-keyword')).toList(['where']);
    expect(await saved()).toEqual({
      ...before,
      query: 'process where a == == 1',
      tiebreaker_field: 'event.sequence',
      interval: '60m',
      to: 'now-120s',
    });
  });

  test.each([
    [
      'E9, S9',
      { type: 'esql', interval: '60m', from: 'now-1800s' },
      [
        ['esql_query', 'ES|QL query', '', 'Must not be blank'],
        ['esql_query', 'ES|QL query', 'FROM a | LIMIT 1'],
      ],
      { query: 'FROM a | LIMIT 1' },
    ],
    [
      'E2, E8',
      {
        type: 'saved_query',
        query: 'kept:1',
        language: 'lucene',
        filters: [{ query: {} }],
        note: 'a\r\nb',
      },
      [
        ['kql_query', 'Saved query id', '  ', 'Must not be blank'],
        ['kql_query', 'Own query'],
        ['note', 'Investigation guide', 'a\nb\nc'],
      ],
      { type: 'query', saved_id: undefined, note: 'a\r\nb\r\nc' },
    ],
    [
      'E5, E17',
      { type: 'new_terms', new_terms_fields: ['a', 'b', 'c'] },
      [
        ['new_terms_fields', 'New terms fields', 'd ', 'Must have at most 3 items'],
        ['new_terms_fields', 'Remove a'],
        ['history_window_start', 'History window size', '-3', 'Must be above 0'],
        ['history_window_start', 'History window size', '14'],
      ],
      { new_terms_fields: ['b', 'c', 'd'], history_window_start: 'now-14d' },
    ],
    [
      'E4, E5',
      { type: 'machine_learning' },
      [
        ['anomaly_threshold', 'Anomaly score threshold', '101', 'Must be at most 100'],
        ['anomaly_threshold', 'Anomaly score threshold', '75'],
        ['machine_learning_job_id', 'Remove rare_process'],
        ['machine_learning_job_id', 'Machine learning jobs', '', 'Must have at least 1 item'],
        ['machine_learning_job_id', 'Machine learning jobs', 'ours'],
      ],
      { anomaly_threshold: 75, machine_learning_job_id: ['ours'] },
    ],
  ])('%s: %j', async (_, keys, steps, changes) => {
    const { before, saved } = await editing(rule(keys), steps);
    expect(await saved()).toEqual({ ...before, ...changes });
  });
});
