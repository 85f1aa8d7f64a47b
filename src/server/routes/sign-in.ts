import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { Refusal } from '../../manage/refusal.ts';
import { roles } from '../../manage/roles.ts';
import { string } from '../../rule/schemas.ts';
import type { Identity } from '../../service/access/gate.ts';
import { userNamed } from '../../store/accounts.ts';
import { identify, sessionToken, setSession } from '../auth.ts';
import { homePage, signInPage } from '../pages.ts';
import { route } from '../route.ts';
import { OWN } from './common.ts';

const me = z.object({ username: string, roles, api_key: string.optional() });

function meOf(identity: Identity): z.infer<typeof me> {
  return { username: identity.user, roles: identity.roles, api_key: identity.api_key };
}

function redirect(reply: FastifyReply, path: string): string {
  reply.code(303).header('location', path);
  return '';
}

export const signInRoutes = [
  route({
    method: 'GET',
    path: '/login',
    summary: 'The sign-in page. With the token of a one-time link, it signs in',
    access: 'open',
    query: z.object({ token: string.optional() }),
    downloads: 'text/html',
    async handle({ gate, query, reply, request }) {
      // A link preview asks with HEAD, which must not spend the link.
      if (query.token === undefined || request.method === 'HEAD') return signInPage(reply);
      const session = await gate.redeem(query.token);
      if (session === undefined)
        return signInPage(reply.code(401), 'This link has been used, or is too old.');
      setSession(reply, session);
      return redirect(reply, '/');
    },
  }),
  route({
    method: 'GET',
    path: '/',
    summary: 'The start page. It leads to the sign-in page unless you are signed in',
    access: 'open',
    downloads: 'text/html',
    async handle({ service, gate, request, reply }) {
      const identity = await identify(request, gate);
      const user = identity && (await userNamed(service.database.reader, identity.user));
      return user ? homePage(reply, user.name, user.password !== null) : redirect(reply, '/login');
    },
  }),
  route({
    method: 'POST',
    path: `${OWN}/login`,
    summary: 'Sign in, and get a session cookie',
    access: 'open',
    body: z.object({ username: string, password: string }),
    response: me,
    async handle({ gate, body, request, reply }) {
      const session = await gate.signIn(body.username, body.password, request.ip);
      if (!session) throw new Refusal(401, 'The user name or the password is wrong', 'framework');
      setSession(reply, session.token);
      return meOf(session.identity);
    },
  }),
  route({
    method: 'POST',
    path: `${OWN}/logout`,
    summary: 'End the session',
    access: 'user',
    response: z.object({}),
    async handle({ gate, request, reply }) {
      await gate.signOut(sessionToken(request) ?? '');
      setSession(reply, undefined);
      return {};
    },
  }),
  route({
    method: 'GET',
    path: `${OWN}/me`,
    summary: 'Who you are, and your roles',
    access: 'user',
    response: me,
    handle: ({ identity }) => meOf(identity),
  }),
];
