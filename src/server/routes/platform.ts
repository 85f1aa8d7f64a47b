// The server's own state, and its spaces.
import { setTimeout } from 'node:timers/promises';
import * as z from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import { Refusal } from '../../manage/refusal.ts';
import { hasRole, SPACE_ID } from '../../manage/roles.ts';
import { STRATEGIES } from '../../merge/diff.ts';
import { boolean, filled, string, strings } from '../../rule/schemas.ts';
import type { Identity } from '../../service/access/gate.ts';
import type { Service } from '../../service/service.ts';
import { Unavailable } from '../../store/database.ts';
import { addSpace, allSpaces, storeState, type Space } from '../../store/spaces.ts';
import { notFound } from '../request.ts';
import { route } from '../route.ts';
import { OWN } from './common.ts';

/** The release of Kibana whose API this is. Clients choose their calls by it. */
export const KIBANA_VERSION = '9.5.1';
const HEALTH_MS = 3000;
const SPACES = '/api/spaces/space';

const newSpace = z.object({
  id: string.regex(SPACE_ID, 'must be up to 100 lower-case letters, digits, _ and -'),
  name: filled.max(1000),
  description: string.optional(),
  color: string.optional(),
  initials: string.optional(),
  disabledFeatures: strings.optional(),
});

const space = newSpace.required({ description: true, color: true, disabledFeatures: true }).extend({
  solution: string,
  _reserved: boolean.optional(),
});

function shown(stored: Space): Space {
  return {
    description: '',
    color: '#00bfb3',
    disabledFeatures: [],
    solution: 'security',
    ...stored,
  };
}

async function visibleSpaces({ database }: Service, { roles }: Identity): Promise<Space[]> {
  return (await allSpaces(database.reader))
    .filter(({ id }) => hasRole(roles, id, 'viewer'))
    .map(shown);
}

export const platformRoutes = [
  route({
    method: 'GET',
    path: `${OWN}/health`,
    summary: 'Check that the server can use its database. If not, the answer is 503',
    access: 'open',
    response: z.object({ status: z.literal('ok') }),
    async handle({ service }) {
      const timeout = setTimeout(HEALTH_MS, undefined, { ref: false });
      const state = await Promise.race([storeState(service.database.reader), timeout]);
      if (!state) throw new Unavailable('It does not answer');
      return { status: 'ok' };
    },
  }),
  route({
    method: 'GET',
    path: '/api/status',
    summary: 'Describe the server',
    access: 'user',
    response: z.object({
      name: string,
      uuid: z.uuid(),
      version: z.object({ number: string, build_snapshot: boolean, build_flavor: string }),
      status: z.object({ overall: z.object({ level: string }) }),
      rulegraft: z.object({ version: string, strategy: z.enum(STRATEGIES) }),
    }),
    handle: async ({ service }) => ({
      name: 'rulegraft',
      uuid: (await storeState(service.database.reader)).uuid,
      version: { number: KIBANA_VERSION, build_snapshot: false, build_flavor: 'traditional' },
      status: { overall: { level: 'available' } },
      rulegraft: { version: manifest.version, strategy: service.strategy },
    }),
  }),
  route({
    method: 'GET',
    path: SPACES,
    summary: 'List the spaces that you have a role in',
    access: 'user',
    response: z.array(space),
    handle: ({ service, identity }) => visibleSpaces(service, identity),
  }),
  route({
    method: 'GET',
    path: `${SPACES}/:id`,
    summary: 'Read a space',
    access: 'user',
    response: space,
    async handle({ service, identity, request: { params } }) {
      const found = (await visibleSpaces(service, identity)).find(({ id }) => id === params.id);
      if (!found) throw notFound();
      return found;
    },
  }),
  route({
    method: 'POST',
    path: SPACES,
    summary: 'Create a space',
    access: 'overall admin',
    body: newSpace,
    response: space,
    async handle({ service, body }) {
      if (await service.database.transaction((db) => addSpace(db, body))) return shown(body);
      throw new Refusal(409, `A space with the identifier ${body.id} already exists.`, 'framework');
    },
  }),
];
