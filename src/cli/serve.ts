import { visibleLine } from '../show/visible.ts';
import { createApp } from '../server/app.ts';
import { listen } from '../server/listen.ts';
import { Traffic } from '../server/traffic.ts';
import { Gate, LIFETIMES } from '../service/access/gate.ts';
import { FIRST_USER, prepareFirstUser } from '../service/access/users.ts';
import { Service } from '../service/service.ts';
import { asUnusable, openDatabase } from '../store/open.ts';
import type { ServeFlags } from './flags.ts';
import { reserveStandardError, stop, stopSignal } from './lifetime.ts';
import { locationOf } from './location.ts';
import { kibanaVersion, registrySettings } from './packages.ts';
import { loadFiles, readFiles } from './serve-files.ts';

/** The log goes to standard error. Standard output is for the person who starts the server. */
export async function serve(rules: string | undefined, flags: ServeFlags): Promise<void> {
  const location = locationOf(flags);
  const files = [await readFiles(rules, flags)];
  const database = await openDatabase(location);
  try {
    const settings = {
      strategy: flags.strategy,
      registry: registrySettings(flags),
      kibanaVersion: kibanaVersion(flags),
    };
    const backend = { service: new Service(database, settings), gate: new Gate(database) };
    const traffic = new Traffic();
    const app = createApp(backend, traffic, flags);
    reserveStandardError(app.log);
    console.log(`database: ${visibleLine(database.name)}`);
    // Taken out of the list, so that their bytes are not held for as long as the server runs.
    for (const given of files.splice(0)) {
      for await (const line of loadFiles(backend.service, given)) console.log(visibleLine(line));
    }
    const needsLink = await prepareFirstUser(
      database,
      process.env.RULEGRAFT_ADMIN_PASSWORD || undefined,
    );
    const token = needsLink && (await backend.gate.newLink(FIRST_USER));

    const stopped = stopSignal();
    const url = await listen(app, flags.host, flags.port);
    const local = url.replace(/\/\/(?:0\.0\.0\.0|\[::\]):/, '//localhost:');
    const link = `Sign in as ${FIRST_USER}, once and within ${LIFETIMES.link / 60} minutes: ${local}/login?token=${token}\n`;
    process.stdout.write(`listening on ${url}\n${token ? link : ''}`);
    await stopped;
    await stop(app, traffic);
  } catch (error) {
    throw asUnusable(error, database);
  } finally {
    await database.close();
  }
}
