// A browser on a real server. A test fails on any error in its page's console that it did not expect.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { load } from './api.js';
import { launchChromium, newSession } from './chromium.js';
import { PATIENCE_MS } from './locator-matchers.js';
import { ADMIN } from './serve.js';
import { sharedServer } from './server.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** `options` narrows the match, as in Playwright. */
export function byRole(role, scope, name, options) {
  return scope.getByRole(role, { name, exact: true, ...options });
}

export const button = (scope, name) => byRole('button', scope, name);
export const link = (scope, name) => byRole('link', scope, name);
export const tab = (scope, name) => byRole('tab', scope, name);
export const input = (scope, label) =>
  scope
    .getByLabel(label, { exact: true })
    .and(scope.locator('input, textarea, select, [contenteditable]'));
export const dialog = (page, name) => byRole('dialog', page, name);
export const flyout = (page) => page.locator('.flyout');
export const field = (page, name) => page.locator(`[data-field=${name}]`);
export const row = (page, name) =>
  page.locator('tbody tr').filter({ has: page.getByText(name, { exact: true }) });
export const names = (page) => page.locator('tbody .rule-name');
export const toast = (page, text) => page.locator('.toast').filter({ hasText: text });

/** Ticks or unticks an option of one of a table's filters. */
export async function filter(page, label, option) {
  await button(page.getByRole('search'), new RegExp(`^${label}`)).click();
  await byRole('checkbox', page, option).click();
  await page.keyboard.press('Escape');
}

export async function choose(page, menu, item) {
  await button(page, menu).click();
  await byRole('menuitem', page, item).click();
}

/** The content of the file that an action downloads, as the objects of its lines. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return readFileSync(await download.path(), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Drops a file on the place that has this text. */
export async function drop(page, text, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.getByText(text).dispatchEvent('drop', { dataTransfer });
}

/** Resolves with the next request to this address that `action` causes, which waits for its answer. */
export async function hold(page, address, action) {
  let take;
  const taken = new Promise((resolve) => (take = resolve));
  await page.route(address, take, { times: 1 });
  await action();
  return taken;
}

export function refocus(page) {
  return page.evaluate(() => dispatchEvent(new Event('focus')));
}

/** What axe rates serious or worse: everything in the light theme, and in the dark one what colour can change. */
export async function seriousFaults(page) {
  if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(AXE);
  return page.evaluate(async () => {
    const found = [];
    const { dataset } = document.documentElement;
    const before = dataset.mantineColorScheme;
    for (const scheme of ['light', 'dark']) {
      const runOnly = scheme === 'dark' && ['color-contrast', 'link-in-text-block'];
      dataset.mantineColorScheme = scheme;
      await new Promise(requestAnimationFrame);
      const endings = document
        .getAnimations()
        .filter(({ effect }) => effect.getComputedTiming().endTime < Infinity);
      await Promise.allSettled(endings.map(({ finished }) => finished));
      const { violations } = await globalThis.axe.run({
        resultTypes: ['violations'],
        ...(runOnly && { runOnly }),
      });
      for (const { id, impact, nodes } of violations) {
        if (impact === 'serious' || impact === 'critical')
          found.push(`${scheme}: ${id}: ${nodes[0].html}`);
      }
    }
    dataset.mantineColorScheme = before;
    return found;
  });
}

/** One browser for the tests of a file. */
export function sharedBrowser() {
  const [errors, closings] = [[], []];
  const shared = {
    async session(url, user = ADMIN) {
      const session = await newSession(shared.browser, url, user);
      closings.push(() => session.close());
      return session;
    },
    async newPage(session) {
      const page = await session.newPage();
      closings.unshift(() => page.close());
      return shared.watch(page);
    },
    /** `page.expectError(pattern)` excuses the errors of a failure that the test brings about. */
    watch(page) {
      const excused = [];
      const note = (text) => excused.some((pattern) => pattern.test(text)) || errors.push(text);
      page.setDefaultTimeout(PATIENCE_MS);
      page.on('console', (message) => message.type() === 'error' && note(message.text()));
      page.on('pageerror', (error) => note(error.stack));
      closings.unshift(() =>
        ['console', 'pageerror'].forEach((name) => page.removeAllListeners(name)),
      );
      return Object.assign(page, { expectError: (pattern) => excused.push(pattern) });
    },
  };
  beforeAll(async () => {
    shared.browser = await launchChromium();
  });
  afterEach(async () => {
    for (const close of closings.splice(0)) await close();
    if (errors.length > 0)
      throw new Error(`The browser's console has: ${errors.splice(0).join('\n')}`);
  });
  afterAll(() => shared.browser.close());
  return shared;
}

/**
 * One server and one signed-in tab for a file, since a new tab takes long to start. Each test gets a
 * space of its own, and so drafts of its own.
 */
export function sharedApp(packages) {
  const [shared, browsing] = [sharedServer('sqlite', packages), sharedBrowser()];
  let common;
  beforeAll(async () => {
    common = await (await newSession(browsing.browser, shared.server.url, ADMIN)).newPage();
  });
  afterEach(() => common.unrouteAll({ behavior: 'ignoreErrors' }));
  return {
    shared,
    browsing,
    /** `user` makes a user from the space's client. The tab is then a new one, in that user's session. */
    async start(rules = [], { user } = {}) {
      const api = await shared.newSpace();
      if (rules.length > 0) await load(api, rules);
      const page = user
        ? await browsing.newPage(await browsing.session(shared.server.url, await user(api)))
        : browsing.watch(common);
      return { api, page, visit: (path) => page.goto(`/s/${api.space}/app/${path}`) };
    },
  };
}
