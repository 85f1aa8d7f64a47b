// Times the table of updates and the flyout in Chromium: on the estate, and on its first page alone.
import { join } from 'node:path';
import { load, succeeded } from '../corpus/stores.js';
import { launchChromium, newSession } from '../test/support/chromium.js';
import { ADMIN, PREBUILT, serve } from '../test/support/serve.js';
import { median, ms } from './timing.js';

const [RESTARTS, ROUNDS] = [5, 3];
const GOAL = 1.5;
const SPACES = ['default', 'few'];

/** Resolves with the page's own clock, at the first frame that has the element. */
async function shownAt(page, selector) {
  const time = await page.waitForFunction(
    (css) => document.querySelector(css) && performance.now(),
    selector,
  );
  return time.jsonValue();
}

/** From the start of the navigation to the rows, and from a click on a rule to its fields. */
async function visit(page, space, row) {
  await page.goto(`/s/${space}/app/rules/updates`, { waitUntil: 'commit' });
  const table = await shownAt(page, 'tbody .rule-name');
  const overview = await shownAt(page, '.overview');
  const clicked = await page.evaluate((index) => {
    const start = performance.now();
    document.querySelectorAll('tbody .rule-name')[index].click();
    return start;
  }, row);
  return { table, overview, flyout: (await shownAt(page, '.info-bar')) - clicked };
}

async function prepare(args, folder) {
  const server = await serve(args);
  const { api } = server;
  try {
    await load(api, folder, ['8.18.2', 'estate', '9.4.11']);
    const { rules, total } = await succeeded(api.post(`${PREBUILT}/upgrade/_review`));
    await succeeded(api.post('/api/spaces/space', { id: 'few', name: 'Few' }));
    await succeeded(api.in('few').import(rules.map(({ current_rule }) => current_rule)));
    return [total, rules.length];
  } finally {
    await server.stop();
  }
}

/** Each space gets new servers, since the first visit to one finds nothing compared yet. */
async function visitsOf(browser, args, space) {
  const server = await serve(args);
  const session = await newSession(browser, server.url, ADMIN);
  try {
    const page = await session.newPage();
    const visits = [];
    for (let row = 0; row <= ROUNDS; row++)
      visits.push({ space, isFirst: row === 0, ...(await visit(page, space, row)) });
    return visits;
  } finally {
    await session.close();
    await server.stop();
  }
}

export async function* benchWeb(folder, scratch) {
  const args = ['--data', join(scratch, 'web')];
  const [many, few] = await prepare(args, folder);
  const browser = await launchChromium();
  const visits = [];
  try {
    for (let round = 0; round < RESTARTS; round++)
      for (const space of SPACES) visits.push(...(await visitsOf(browser, args, space)));
  } finally {
    await browser.close();
  }
  for (const isFirst of [true, false]) {
    for (const part of ['table', 'flyout', 'overview']) {
      const [slow, fast] = SPACES.map((space) =>
        median(
          visits
            .filter((one) => one.space === space && one.isFirst === isFirst)
            .map((one) => one[part]),
        ),
      );
      const figure = `web, ${isFirst ? 'first' : 'later'} visit: the ${part} shows in ${ms(slow)} with ${many} updates, ${(slow / fast).toFixed(2)} times its ${ms(fast)} with ${few}`;
      yield part === 'overview' ? [figure] : [figure, `${GOAL} times`, slow / fast <= GOAL];
    }
  }
}
