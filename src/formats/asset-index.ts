// Finds a package's assets by rule_id and version, reading a file only when it is needed.
import { InputError } from '../input-error.ts';
import { versionOf, type Asset, type RulePackage } from '../upgrade/catalog.ts';
import { parseAsset, type ParsedAsset } from './assets.ts';
import { parseJson } from './json-value.ts';
import { toUtf8 } from './text.ts';

export interface PackageFile {
  /** The path within the package, with `/` between folders. */
  readonly path: string;
  readonly size: number;
  read(): Buffer;
}

/** A package of up to this many files is read whole, which takes no time worth saving. */
const SMALL_PACKAGE = 500;

/** `<rule_id>_<version>.json`, for an id that looks like a UUID. */
const ASSET_NAME = /(?:^|\/)(\w{8}(?:-\w{4}){3}-\w{12})_([1-9]\d{0,8})\.json$/;

/**
 * A file's content says what it is. In a large package its name is taken as a hint, and checked
 * when the file is read; after one wrong name, no name of that package is believed.
 */
export class AssetIndex implements RulePackage {
  readonly version: string | undefined;
  readonly warnings: string[] = [];
  readonly #label: string;
  /** By rule_id and version. Most versions are never asked for, so a file's content is not kept. */
  readonly #sources = new Map<string, Map<number, PackageFile | Asset>>();
  /** Files that were indexed by name, and not yet found to be unusable. */
  readonly #hinted = new Set<PackageFile>();

  readonly #damaged = new Set<string>();
  #files: readonly PackageFile[] = [];
  readonly #added: ParsedAsset[] = [];

  /** `label` names the package in warnings. */
  constructor(label: string, version?: string) {
    this.#label = label;
    this.version = version;
  }

  get isEmpty(): boolean {
    return this.#sources.size === 0;
  }

  /** `place` names the asset in the warning, if it has to be skipped. */
  add(parsed: ParsedAsset, place: string): void {
    this.#added.push(parsed);
    if (parsed.problem !== undefined) this.#skip(place, parsed.problem);
    else this.#set(parsed.ruleId, versionOf(parsed.asset), parsed.asset);
  }

  addFiles(files: readonly PackageFile[]): void {
    this.#files = [...this.#files, ...files];
    for (const file of files) {
      const [, ruleId, version] =
        (files.length > SMALL_PACKAGE && ASSET_NAME.exec(file.path)) || [];
      if (ruleId === undefined) {
        this.#addByContent(file);
      } else {
        this.#hinted.add(file);
        this.#set(ruleId, Number(version), file);
      }
    }
  }

  /** No file's name is believed here. */
  *assets(): Generator<readonly [string, Asset]> {
    for (const parsed of this.#added) {
      if (parsed.problem === undefined) yield [parsed.ruleId, parsed.asset];
    }
    for (const file of this.#files) {
      const parsed = parseFile(file);
      if (parsed.problem === undefined) yield [parsed.ruleId, parsed.asset];
      else if (this.#hinted.delete(file)) this.#skip(file.path, parsed.problem);
    }
  }

  ruleIds(): string[] {
    return [...this.#sources.keys()];
  }

  versions(ruleId: string): number[] {
    return [...(this.#sources.get(ruleId)?.keys() ?? [])].sort((a, b) => a - b);
  }

  has(ruleId: string): boolean {
    return this.latest(ruleId) !== undefined;
  }

  latest(ruleId: string): Asset | undefined {
    // A failed read corrects the index, so each turn sees fewer or truer versions.
    for (;;) {
      const highest = this.versions(ruleId).at(-1);
      if (highest === undefined) return undefined;
      const asset = this.find(ruleId, highest);
      if (asset) return asset;
    }
  }

  find(ruleId: string, version: number): Asset | undefined {
    const source = this.#sources.get(ruleId)?.get(version);
    if (!source || 'kind' in source) return source;
    const parsed = parseFile(source);
    if (parsed.problem !== undefined) {
      this.#sources.get(ruleId)?.delete(version);
      if (this.#hinted.delete(source)) this.#skip(source.path, parsed.problem);
      return undefined;
    }
    if (parsed.ruleId === ruleId && versionOf(parsed.asset) === version) return parsed.asset;
    this.#sources.get(ruleId)?.delete(version);
    this.#distrustNames();
    return this.find(ruleId, version);
  }

  markDamaged(ruleId: string): void {
    this.#damaged.add(ruleId);
  }

  isDamaged(ruleId: string): boolean {
    return this.#damaged.has(ruleId);
  }

  #distrustNames(): void {
    const files = [...this.#hinted];
    this.#hinted.clear();
    for (const { path } of files) {
      const [, ruleId = '', version] = ASSET_NAME.exec(path) ?? [];
      this.#sources.get(ruleId)?.delete(Number(version));
    }
    for (const file of files) this.#addByContent(file);
  }

  #addByContent(file: PackageFile): void {
    const parsed = parseFile(file);
    if (parsed.problem !== undefined) this.#skip(file.path, parsed.problem);
    else this.#set(parsed.ruleId, versionOf(parsed.asset), file);
  }

  #set(ruleId: string, version: number, source: PackageFile | Asset): void {
    const versions = this.#sources.get(ruleId) ?? new Map<number, PackageFile | Asset>();
    this.#sources.set(ruleId, versions.set(version, source));
  }

  #skip(place: string, problem: string): void {
    this.markDamaged(place.replace(/^.*\/|(?:_\d+)?\.json$/g, ''));
    this.warnings.push(`${this.#label}: skipped ${place}. ${problem}`);
  }
}

function parseFile(file: PackageFile): ParsedAsset {
  // Outside the try: a file that cannot be read or inflated means that the package is damaged.
  const bytes = file.read();
  try {
    const { value, problem } = parseJson(toUtf8(bytes, file.path));
    return problem === undefined ? parseAsset(value) : { problem };
  } catch (error) {
    if (error instanceof InputError) return { problem: 'It is not UTF-8 text.' };
    throw error;
  }
}
