// Elastic's package registry, or a mirror of it, with a cache of what was downloaded.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import compareVersions from 'semver/functions/compare.js';
import { AssetIndex } from '../formats/asset-index.ts';
import { parseJson } from '../formats/json-value.ts';
import { LIMITS } from '../formats/limits.ts';
import { isRelease, PACKAGE_NAME } from '../formats/manifest.ts';
import { openNamed, openPackage } from '../formats/open-package.ts';
import { makeFolder, writeFiles } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import { basicAuthorization, parseAddress } from '../net/address.ts';
import { Http, type Answer, type HttpRequest } from '../net/http.ts';
import { NetworkError } from '../net/network-error.ts';
import { withRetries } from '../net/retry.ts';
import { isList, isObject, listOf, objectOf, unique, type JsonObject } from '../rule/json.ts';
import { digestOf } from '../digest.ts';
import type { RulePackage } from '../upgrade/catalog.ts';

export interface RegistrySettings {
  /** A user and password in it are sent to that host. */
  readonly url: string;
  readonly cache: string;
  readonly caFile?: string | undefined;
  readonly onProgress?: (version: string, bytes: number, total: number | undefined) => void;
}

/** The registry answered, and has no such release. */
export class NoSuchRelease extends InputError {}

/** The versions of each rule in a release. */
export type Contents = (ruleId: string) => readonly number[];

const ASSET_PATH = /\/kibana\/security_rule\/([^/]+)_(\d+)\.json$/;
const CHECK_ADDRESS = 'Check --registry, or RULEGRAFT_REGISTRY.';

export class Registry {
  readonly #http: Http;
  readonly #folder: string;
  readonly #onProgress: RegistrySettings['onProgress'];
  /** The paths of the zips, by version. */
  readonly #downloads = new Map<string, string>();

  constructor({ url: text, cache, caFile, onProgress }: RegistrySettings) {
    const url = parseAddress(text, '--registry', 'https://epr.elastic.co');
    const [user = '', password = ''] = [url.username, url.password].map((part) => unescape(part));
    const authorization = user ? basicAuthorization(user, password) : undefined;
    this.#http = new Http({ url, authorization, caFile, mayLeave: true, answerMs: 20_000 });
    // Two registries may hold different things under one version.
    this.#folder = join(
      cache,
      'packages',
      `${url.hostname.replace(/[^\w.-]/g, '')}-${digestOf(this.#http.place).slice(0, 8)}`,
    );
    this.#onProgress = onProgress;
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  /** The newest release for that Kibana. */
  async latest(kibanaVersion: string): Promise<string> {
    const version = (await this.#search({ 'kibana.version': kibanaVersion })).at(-1);
    if (version !== undefined) return version;
    throw this.#lacks(
      `It has no release of the rules for Kibana ${kibanaVersion}.`,
      'Check the version, in Kibana under Stack Management.',
    );
  }

  /** The releases for every Kibana, oldest first. */
  releases(): Promise<string[]> {
    return this.#search({ all: 'true' });
  }

