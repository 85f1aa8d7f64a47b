// Finds the rule files in a folder, and the settings and lock file that go with them.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../input-error.ts';
import { isObject, listOf, objectOf, unique, type JsonObject } from '../../rule/json.ts';
import { digits } from '../../wording.ts';
import { LIMITS } from '../limits.ts';
import { asInputError, errorCode } from '../system-error.ts';
import { JSON_DIALECT } from './dialects.ts';
import { checkDocumentSize, readText, type TextFile } from './text-file.ts';
import { YAML } from './yaml.ts';

export const CONFIG = '_config.yaml';
const LOCK = 'version.lock.json';
const ELASTIC = { rules: ['rules', 'rules_building_block'], lock: `detection_rules/etc/${LOCK}` };
const RULE_FILE = /\.(?:toml|ya?ml|(?:nd)?json)$/i;
const NOT_RULES =
  /^(?:\.|node_modules$|__MACOSX$|_config\.yaml$|(?:version\.lock|package(?:-lock)?)\.json$)/;

export interface Lock extends TextFile {
  /** By rule_id. */
  readonly value: JsonObject;
}

export interface Repository {
  readonly paths: readonly string[];
  readonly lock: Lock | undefined;
  /** Whether the settings put each rule's version into its file. */
  readonly bypassesLock: boolean;
}

/** `path` is a folder, or one file. Its settings may stand in a folder above it. */
export function findRepository(path: string): Repository {
  try {
    const isFolder = statSync(path).isDirectory();
    const root = rootAbove(isFolder ? path : dirname(path));
    const config =
      root !== undefined && existsSync(join(root, CONFIG)) ? readConfig(join(root, CONFIG)) : {};
    const bypassesLock = config.bypass_version_lock === true;
    const named = objectOf(config.files).version_lock;
    const locks = [
      ...(typeof named === 'string' ? [named] : []),
      LOCK,
      `etc/${LOCK}`,
      ELASTIC.lock,
    ];
    const lock =
      root === undefined || bypassesLock
        ? undefined
        : locks.map((name) => join(root, name)).find(existsSync);
    const paths = isFolder ? filesIn(root === path ? ruleFolders(path, config) : [path]) : [path];
    return { paths, lock: lock === undefined ? undefined : readLock(lock), bypassesLock };
  } catch (error) {
    throw asInputError(error, 'read', (error as NodeJS.ErrnoException).path ?? path);
  }
}

/** The search ends at the top of a git checkout, or three folders up. */
function rootAbove(start: string): string | undefined {
  for (
    let [folder, levels] = [start, 0];
    levels <= 3;
    [folder, levels] = [join(folder, '..'), levels + 1]
  ) {
    const has = (name: string): boolean => existsSync(join(folder, name));
    if ([CONFIG, LOCK, `etc/${LOCK}`, ELASTIC.lock].some(has)) return folder;
    if (has('.git')) break;
  }
  return undefined;
}

function ruleFolders(root: string, config: JsonObject): string[] {
  const named = [...listOf(config.rule_dirs), ...listOf(config.bbr_rules_dirs)].map(String);
  const folders = existsSync(join(root, ELASTIC.lock)) ? ELASTIC.rules : named;
  const found = folders
    .map((name) => join(root, relative(root, resolve(root, name))))
    .filter(existsSync);
  return found.length > 0 ? found : [root];
}

/** Undefined for a link that leads nowhere, or in a circle. */
function targetOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Each file once, however many links lead to it. */
function filesIn(folders: readonly string[]): string[] {
  const seen = new Set<string>();
  const files: string[] = [];
  function visit(path: string): void {
    const real = targetOf(path);
    if (real === undefined || seen.has(real)) return;
    if (seen.add(real).size > LIMITS.objects) {
      const reason = `It has more than the limit of ${digits(LIMITS.objects)} files.`;
      throw new InputError({
        code: 'too-large',
        file: folders[0],
        reason,
        remedy: 'Give the folder that holds the rules.',
      });
    }
    const stats = statSync(path);
    if (stats.isFile() && RULE_FILE.test(path)) files.push(path);
    if (!stats.isDirectory()) return;
    for (const name of readdirSync(path).sort()) if (!NOT_RULES.test(name)) visit(join(path, name));
  }
  for (const folder of unique(folders)) visit(folder);
  return files;
}

function readConfig(path: string): JsonObject {
  const { text } = readText(path);
  checkDocumentSize(text, path);
  return objectOf(YAML.parse(text, path));
}

function readLock(path: string): Lock {
  const file = readText(path);
  const value = file.text.trim() === '' ? {} : JSON_DIALECT.parse(file.text, path);
  if (isObject(value)) return { ...file, value };
  throw new InputError({
    code: 'invalid',
    file: path,
    reason: 'It is not a JSON object.',
    remedy: 'A lock file maps each rule_id to its version.',
  });
}
