// The catalog's releases: listing them, and getting more from the package registry.
import * as z from 'zod';
import { Refusal } from '../../manage/refusal.ts';
import { boolean, natural, string, strings } from '../../rule/schemas.ts';
import { isRelease, kibanaVersionOf } from '../../formats/manifest.ts';
import {
  downloadBases,
  downloadRelease,
  latestRelease,
  loadedVersions,
} from '../../service/downloads.ts';
import { newCall } from '../../service/service.ts';
import { route } from '../route.ts';
import { orEmpty, timestamp } from '../shapes.ts';
import { OWN } from './common.ts';

export const packageRoutes = [
  route({
    method: 'GET',
    path: `${OWN}/packages`,
    summary: 'List every release in the catalog, in the order of loading',
    access: 'user',
    response: z.object({
      kibana_version: string.optional(),
      data: z.array(
        z.object({
          version: string.optional(),
          rules_count: natural,
          loaded_at: timestamp,
          loaded_by: string,
        }),
      ),
    }),
    handle: async ({ service }) => ({
      kibana_version: service.kibanaVersion,
      data: (await service.packages()).map(({ id: _id, ...rest }) => rest),
    }),
  }),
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
    async handle({ service, body: { version, bases_for_space: id }, identity }) {
      // An unknown space is refused before anything is downloaded.
      if (id !== undefined) await newCall(service, id, identity);
      const isNew = version !== undefined && (await downloadRelease(service, version, identity));
      const bases =
        id === undefined ? [] : await downloadBases(await newCall(service, id, identity));
      return { added: [...(isNew ? [version] : []), ...bases] };
    },
  }),
];
