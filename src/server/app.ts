import { randomUUID } from 'node:crypto';
import Fastify, { LogController, type FastifyInstance } from 'fastify';
import { Refusal } from '../manage/refusal.ts';
import { sendError } from './answer.ts';
import { authenticate } from './auth.ts';
import { dispatch } from './dispatch.ts';
import { withoutSpace } from './request.ts';
import type { Backend } from './route.ts';
import { ROUTES } from './routes/all.ts';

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

export function createApp(backend: Backend, { logLevel, trustProxy }: AppOptions): FastifyInstance {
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
    frameworkErrors: (error, _request, reply) => sendError(reply, error),
    return503OnClosing: false,
  });

  // A route reads its own body, once the request has passed its checks.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));

  app.addHook('onRequest', (request, reply, done) => {
    reply.headers({ ...HEADERS, 'x-request-id': request.id });
    done();
  });
  app.addHook('onResponse', ({ log, method, originalUrl, ip }, reply, done) => {
    const [path] = originalUrl.split('?');
    log.info(
      { method, path, ip, status: reply.statusCode, ms: Math.round(reply.elapsedTime) },
      'request',
    );
    done();
  });
  app.setErrorHandler((error, _request, reply) => sendError(reply, error));
  app.setNotFoundHandler(async (_request, reply) => {
    await authenticate(reply, backend.gate);
    throw new Refusal(404, 'Not Found', 'framework');
  });
  for (const route of ROUTES) {
    app.route({
      method: route.method,
      url: route.path,
      handler: (_request, reply) => dispatch(route, backend, reply),
    });
  }
  return app;
}
