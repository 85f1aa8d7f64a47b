import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { errorCode } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';

const NO_SUCH_HOST = [
  'this machine has no such address',
  'Give --host an address of this machine, such as 127.0.0.1.',
] as const;

const CAUSES: Readonly<Record<string, readonly [reason: string, remedy: string]>> = {
  EADDRINUSE: [
    'the port is already in use',
    'Stop the program that has it, or choose another with --port.',
  ],
  EACCES: ['permission is denied', 'Choose a --port above 1023.'],
  EADDRNOTAVAIL: NO_SUCH_HOST,
  ENOTFOUND: NO_SUCH_HOST,
  EAI_AGAIN: NO_SUCH_HOST,
};

/** Returns the server's URL. */
export async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  const name = host.includes(':') ? `[${host}]` : host;
  try {
    await app.listen({ host, port, listenTextResolver: () => 'ready' });
  } catch (cause) {
    const [reason, remedy] = CAUSES[errorCode(cause) ?? ''] ?? [];
    if (!reason || !remedy) throw cause;
    throw new InputError(
      { code: 'invalid', reason: `Cannot listen on ${name}:${port}: ${reason}.`, remedy },
      { cause },
    );
  }
  return `http://${name}:${(app.server.address() as AddressInfo).port}`;
}
