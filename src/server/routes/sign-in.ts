import * as z from 'zod';
import { Refusal } from '../../manage/refusal.ts';
import { roles } from '../../manage/roles.ts';
import { boolean, string } from '../../rule/schemas.ts';
import { existingUser, profileOf } from '../../service/access/users.ts';
import { sessionToken, setSession } from '../auth.ts';
import { route } from '../route.ts';
import { OWN } from './common.ts';

const signedIn = z.object({ username: string, roles });

export const signInRoutes = [
  route({
    method: 'POST',
    path: `${OWN}/login`,
    summary: 'Sign in, and get a session cookie',
    access: 'open',
    body: z.object({ username: string, password: string }),
    response: signedIn,
    async handle({ gate, body, request, reply }) {
      const session = await gate.signIn(body.username, body.password, request.ip);
      if (!session) throw new Refusal(401, 'The user name or the password is wrong', 'framework');
      setSession(reply, session.token);
      return { username: session.identity.username, roles: session.identity.roles };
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
    response: signedIn.extend({ has_password: boolean, api_key_name: string.optional() }),
    handle: async ({ service, identity }) => ({
      ...profileOf(await existingUser(service.database.reader, identity.username)),
      // A key may have fewer than its owner.
      roles: identity.roles,
      api_key_name: identity.api_key_name,
    }),
  }),
];
