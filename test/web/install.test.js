// A whole installation: first runs, signing in, roles, and what a browser is sent.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LINK, read } from '../support/api.js';
import { ndjson, ROOT, scratch } from '../support/files.js';
import { rule } from '../support/rules.js';
import { ADMIN, cleanEnv, ok, OWN, until } from '../support/serve.js';
import { newStore, newUser, packageZip, startServer } from '../support/server.js';
import {
  button,
  byRole,
  choose,
  dialog,
  downloaded,
  drop,
  field,
  flyout,
  input,
  link,
  names,
  row,
  seriousFaults,
  sharedApp,
  tab,
  toast,
} from '../support/web.js';
import { mine, PACKAGES } from './cases.js';

const app = sharedApp(PACKAGES);
const [OLD, NEW] = Object.entries(PACKAGES).map(([version, rules]) => packageZip(version, rules));

async function emptyInstall() {
  const store = await newStore('sqlite');
  const server = await startServer(store);
  const page = await app.browsing.newPage(await app.browsing.session(server.url));
  await page.goto('/');
  return { store, server, api: server.api, page };
}

describe('a journey', () => {
  test('install, tune, load a newer package, resolve the query across a restart, update', async () => {
    const { store, server, page } = await emptyInstall();
    await drop(page, 'Drop a package', 'old.zip', OLD);
    await link(page, "Or start from the vendor's rules").click();
    await button(row(page, 'Clash'), 'Install').click();
    await expect(row(page, 'Clash')).toBeGone();
    await link(page.getByRole('navigation'), 'Rules').click();
    await choose(page, 'Actions for Clash', 'Edit');
    await input(page, 'Custom query').fill('bytes > 99');
    await button(page, 'Save').click();
    await expect(button(page, 'Revert to vendor version')).toShow();

    await link(page, 'Import and export').click();
    await drop(page, 'Drop a package', 'new.zip', NEW);
    await link(page, 'Review 1 update').click();
    await button(page, 'Review rule').click();
    await expect(field(page, 'kql_query')).toShow(['Unresolved conflict', 'bytes > 20']);
    await input(page, 'Custom query').fill('bytes > 50');
    await button(field(page, 'kql_query'), 'Save').click();

    page.expectError(/ERR_CONNECTION_REFUSED/);
    await server.stop();
    await button(flyout(page), 'Update rule').click();
    await expect(flyout(page).getByRole('alert')).toShow('Check that it is running');
    const { api } = await startServer(store, [], { port: ['--port', new URL(server.url).port] });
    await button(flyout(page), 'Update rule').click();
    await expect(page.getByText('All rules are up to date')).toShow();
    expect(await read(api, 'clash')).toMatchObject({ version: 2, query: 'bytes > 50' });
  });

  test('a first run with a missing base: "Update all" overwrites no tuning, and it ends in a download', async () => {
    const { api, page } = await emptyInstall();
    const exported = ndjson([
      ...mine('merged', 'tuned'),
      { ...mine('unmarked')[0], exceptions_list: [LINK] },
      { ...LINK, name: 'Allowed' },
    ]);
    await expect(page.locator('h1')).toShow('Get started');
    await expect(page.getByText('Drop a rule export')).toBeGone();
    await drop(page, 'Drop a package', 'rules.ndjson', exported);
    await expect(page.getByRole('alert')).toShow('rules.ndjson: This is no zip');
    await drop(page, 'Drop a package', 'new.zip', NEW);
    await drop(page, 'Drop a rule export', 'new.zip', NEW);
    await expect(page.getByRole('alert')).toShow('new.zip: This is a zip');
    await drop(page, 'Drop a rule export', 'rules.ndjson.gz', gzipSync(exported));
    await expect(byRole('region', page, 'Update them')).toShow([
      '2 tuned rules lack their base',
      'Add an older package',
    ]);
    expect(await seriousFaults(page)).toEqual([]);

    await link(page, 'Review 3 updates').click();
    await button(page, 'Update all').click();
    await expect(dialog(page, 'Update rules')).toShow([
      'Merged: Custom query',
      'Tuned: Custom query and Max alerts per run',
    ]);
    await expect(button(page, 'Update 1 without conflicts')).toHoldFocus();
    await page.keyboard.press('Enter');
    await expect(names(page)).toList(['Merged', 'Tuned']);
    expect(await read(api, 'merged')).toMatchObject({ version: 1, query: mine('merged')[0].query });

    await link(page, 'Add an older package').click();
    await drop(page, 'Drop an older package', 'old.zip', OLD);
    await expect(page.getByText('lack their base')).toBeGone();
    await link(page, 'Review 2 updates').click();
    await button(page, 'Update all').click();
    await button(page, /^Update 2 .*lossless/).click();
    await link(page, 'Download the rules for Kibana').click();
    expect(await downloaded(page, () => button(page, 'Download the rules').click())).toMatchObject([
      { version: 2, query: 'process.name:(nc or socat or ncat) and not host.name:lab' },
      { version: 2, query: 'process.name:ncat', max_signals: 5 },
      { version: 2, severity: 'high' },
      { list_id: 'allowed' },
      { exported_count: 4 },
    ]);
  });

  test('npm start prints one link, which opens the sample signed in, within the budget for scripts', async () => {
    const args = [join(ROOT, 'scripts/start.js'), '--port', '0', '--data', scratch()];
    const child = spawn(process.execPath, args, { env: cleanEnv() });
    onTestFinished(() => child.kill());
    let output = '';
    child.stdout.on('data', (text) => (output += text));
    await until(() => output.includes('Ctrl-C'));
    const [url, ...others] = output.match(/http\S+/g);
    expect(others).toEqual([]);

    const page = await app.browsing.newPage(await app.browsing.session(url, null));
    await page.goto(url);
    await expect(tab(page, /Rule updates/)).toShow('19');
    await expect(names(page).first()).toShow();
    const loaded = await page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name, encodedBodySize }) => ({ name, encodedBodySize })),
    );
    const scripts = loaded.filter(({ name }) => name.endsWith('.js'));
    expect(new Set(loaded.map(({ name }) => new URL(name).origin))).toEqual(
      new Set([new URL(url).origin]),
    );
    expect(scripts.map(({ name }) => name).join()).not.toMatch(/code-mirror|editor/);
    expect(scripts.reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)).toSatisfy(
      (bytes) => bytes > 50_000 && bytes < 350_000,
    );

    await button(page, 'Set a password').click();
    await input(page, 'New password').fill('a first password');
    await page.keyboard.press('Enter');
    await expect(button(page, 'Set a password')).toBeGone();
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([0, null]);
  });
});

