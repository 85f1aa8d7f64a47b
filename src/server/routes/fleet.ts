// Fleet's routes, for the one package that holds the rules.
import compareVersions from 'semver/functions/compare.js';
import * as z from 'zod';
import { isRelease, PACKAGE_NAME as NAME } from '../../formats/manifest.ts';
import { Refusal } from '../../manage/refusal.ts';
import { boolean, string, strings } from '../../rule/schemas.ts';
import { downloadRelease, latestRelease, UNREACHABLE } from '../../service/downloads.ts';
import { uploadPackage } from '../../service/packages.ts';
import type { Service } from '../../service/service.ts';
import { assetIds, type StoredPackage } from '../../store/packages.ts';
import { rank } from '../../upgrade/catalog.ts';
import { withArchive } from '../body.ts';
import { route, type Route } from '../route.ts';
import { FLEET, PREBUILT } from '../../manage/kibana-paths.ts';
import { KIBANA_VERSION } from './platform.ts';

/** The package of that version, or with none the newest. */
async function find(service: Service, version?: string): Promise<StoredPackage | undefined> {
  return rank(await service.packages()).packages.findLast(
    (known) => known.version === (version ?? known.version),
  );
}

async function existing(service: Service, version?: string, cause = ''): Promise<StoredPackage> {
  const found = await find(service, version);
  if (found) return found;
  const subject = version === undefined ? NAME : `${NAME}-${version}`;
  throw new Refusal(
    404,
    `${subject} is not in the catalog. Upload its zip to ${FLEET}.${cause}`,
    'framework',
  );
}

const item = z.object({
  name: string,
  title: string,
  version: string.optional(),
  latestVersion: string.optional(),
  status: z.enum(['installed', 'not_installed']),
  installationInfo: z
    .object({ version: string, install_status: z.literal('installed') })
    .optional(),
});

async function itemOf(service: Service, asked?: string): Promise<z.infer<typeof item>> {
  const newest = (await find(service))?.version;
  const version = asked === undefined ? newest : (await existing(service, asked)).version;
  return {
    name: NAME,
    title: 'Prebuilt Security Detection Rules',
    version,
    latestVersion: newest,
    status: newest === undefined ? 'not_installed' : 'installed',
    installationInfo:
      newest === undefined ? undefined : { version: newest, install_status: 'installed' },
  };
}

const installation = z.object({
  items: z.array(z.object({ id: string, type: z.literal('security-rule') })),
  _meta: z.object({ install_source: z.enum(['upload', 'registry']), name: string }),
  warnings: strings.optional(),
});

function installed(ids: Iterable<string>, install_source: 'upload' | 'registry'): object {
  return {
    items: Array.from(ids, (id) => ({ id, type: 'security-rule' })),
    _meta: { install_source, name: NAME },
  };
}

/** With no version asked for and no registry in reach, the catalog's newest has to do. */
async function releaseFor(
  service: Service,
  asked?: string,
): Promise<{ version: string; warnings?: string[] }> {
  if (asked !== undefined) {
    if (isRelease(asked)) return { version: asked };
    throw new Refusal(404, `${NAME} has no release "${asked}".`, 'framework');
  }
  const newest = (await find(service))?.version;
  try {
    const version = await latestRelease(service, service.kibanaVersion ?? KIBANA_VERSION);
    return { version: newest && compareVersions(newest, version) > 0 ? newest : version };
  } catch (error) {
    if (!(error instanceof Refusal) || (!newest && error.status !== UNREACHABLE)) throw error;
    const { version = '' } = await existing(service, undefined, ` ${error.message}`);
    return { version, warnings: [error.message] };
  }
}

async function refuseOlder(service: Service, version: string, force = false): Promise<void> {
  const newest = (await find(service))?.version ?? version;
  if (force || compareVersions(version, newest) >= 0 || (await find(service, version))) return;
  const message = `${NAME}-${version} is older than ${newest}. To add it for its bases, send {"force": true}.`;
  throw new Refusal(400, message, 'framework');
}

function routesOfPackage(path: string): Route[] {
  return [
    route({
      method: 'GET',
      path,
      summary: 'Describe the rule package',
      access: 'user',
      response: z.object({ item }),
      handle: async ({ service, request }) => ({
        item: await itemOf(service, request.params.version),
      }),
    }),
    route({
      method: 'POST',
      path,
      summary:
        'Add the rule package from the package registry, unless the catalog has that release',
      access: 'overall admin',
      body: z.object({ force: boolean.optional() }).nullable(),
      response: installation,
      async handle({ service, request, body, identity }) {
        const { version, warnings } = await releaseFor(service, request.params.version);
        await refuseOlder(service, version, body?.force);
        let cause = '';
        await downloadRelease(service, version, identity).catch((error: unknown) => {
          // A server with no way out has only its catalog.
          if (!(error instanceof Refusal && error.status === UNREACHABLE)) throw error;
          cause = ` ${error.message}`;
        });
        const { id } = await existing(service, version, cause);
        return { ...installed(await assetIds(service.database.reader, id), 'registry'), warnings };
      },
    }),
  ];
}

export const fleetRoutes = [
  route({
    method: 'POST',
    path: FLEET,
    summary: 'Add a rule package to the catalog. Installed rules keep their content',
    access: 'overall admin',
    uploads: ['application/zip', 'application/gzip'],
    response: installation,
    async handle({ service, request, identity }) {
      const { assets, warnings } = await withArchive(request, (bytes) =>
        uploadPackage(service, bytes, identity),
      );
      return { ...installed(assets.keys(), 'upload'), ...(warnings.length > 0 && { warnings }) };
    },
  }),
  route({
    method: 'GET',
    path: FLEET,
    summary: 'List the packages, of which there is one',
    access: 'user',
    response: z.object({ items: z.array(item) }),
    handle: async ({ service }) => ({ items: [await itemOf(service)] }),
  }),
  ...routesOfPackage(`${FLEET}/${NAME}`),
  ...routesOfPackage(`${FLEET}/${NAME}/:version`),
  route({
    method: 'POST',
    path: `${PREBUILT}/_bootstrap`,
    summary: 'Name the newest rule package in the catalog. Nothing is downloaded',
    access: 'editor',
    response: z.object({
      packages: z.array(
        z.object({
          name: string,
          version: string,
          status: z.enum(['installed', 'already_installed']),
        }),
      ),
    }),
    async handle({ service }) {
      const { version } = await existing(service);
      return { packages: [{ name: NAME, version, status: 'already_installed' }] };
    },
  }),
];
