// Adds releases from the package registry to the catalog. Only a request makes it do so.
import { Refusal } from '../manage/refusal.ts';
import { NetworkError } from '../net/network-error.ts';
import { fetchBases } from '../registry/find-bases.ts';
import type { Registry } from '../registry/registry.ts';
import { loadPackage } from './packages.ts';
import { basesMissingIn } from './review.ts';
import type { Actor, Call, Service } from './service.ts';

export const UNREACHABLE = 504;

/** One download at a time, so that two requests do not fetch the same release. */
function withRegistry<T>(service: Service, work: (registry: Registry) => Promise<T>): Promise<T> {
  return service.turns.take('registry', async () => {
    const { NoSuchRelease, Registry } = await import('../registry/registry.ts');
    const registry = new Registry(service.registry);
    try {
      return await work(registry);
    } catch (error) {
      if (!(error instanceof NoSuchRelease || error instanceof NetworkError)) throw error;
      const { file, reason, remedy } = error.problem;
      if (error instanceof NoSuchRelease) throw new Refusal(404, `${file}: ${reason}`, 'framework');
      throw new Refusal(
        error.isUnreachable ? UNREACHABLE : 502,
        `The package registry, ${file}: ${reason} ${remedy}`,
        'framework',
      );
    } finally {
      await registry.close();
    }
  });
}

export async function loadedVersions(service: Service): Promise<string[]> {
  return (await service.packages()).flatMap(({ version }) => version ?? []);
}

export function latestRelease(service: Service, kibanaVersion: string): Promise<string> {
  return withRegistry(service, (registry) => registry.latest(kibanaVersion));
}

/** False if the catalog has that release already. */
export function downloadRelease(service: Service, version: string, actor: Actor): Promise<boolean> {
  return withRegistry(service, async (registry) => {
    if ((await loadedVersions(service)).includes(version)) return false;
    return (await loadPackage(service, await registry.open(version), actor)).isNew;
  });
}

/** Returns the releases that it added for the space's missing bases. */
export function downloadBases(call: Call): Promise<string[]> {
  const { service, actor } = call;
  return withRegistry(service, async (registry) => {
    const known = await loadedVersions(service);
    const found = await fetchBases(registry, await basesMissingIn(call), known);
    for (const source of found) await loadPackage(service, source, actor);
    return found.flatMap(({ version }) => version ?? []);
  });
}