test('a download above what Kibana imports at once comes in parts that fit', async () => {
  const rules = [1, 2, 3].map((n) => rule({ rule_id: `big${n}`, note: 'x'.repeat(3.5 * 2 ** 20) }));
  const { page, visit } = await app.start(rules);
  await visit('files');
  await button(page, 'Download the rules').click();

  await expect(button(page, /^Part/)).toList(['Part 1 (7.0 MiB)', 'Part 2 (3.5 MiB)']);
  const part = await downloaded(page, () => button(page, /^Part 2/).click());
  expect(part.map(({ rule_id, exported_count }) => rule_id ?? exported_count)).toEqual(['big3', 1]);
});

test('a page has a strict policy, and only built files are served', async () => {
  const { api } = app.shared.server;
  const [first, second] = [await api.get('/app/rules'), await api.get('/app/rules')];
  const policy = first.headers.get('content-security-policy');
  const [, nonce] = /'nonce-([^']+)'/.exec(policy);

  expect(policy).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self' 'nonce-/);
  expect(policy).not.toMatch(/unsafe|http|\*/);
  expect([first.text.includes(nonce), second.text.includes(nonce)]).toEqual([true, false]);
  expect((await api.get('/assets/licences.txt')).text).toContain('@mantine/core');
  for (const name of ['missing.js', '..%2Findex.html', '..%2F..%2Fcli.js', '%00.js'])
    expect((await api.get(`/assets/${name}`)).status).toBe(404);
});

