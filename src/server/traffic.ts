// The requests under way: each gets a line in the log, and a stop waits for it.
import type { FastifyReply } from 'fastify';

/** Resolves when the answer has left, or the client has. */
function endOf({ raw, request }: FastifyReply): Promise<void> {
  // An answer that waits behind another on its connection hears nothing of that connection's end.
  const sources = [raw, request.raw.socket];
  return new Promise((resolve) => {
    const end = (): void => {
      for (const source of sources) source.off('close', end);
      resolve();
    };
    for (const source of sources) source.on('close', end);
  });
}

async function logAtEnd(reply: FastifyReply): Promise<void> {
  const { log, method, originalUrl, ip } = reply.request;
  const [path] = originalUrl.split('?');
  const start = performance.now();
  await endOf(reply);
  const { headersSent, statusCode, writableFinished } = reply.raw;
  const status = headersSent ? statusCode : undefined;
  const ms = Math.round(performance.now() - start);
  log.info({ method, path, ip, status, ms }, writableFinished ? 'request' : 'request cut short');
}

export class Traffic {
  readonly #underWay = new Set<Promise<unknown>>();
  #isDraining = false;

  /** False once the server is stopping. */
  admit(reply: FastifyReply): boolean {
    const ended = logAtEnd(reply);
    if (!this.#isDraining) void this.track(ended);
    return !this.#isDraining;
  }

  /** A handler goes on after its client has left, and needs the database until it ends. */
  track<T>(work: Promise<T>): Promise<T> {
    this.#underWay.add(work);
    return work.finally(() => this.#underWay.delete(work));
  }

  /** Admits no more, and resolves when all that was admitted has ended. */
  async drain(): Promise<void> {
    this.#isDraining = true;
    while (this.#underWay.size > 0) await Promise.allSettled(this.#underWay);
  }
}
