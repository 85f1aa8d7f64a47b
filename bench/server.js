// Times the server on the estate, on both databases.
import { setTimeout } from 'node:timers/promises';
import { eachDatabase, load, succeeded } from '../corpus/stores.js';
import { PREBUILT, RULES } from '../test/support/serve.js';
import { floorSeconds } from './estate.js';
import { peakOf, PRELOAD } from './processes.js';
import { medianOf, timed, UPGRADE_ALL } from './requests.js';
import { median, ms } from './timing.js';

const ROUNDS = 3;
const GOALS = { floors: 5, gets: 25, share: 20, megabytes: 500 };

/** The upgrade is the first that this process does, as it is for a user. */
async function round(start, folder, scratch) {
  const { url, api, child, stop } = await start({ nodeArgs: PRELOAD });
  const peak = peakOf({ child });
  await load(api, folder, ['8.18.2', 'estate', '9.4.11']);
  const { data } = await succeeded(api.get(`${RULES}/_find?per_page=100`));
  const get = (i) => timed(`${url}${RULES}?id=${data[i % data.length].id}`);
  const idle = await medianOf(500, get);
  const floor = 1000 * floorSeconds(folder, scratch);

  const upgrading = timed(`${url}${PREBUILT}/upgrade/_perform`, UPGRADE_ALL);
  const waits = [];
  while (!(await Promise.race([upgrading, setTimeout(10)]))) waits.push(await get(waits.length));

  const [{ id }] = (await succeeded(api.get('/api/rulegraft/operations'))).data;
  await timed(`${url}/api/rulegraft/operations/${id}/_undo`, {});
  const review = (order, page) =>
    timed(`${url}${PREBUILT}/upgrade/_review`, { page, sort: { field: 'conflict', order } });
  const cold = await review('desc', 1);
  // Each page is asked for once. Those with conflicts come first in one order, and last in the other.
  const pages = [];
  for (const order of ['desc', 'asc']) pages.push(await medianOf(11, (i) => review(order, i + 2)));
  await stop();
  const megabytes = await peak;
  return {
    floor,
    idle,
    cold,
    megabytes,
    upgrade: await upgrading,
    wait: Math.max(...waits),
    page: Math.max(...pages),
  };
}

export async function* benchServer(folder, scratch) {
  for await (const { kind, start } of eachDatabase(scratch)) {
    const rounds = [];
    for (let i = 0; i < ROUNDS; i++) rounds.push(await round(start, folder, scratch));
    const middle = (name) => median(rounds.map((figures) => figures[name]));
    const [floor, idle, cold, upgrade, wait, page] = [
      'floor',
      'idle',
      'cold',
      'upgrade',
      'wait',
      'page',
    ].map(middle);
    const megabytes = Math.max(...rounds.map((figures) => figures.megabytes));
    const label = `server, ${kind}`;
    yield [
      `${label}: upgrading all takes ${ms(upgrade)}, ${(upgrade / floor).toFixed(2)} times the floor`,
      `at most ${GOALS.floors}`,
      upgrade <= GOALS.floors * floor,
    ];
    yield [
      `${label}: the slowest GET meanwhile takes ${ms(wait)}, 1/${(upgrade / wait).toFixed(0)} of that`,
      `at most 1/${GOALS.share}`,
      wait * GOALS.share <= upgrade,
    ];
    yield [`${label}: the first review takes ${ms(cold)}`];
    yield [
      `${label}: a further page takes ${ms(page)}, ${(page / idle).toFixed(1)} times a GET of ${ms(idle)}`,
      `at most ${GOALS.gets}`,
      page <= GOALS.gets * idle,
    ];
    yield [
      `${label}: ${megabytes.toFixed(0)} MB at the peak`,
      `under ${GOALS.megabytes} MB`,
      megabytes < GOALS.megabytes,
    ];
  }
}