describe('access', () => {
  test('signing in leads to the page that was asked for, in either theme, and signing out ends it', async () => {
    const { page, api, visit } = await app.start(mine('plain'), { user: () => null });
    page.expectError(/status of 401/);
    await visit('rules?q=plain');
    await input(page, 'User name').fill(ADMIN.username);
    await input(page, 'Password').fill('wrong');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alert')).toShow('password is wrong');
    expect(await seriousFaults(page)).toEqual([]);
    await input(page, 'Password').fill(ADMIN.password);
    await page.keyboard.press('Enter');
    await expect(names(page)).toList(['Plain']);
    expect(page.url()).toContain(`/s/${api.space}/app/rules?q=plain`);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      1280,
    );

    await button(page, 'Switch to the dark theme').click();
    await choose(page, 'Account: admin', 'Sign out');
    await expect(button(page, 'Sign in')).toShow();
    expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe(
      'dark',
    );
    expect((await page.request.get(`${OWN}/me`)).status()).toBe(401);

    await page.goto('/login?next=//elsewhere.invalid/');
    await input(page, 'User name').fill(ADMIN.username);
    await input(page, 'Password').fill(ADMIN.password);
    await page.keyboard.press('Enter');
    await expect(button(page, 'Space: Default')).toShow();
  });

  test('an admin manages spaces, users and keys', async () => {
    const { page, api, visit } = await app.start(mine('plain'));
    await visit('users');
    await button(page, 'New user').click();
    await input(page, 'User name').fill('admin');
    await expect(dialog(page, 'New user')).toShow('There is a user of that name');
    await input(page, 'User name').fill('analyst');
    await input(page, 'New password').fill('a long password');
    await input(page, api.space).selectOption('editor');
    expect(await seriousFaults(page)).toEqual([]);
    await button(page, 'Create user').click();
    await expect(row(page, 'analyst')).toShow(`${api.space}: editor`);
    await button(row(page, 'analyst'), 'Delete').click();
    await button(page, 'Delete user').click();
    await expect(row(page, 'analyst')).toBeGone();

    await link(page, 'API keys').click();
    await button(page, 'New API key').click();
    await input(page, 'Name').fill('ci');
    await button(page, 'Create key').click();
    const script = api.as({ authorization: `ApiKey ${await input(page, 'API key').inputValue()}` });
    await button(page, 'Done').click();
    expect(await ok(script.get(`${OWN}/me`))).toMatchObject({ api_key_name: 'ci' });
    expect(await seriousFaults(page)).toEqual([]);
    await button(row(page, 'ci'), 'Revoke').click();
    await button(page, 'Revoke key').click();
    await expect(page.getByText('There are no API keys')).toShow();
    expect((await script.get(`${OWN}/me`)).status).toBe(401);

    await choose(page, /^Space:/, 'New space');
    await input(page, 'Name').fill('Blue Team');
    await button(page, 'Create space').click();
    await expect(page.locator('h1')).toShow('Get started');
    expect(page.url()).toContain('/s/blue-team/');
    await choose(page, 'Space: Blue Team', api.space);
    await expect(names(page)).toList(['Plain']);
  });

  test("a space's admin gives roles there", async () => {
    const { page, api, visit } = await app.start([], {
      user: (space) => newUser(space, { [space.space]: 'admin' }),
    });
    const { username } = await newUser(api, {});
    await visit('users');
    await button(page, 'Give a role').click();
    await input(page, 'User name').fill(username);
    await button(page, 'Save').click();
    await expect(row(page, username)).toShow('Viewer');
  });

  test('a viewer lands in their space, and sees no control that writes', async () => {
    const { page, api } = await app.start(mine('every', 'retyped', 'plain'), {
      user: (space) => newUser(space, { [space.space]: 'viewer' }),
    });
    const writes = page
      .locator('button, a, [role=menuitem]')
      .filter({
        hasText:
          /^(?:Update (?:rule|all|sel)|Install(?!ed)|Import(?!ed)|Edit|Save|Accept|Revert|Restore|Undo|Delete|Duplicate|Add |Enable$|Disable|Users|Current$)/,
      })
      .or(page.locator('[role=switch], [type=file], [contenteditable], textarea'));
    await page.goto('/');

    await button(page, 'Every case').click();
    await expect(field(page, 'severity')).toShow('Critical');
    await page.keyboard.press('e');
    await expect(writes).toBeGone();
    await button(flyout(page), 'Close').click();
    await tab(page, 'Installed rules').click();
    await button(page, 'Actions for Every case').click();
    await expect(page.getByRole('menuitem')).toList(['Export']);
    await expect(writes).toBeGone();
    for (const [name, text] of [
      [/Available rules/, 'Baseless'],
      ['Export', 'Download the rules'],
      ['Activity', 'Imported'],
    ]) {
      await link(page, name).click();
      await expect(page.getByRole('main')).toShow(text);
      await expect(writes).toBeGone();
    }
    await page.goto(`/s/${api.space}/app/rules/id/${(await read(api, 'every')).id}/edit`);
    await tab(page, 'History').click();
    await expect(page.getByRole('main')).toShow('Imported');
    await expect(writes).toBeGone();
    await expect(toast(page, /./)).toBeGone();
    await page.goto('/app/rules');
    await expect(page.getByRole('main')).toShow('The space "default" is not open to you');
  });
});
