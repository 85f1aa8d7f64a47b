// A service provider: many spaces on PostgreSQL behind two instances, which all upgrade while
// clients read and write.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { estatePath } from '../corpus/folder.js';
import { load, succeeded } from '../corpus/stores.js';
import { newDatabase, startPostgres } from '../test/support/postgres.js';
import { PREBUILT, RULES, serve } from '../test/support/serve.js';
import { timed, UPGRADE_ALL } from './requests.js';
import { ms } from './timing.js';

const SPACES = Number(process.env.RULEGRAFT_BENCH_SPACES ?? 100);
const CLIENTS = 20;
const THINKING_MS = 250;
const IDLE_MS = 20_000;
/** The last third of the run may use this much more memory than the middle one. */
const FLAT = 1.15;

function megabytesOf({ child }) {
  return (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) * 1024) / 1e6;
}

function percentile95(times) {
  return times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.95)];
}

/** Each instance takes the next space when it is done with one. */
async function inEachSpace(servers, work) {
  let next = 0;
  await Promise.all(
    servers.map(async (server) => {
      while (next < SPACES) await work(server, `s${next++}`);
    }),
  );
}

/** Reads a page and a rule, and adds a tag of its own to the rule. The clients share rules. */
async function client(number, servers, run) {
  for (let turn = 0; !run.isOver; turn++) {
    const space = `s${(number * 7 + Math.floor(turn / 10)) % SPACES}`;
    const api = servers[turn % 2].api.in(space);
    async function ask(request) {
      const start = performance.now();
      const answer = await request();
      run.times.push(performance.now() - start);
      run.statuses.push(answer.status);
      await setTimeout(THINKING_MS);
      return answer;
    }
    const { body } = await ask(() => api.get(`${RULES}/_find?page=${1 + (turn % 5)}`));
    const id = body.data?.[turn % 20].id;
    const { body: rule } = await ask(() => api.get(`${RULES}?id=${id}`));
    const tag = `client ${number} turn ${turn} of ${run.name}`;
    const { status } = await ask(() =>
      api.patch(
        RULES,
        { id, tags: [...(rule.tags ?? []), tag] },
        { 'if-match': `"${rule.revision}"` },
      ),
    );
    if (status === 200) run.writes.push({ space, id, tag });
  }
}

async function withClients(name, servers, work) {
  const run = { name, times: [], statuses: [], writes: [], isOver: false };
  const clients = Array.from({ length: CLIENTS }, (_, number) => client(number, servers, run));
  await work().finally(() => (run.isOver = true));
  await Promise.all(clients);
  return run;
}

export async function* benchProvider(folder) {
  const postgres = await startPostgres({ isDurable: true });
  const servers = [];
  try {
    const args = ['--database-url', await newDatabase(postgres.url), '--log-level', 'warn'];
    servers.push(await serve(args), await serve(args));
    await load(servers[0].api, folder, ['8.18.2', '9.4.11']);
    const estate = gunzipSync(readFileSync(estatePath(folder)));
    await inEachSpace(servers, async ({ api }, id) => {
      await succeeded(api.post('/api/spaces/space', { id, name: id }));
      await succeeded(api.in(id).import(estate));
    });

    const idle = await withClients('idle', servers, () => setTimeout(IDLE_MS));
    const memory = [];
    const start = performance.now();
    const busy = await withClients('busy', servers, () =>
      inEachSpace(servers, async ({ url }, id) => {
        await timed(`${url}/s/${id}${PREBUILT}/upgrade/_perform`, UPGRADE_ALL);
        memory.push(Math.max(...servers.map(megabytesOf)));
      }),
    );
    const seconds = (performance.now() - start) / 1000;

    const writes = [...idle.writes, ...busy.writes];
    let lost = 0;
    for (const { space, id, tag } of writes) {
      if (
        !(await succeeded(servers[0].api.in(space).get(`${RULES}?id=${String(id)}`))).tags.includes(
          tag,
        )
      )
        lost++;
    }
    const statuses = [...idle.statuses, ...busy.statuses];
    const faults = statuses.filter((status) => status !== 200 && status !== 409).length;
    const thirds = [0, 1, 2].map((third) =>
      Math.max(...memory.slice((third * SPACES) / 3, ((third + 1) * SPACES) / 3)),
    );
    yield [
      `provider: ${SPACES} spaces upgrade in ${seconds.toFixed(0)} s, beside ${CLIENTS} clients`,
    ];
    yield [
      `provider: the 95th percentile is ${ms(percentile95(busy.times))}, and ${ms(percentile95(idle.times))} with no upgrade`,
    ];
    yield [`provider: ${faults} of ${statuses.length} requests fail`, 'none', faults === 0];
    yield [
      `provider: ${lost} of ${writes.length} writes are lost`,
      'none',
      lost === 0 && writes.length > 0,
    ];
    yield [
      `provider: an instance peaks at ${thirds.map(Math.round).join(', ')} MB in the thirds of the run`,
      'flat',
      thirds[2] <= FLAT * thirds[1],
    ];
  } finally {
    for (const server of servers) await server.stop();
    await postgres.remove();
  }
}
