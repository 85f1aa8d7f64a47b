// What a browser asks for. The app itself holds no data: it gets all of that from the API.
import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { string } from '../../rule/schemas.ts';
import { identify, setSession } from '../auth.ts';
import { route, type Route } from '../route.ts';
import { appAsset, appPage } from '../web-app.ts';

function redirect(reply: FastifyReply, path: string): string {
  reply.code(303).header('location', path);
  return '';
}

function pageRoute(path: string, summary: string): Route {
  return route({
    method: 'GET',
    path,
    summary: `${summary}. It leads to the sign-in page unless you are signed in`,
    access: 'open',
    downloads: 'text/html',
    async handle({ gate, request, reply }) {
      if (await identify(request, gate)) return appPage(reply);
      const { originalUrl: next } = request;
      return redirect(reply, next === '/' ? '/login' : `/login?next=${encodeURIComponent(next)}`);
    },
  });
}

export const pageRoutes = [
  route({
    method: 'GET',
    path: '/login',
    summary: 'The sign-in page. With the token of a one-time link, it signs in',
    access: 'open',
    query: z.object({ token: string.optional() }),
    downloads: 'text/html',
    async handle({ gate, query, reply, request }) {
      // A link preview asks with HEAD, which must not spend the link.
      if (query.token === undefined || request.method === 'HEAD') return appPage(reply);
      const session = await gate.redeem(query.token);
      if (session !== undefined) setSession(reply, session);
      else if (!(await identify(request, gate))) return appPage(reply.code(401));
      return redirect(reply, '/');
    },
  }),
  pageRoute('/', 'The start of the web app'),
  pageRoute('/app/*', 'A page of the web app'),
  route({
    method: 'GET',
    path: '/assets/:file',
    summary: 'A script or style sheet of the web app',
    access: 'open',
    downloads: '*/*',
    handle: ({ request, reply }) => appAsset(reply, request.params.file ?? ''),
  }),
];
