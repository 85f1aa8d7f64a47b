// Users, their roles, and API keys.
import * as z from 'zod';
import { Refusal } from '../../manage/refusal.ts';
import { ROLES, roles, USER_NAME } from '../../manage/roles.ts';
import { own } from '../../rule/json.ts';
import { boolean, filled, string } from '../../rule/schemas.ts';
import {
  createApiKey,
  refuseApiKey,
  revokeApiKey,
  visibleApiKeys,
} from '../../service/access/api-keys.ts';
import {
  deleteUser,
  existingUser,
  profileOf,
  saveUser,
  setRole,
} from '../../service/access/users.ts';
import { allUsers } from '../../store/accounts.ts';
import { badRequest } from '../request.ts';
import { route } from '../route.ts';
import { timestamp } from '../shapes.ts';
import { OWN } from './common.ts';

const password = string.regex(/^[^]{8,1000}$/, 'must have 8 to 1,000 characters');
const profile = z.object({ username: string, roles, has_password: boolean });
const member = z.object({ username: string, role: z.enum(ROLES) });

const newKey = z.object({
  name: filled.max(200),
  roles: roles.optional(),
  expires_at: z.iso.datetime({ offset: true }).optional(),
});
const apiKey = newKey.extend({ id: string, owner: string, created_at: timestamp });

export const accountRoutes = [
  route({
    method: 'GET',
    path: `${OWN}/users`,
    summary: 'List the users',
    access: 'overall admin',
    response: z.object({ data: z.array(profile) }),
    handle: async ({ service }) => ({
      data: (await allUsers(service.database.reader)).map(profileOf),
    }),
  }),
  route({
    method: 'PUT',
    path: `${OWN}/users/:name`,
    summary: 'Create a user, or set its password or its roles',
    access: 'overall admin',
    body: z.strictObject({ password: password.optional(), roles: roles.optional() }),
    response: profile,
    handle({ service, identity, body, request }) {
      refuseApiKey(identity);
      const { name = '' } = request.params;
      if (!USER_NAME.test(name))
        throw badRequest('A user name has up to 100 letters, digits and . _ @ -');
      return saveUser(service.database, name, body, identity.session);
    },
  }),
  route({
    method: 'DELETE',
    path: `${OWN}/users/:name`,
    summary: 'Delete a user, with its sessions and API keys',
    access: 'overall admin',
    response: profile,
    handle({ service, identity, request }) {
      refuseApiKey(identity);
      return deleteUser(service.database, request.params.name ?? '');
    },
  }),
  route({
    method: 'PUT',
    path: `${OWN}/me/password`,
    summary: 'Set your own password. If you have one, give it too',
    access: 'user',
    body: z.object({ password, current_password: string.default('') }),
    response: profile,
    async handle({ service: { database }, gate, identity, body, request }) {
      refuseApiKey(identity);
      const user = await existingUser(database.reader, identity.username);
      if (
        user.password !== null &&
        !(await gate.byPassword(user.name, body.current_password, request.ip))
      ) {
        throw new Refusal(403, 'current_password is wrong', 'framework');
      }
      return saveUser(database, user.name, { password: body.password }, identity.session);
    },
  }),
  route({
    method: 'GET',
    path: `${OWN}/members`,
    summary: 'List the users who were given a role in this space',
    access: 'admin',
    response: z.object({ data: z.array(member) }),
    async handle({ service, call }) {
      const users = await allUsers(service.database.reader);
      const members = users.map((user) => ({
        username: user.name,
        role: own(user.roles, call.space.id),
      }));
      return { data: members.filter(({ role }) => role) };
    },
  }),
  route({
    method: 'PUT',
    path: `${OWN}/members/:name`,
    summary: 'Give a user a role in this space. `null` takes it away',
    access: 'admin',
    body: z.object({ role: z.enum(ROLES).nullable() }),
    response: member.extend({ role: z.enum(ROLES).nullable() }),
    async handle({ service, identity, call, body: { role }, request }) {
      refuseApiKey(identity);
      const { name = '' } = request.params;
      await setRole(service.database, name, call.space.id, role ?? undefined);
      return { username: name, role };
    },
  }),
  route({
    method: 'GET',
    path: `${OWN}/api_keys`,
    summary: "List your API keys. An admin of all spaces sees everyone's",
    access: 'user',
    response: z.object({ data: z.array(apiKey) }),
    handle: async ({ service, identity }) => ({
      data: await visibleApiKeys(service.database, identity),
    }),
  }),
  route({
    method: 'POST',
    path: `${OWN}/api_keys`,
    summary: 'Create an API key, which has your roles or fewer',
    access: 'user',
    body: newKey.strict(),
    response: apiKey.extend({ encoded: string }),
    handle({ service, identity, body }) {
      refuseApiKey(identity);
      return createApiKey(service.database, identity, body);
    },
  }),
  route({
    method: 'DELETE',
    path: `${OWN}/api_keys/:id`,
    summary: 'Revoke an API key',
    access: 'user',
    response: apiKey,
    handle({ service, identity, request }) {
      refuseApiKey(identity);
      return revokeApiKey(service.database, identity, request.params.id ?? '');
    },
  }),
];
