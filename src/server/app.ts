import { randomUUID } from 'node:crypto';
import Fastify, { LogController, type FastifyInstance, type FastifyReply } from 'fastify';
import { Refusal } from '../manage/refusal.ts';
import { sendError } from './answer.ts';
import { authenticate } from './auth.ts';
import { dispatch } from './dispatch.ts';
import { notFound, withoutSpace } from './request.ts';
import type { Backend } from './route.ts';
import { ROUTES } from './routes/all.ts';
import type { Traffic } from './traffic.ts';

export interface AppOptions {
  readonly logLevel: string;
  /** The addresses of the proxies whose `X-Forwarded-*` headers are believed. */
  readonly trustProxy?: string | undefined;
}

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** Enough for the largest import at 300 KB a second. */
const UPLOAD_MS = 30 * 60_000;

export function createApp(
  backend: Backend,
  traffic: Traffic,
  { logLevel, trustProxy }: AppOptions,
): FastifyInstance {
  function admit(reply: FastifyReply): Refusal | undefined {
    reply.headers({ ...HEADERS, 'x-request-id': reply.request.id });
    if (traffic.admit(reply)) return undefined;
    reply.header('connection', 'close');
    return new Refusal(503, 'The server is stopping. Try again shortly.', 'framework');
  }

  const app = Fastify({
    logger: {
      level: logLevel,
      stream: process.stderr,
      timestamp: () => `,"time":"${new Date().toISOString()}"`,
      formatters: { level: (level) => ({ level }) },
      // Headers, queries and bodies can hold secrets, and a database's error can quote a row.
      serializers: {
        req: ({ method }) => ({ method }),
        err: ({ name, message, stack = '' }) => ({ type: name, message, stack }),
      },
    },
    logController: new LogController({
      disableRequestLogging: true,
      requestIdLogLabel: 'request_id',
    }),
    genReqId: ({ headers }) =>
      /^[\w.-]{1,100}$/.exec(String(headers['x-request-id'] ?? ''))?.[0] ?? randomUUID(),
    trustProxy: trustProxy ?? false,
    rewriteUrl: withoutSpace,
    // A filter stands in the address.
    http: { maxHeaderSize: 512 * 1024 },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1000 },
    frameworkErrors: (error, _request, reply) => sendError(reply, admit(reply) ?? error),
    requestTimeout: UPLOAD_MS,
    // By then, `traffic` has drained.
    forceCloseConnections: true,
    return503OnClosing: false,
  });

  // A route reads its own body, once the request has passed its checks.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));

  app.addHook('onRequest', (_request, reply, done) => done(admit(reply)));
  app.setErrorHandler((error, _request, reply) => sendError(reply, error));
  app.setNotFoundHandler(async (_request, reply) => {
    await traffic.track(authenticate(reply, backend.gate));
    throw notFound();
  });
  for (const route of ROUTES) {
    app.route({
      method: route.method,
      url: route.path,
      async handler(_request, reply) {
        await traffic.track(dispatch(route, backend, reply));
        return reply;
      },
    });
  }
  return app;
}
