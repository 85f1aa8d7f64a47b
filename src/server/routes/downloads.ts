// Checking the package registry for updates, and downloading them.
import * as z from 'zod';
import { boolean, string, strings } from '../../rule/schemas.ts';
import { isRelease, kibanaVersionOf } from '../../formats/manifest.ts';
import {
  downloadBases,
  downloadRelease,
  latestRelease,
  loadedVersions,
} from '../../service/downloads.ts';
import { spaceState } from '../../store/spaces.ts';
import { Refusal } from '../../manage/refusal.ts';
import { route } from '../route.ts';
import { orEmpty } from '../shapes.ts';
import { OWN } from './common.ts';

export const downloadRoutes = [
  route({
    method: 'POST',
    path: `${OWN}/packages/_check`,
    summary: "Ask the package registry for a Kibana's newest release. Nothing is downloaded",
    access: 'overall admin',
    body: orEmpty(z.object({ kibana_version: string.optional() })),
    response: z.object({ kibana_version: string, version: string, is_loaded: boolean }),
    async handle({ service, body }) {
      const kibana_version = kibanaVersionOf(body.kibana_version ?? service.kibanaVersion ?? '');
      if (kibana_version === undefined) {
        throw new Refusal(400, 'Give the version of your Kibana, such as 9.1.4.');
      }
      const version = await latestRelease(service, kibana_version);
      return {
        kibana_version,
        version,
        is_loaded: (await loadedVersions(service)).includes(version),
      };
    },
  }),
  route({
    method: 'POST',
    path: `${OWN}/packages/_download`,
    summary: "Download a release, and then the older ones that hold a space's missing bases",
    access: 'overall admin',
    body: orEmpty(
      z.object({
        version: string.refine(isRelease, 'is not a version such as 9.1.4').optional(),
        bases_for_space: string.optional(),
      }),
    ),
    response: z.object({ added: strings }),
    async handle({ service, body: { version, bases_for_space: id }, identity: { user, api_key } }) {
      const actor = { user, api_key };
      const isNew = version !== undefined && (await downloadRelease(service, version, actor));
      const space = id === undefined ? undefined : await spaceState(service.database.reader, id);
      if (id !== undefined && !space) throw new Refusal(404, `There is no space "${id}".`);
      const bases = space ? await downloadBases({ service, space, actor, operationId: '' }) : [];
      return { added: [...(isNew ? [version] : []), ...bases] };
    },
  }),
];