  isCached(version: string): boolean {
    return existsSync(this.#pathOf(version));
  }

  /** What a release holds, if the registry tells that without the download. */
  async listing(version: string): Promise<Contents | undefined> {
    const versions = new Map<string, number[]>();
    for (const path of listOf((await this.#describe(version)).assets)) {
      const [, ruleId, number] = ASSET_PATH.exec(String(path)) ?? [];
      if (ruleId) versions.set(ruleId, [...(versions.get(ruleId) ?? []), Number(number)]);
    }
    return versions.size > 0 ? (ruleId) => versions.get(ruleId) ?? [] : undefined;
  }

  /** From the cache if it is there, and whole. */
  async open(version: string): Promise<RulePackage> {
    const path = this.#pathOf(version);
    const cached = this.isCached(version)
      ? await openPackage(path).catch(() => undefined)
      : undefined;
    if (cached?.version === version) return cached;
    const bytes = await this.#download(version);
    const source = await this.#verified(bytes, version);
    await this.#keep(path, bytes).catch((error: unknown) => {
      if (!(error instanceof InputError && source instanceof AssetIndex)) throw error;
      source.warnings.push(
        `${this.#folder}: ${error.problem.reason} Release ${version} will be downloaded again, unless --cache names another folder.`,
      );
    });
    return source;
  }

  async #keep(path: string, bytes: Buffer): Promise<void> {
    await makeFolder(this.#folder);
    await writeFiles([{ path, chunks: [bytes] }]);
  }

  #pathOf(version: string): string {
    return join(this.#folder, `${PACKAGE_NAME}-${version}.zip`);
  }

  async #download(version: string): Promise<Buffer> {
    if (!this.#downloads.has(version)) await this.#describe(version);
    const path =
      this.#downloads.get(version) ?? `/epr/${PACKAGE_NAME}/${PACKAGE_NAME}-${version}.zip`;
    const onProgress: HttpRequest['onProgress'] = (bytes, total) =>
      this.#onProgress?.(version, bytes, total);
    const answer = await this.#get(path, { maxBytes: LIMITS.fileBytes, onProgress });
    if (answer.status === 404) throw this.#unknown(version);
    return answer.bytes;
  }

  /** Reads every rule, since a download can be cut or damaged anywhere. */
  async #verified(bytes: Buffer, version: string): Promise<RulePackage> {
    let problem: string;
    try {
      const source = await openNamed(bytes, `${PACKAGE_NAME}-${version}.zip`);
      for (const _ of source.assets());
      if (source.version === version) return source;
      problem = `It holds version ${source.version ?? 'none'}.`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problem = error.problem.reason;
    }
    const reason = `The download of ${version} is damaged, and was not kept. ${problem}`;
    throw new NetworkError(this.#http.place, reason, 'Try again.');
  }

  async #search(query: Readonly<Record<string, string>>): Promise<string[]> {
    const answer = await this.#get(
      `/search?${new URLSearchParams({ package: PACKAGE_NAME, ...query }).toString()}`,
    );
    const { value } = parseJson(answer.bytes);
    if (!isList(value)) throw this.#notARegistry();
    const versions = value.map(objectOf).flatMap((release) => {
      const { name, version } = release;
      // The version becomes part of a file's name.
      if (name !== PACKAGE_NAME || typeof version !== 'string' || !isRelease(version)) return [];
      this.#noteDownload(version, release);
      return version;
    });
    return unique(versions).sort(compareVersions);
  }

  async #describe(version: string): Promise<JsonObject> {
    const answer = await this.#get(`/package/${PACKAGE_NAME}/${version}/`);
    if (answer.status === 404) throw this.#unknown(version);
    const { value } = parseJson(answer.bytes);
    if (!isObject(value)) throw this.#notARegistry();
    this.#noteDownload(version, value);
    return value;
  }

  #noteDownload(version: string, { download }: JsonObject): void {
    if (
      typeof download === 'string' &&
      (download.startsWith('/') || /^https?:$/.test(URL.parse(download)?.protocol ?? ''))
    )
      this.#downloads.set(version, download);
  }

  async #get(
    path: string,
    request: HttpRequest = { maxBytes: LIMITS.objectBytes },
  ): Promise<Answer> {
    const answer = await withRetries(() => this.#http.send(path, request));
    const { status } = answer;
    if (status === 200 || status === 404) return answer;
    const remedy =
      status === 401 || status === 403
        ? 'If a mirror needs a password, put it in the address: RULEGRAFT_REGISTRY=https://USER:PASSWORD@HOST'
        : `Try again later. ${CHECK_ADDRESS}`;
    throw new NetworkError(
      this.#http.place,
      `The registry answered with status ${status}.`,
      remedy,
    );
  }

  #notARegistry(): NetworkError {
    return new NetworkError(this.#http.place, 'This is not a package registry.', CHECK_ADDRESS);
  }

  #unknown(version: string): NoSuchRelease {
    return this.#lacks(
      `It has no release ${version} of ${PACKAGE_NAME}.`,
      'A release is numbered apart from Kibana. To get the newest for yours: --package latest --kibana-version VERSION',
    );
  }

  #lacks(reason: string, remedy: string): NoSuchRelease {
    return new NoSuchRelease({ code: 'invalid', file: this.#http.place, reason, remedy });
  }
}
