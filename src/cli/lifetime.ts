// How the server's process goes on, and how it ends.
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { Traffic } from '../server/traffic.ts';
import { EXIT } from './exit-codes.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const GRACE_MS = 25_000;

/** Standard error holds nothing but the log, and the server outlives its reader. */
export function reserveStandardError(log: FastifyBaseLogger): void {
  process.stderr.on('error', () => {});
  process.removeAllListeners('warning').on('warning', ({ message }) => log.warn(message));
}

/** A second signal ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  });
}

/** What outlasts the grace is cut off as by a crash, which every write is made to survive. */
export async function stop(app: FastifyInstance, traffic: Traffic): Promise<void> {
  app.log.info('stopping');
  // It is left running, as closing a database that does not answer can hang too.
  setTimeout(() => {
    app.log.warn('stopped with work unfinished');
    process.exit(EXIT.undecided);
  }, GRACE_MS).unref();
  await traffic.drain();
  await app.close();
}
