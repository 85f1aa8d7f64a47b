// Opens what `--package` names: paths, and releases from the package registry.
import { existsSync } from 'node:fs';
import compareVersions from 'semver/functions/compare.js';
import { mebibytes } from '../formats/limits.ts';
import { isRelease, kibanaVersionOf } from '../formats/manifest.ts';
import { openPackage } from '../formats/open-package.ts';
import { InputError } from '../input-error.ts';
import type { Registry, RegistrySettings } from '../registry/registry.ts';
import { unique } from '../rule/json.ts';
import { rank, type RulePackage } from '../upgrade/catalog.ts';
import type { MissingBase } from '../upgrade/missing-bases.ts';
import type { PackageFlags } from './flags.ts';
import { cacheOf } from './location.ts';
import type { Progress } from './progress.ts';

const LATEST = 'latest';

export function registrySettings(flags: PackageFlags): RegistrySettings {
  return { url: flags.registry, cache: cacheOf(flags), caFile: flags.caFile };
}

export function kibanaVersion({ kibanaVersion: text }: PackageFlags): string | undefined {
  const version = text === undefined ? undefined : kibanaVersionOf(text);
  if (text === undefined || version) return version;
  throw new InputError({
    code: 'invalid',
    reason: `${JSON.stringify(text)} is no version of Kibana.`,
    remedy: 'Give one such as 9.1.4.',
  });
}

/** A file or folder of that name wins. */
function isDownload(name: string): boolean {
  return (name === LATEST || isRelease(name)) && !existsSync(name);
}

function refuseHalfVersion(name: string): void {
  if (!/^v?\d+(?:\.\d+){1,2}$/.test(name) || existsSync(name)) return;
  const remedy =
    'Write a release in full, as in "--package 9.1.4", or use "--package latest --kibana-version 9.1".';
  throw new InputError({
    code: 'invalid',
    file: name,
    reason: 'This is neither a file nor a release.',
    remedy,
  });
}

export class Packages {
  /** Each with what to call it. */
  readonly opened: [name: string, source: RulePackage][] = [];
  /** What to tell the user of the registry. */
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  readonly #flags: PackageFlags;
  readonly #progress: Progress;
  #registry: Registry | undefined;

  constructor(flags: PackageFlags, progress: Progress) {
    this.#flags = flags;
    this.#progress = progress;
  }

  get sources(): RulePackage[] {
    return this.opened.map(([, source]) => source);
  }

  async open(): Promise<void> {
    const stack = kibanaVersion(this.#flags);
    const names = unique(this.#flags.package ?? []);
    if (stack === undefined && names.some((name) => name === LATEST && isDownload(name))) {
      const reason =
        'Each Kibana has its own line of releases, so "--package latest" needs to know yours.';
      throw new InputError({
        code: 'invalid',
        reason,
        remedy: 'Add --kibana-version, such as --kibana-version 9.1.4',
      });
    }
    for (const name of names) {
      this.#progress.step(`Opening ${name}`);
      if (!isDownload(name)) {
        refuseHalfVersion(name);
        this.opened.push([name, await openPackage(name)]);
        continue;
      }
      const registry = await this.#connect();
      const version = name === LATEST ? await registry.latest(stack ?? '') : name;
      this.#add(
        await registry.open(version),
        name === LATEST ? `, the newest for Kibana ${stack}` : '',
      );
    }
    const newest = rank(this.sources).packages.at(-1)?.version;
    const lineOf = (version: string): string => version.replace(/^(\d+\.\d+).*/, '$1.0');
    if (stack && newest && compareVersions(lineOf(newest), lineOf(stack)) > 0) {
      this.warnings.push(
        `Release ${newest} is for a newer Kibana than ${stack}, which may not run its rules.`,
      );
    }
  }

  /** Only a run that asked for a download makes more. Returns whether it found any. */
  async addBases(missing: readonly MissingBase[]): Promise<boolean> {
    if (!this.#registry || missing.length === 0) return false;
    const { fetchBases } = await import('../registry/find-bases.ts');
    this.#progress.announce('Looking for the releases that hold the missing bases');
    const count = this.opened.length;
    try {
      const known = this.sources.flatMap(({ version }) => version ?? []);
      for (const source of await fetchBases(this.#registry, missing, known))
        this.#add(source, ', for its bases');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warnings.push(
        `The missing bases could not be fetched. ${error.message.replace(/\n\s*/, ' ')}`,
      );
    }
    return this.opened.length > count;
  }

  async close(): Promise<void> {
    await this.#registry?.close();
  }

  #add(source: RulePackage, why: string): void {
    this.opened.push([`release ${source.version}`, source]);
    this.notes.push(`Using release ${source.version}${why}.`);
  }

  async #connect(): Promise<Registry> {
    const { Registry } = await import('../registry/registry.ts');
    return (this.#registry ??= new Registry({
      ...registrySettings(this.#flags),
      onProgress: (version, bytes, total) =>
        this.#progress.tick(
          `Downloading release ${version}: ${mebibytes(bytes)}${total ? ` of ${mebibytes(total)}` : ''}`,
        ),
    }));
  }
}
