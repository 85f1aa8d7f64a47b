import validVersion from 'semver/functions/valid.js';
import { parse, YAMLError } from 'yaml';
import { InputError } from '../input-error.ts';
import { objectOf } from '../rule/json.ts';
import type { PackageFile } from './asset-index.ts';
import { LIMITS } from './limits.ts';
import { toUtf8 } from './text.ts';

export const PACKAGE_NAME = 'security_detection_engine';

export function isRelease(text: string): boolean {
  return validVersion(text) === text;
}

/** In full, as the registry needs it: `8.18` is `8.18.0`. Undefined if it is no version. */
export function kibanaVersionOf(text: string): string | undefined {
  const [, line, patch = '.0'] =
    /^v?(\d{1,3}\.\d{1,3})(\.\d{1,3})?(?:-SNAPSHOT)?$/.exec(text.trim()) ?? [];
  return line && line + patch;
}

/** A package's version: its manifest's, or with no manifest that of its folder, `<name>-<version>`. */
export function packageVersion(
  manifest: PackageFile | undefined,
  root: string,
  file: string,
): string {
  const stated = manifest ? statedVersion(manifest, file) : /-(\d+\.[^/]*)\/$/.exec(root)?.[1];
  const version = typeof stated === 'string' ? validVersion(stated) : null;
  if (version !== null) return version;
  throw new InputError({
    code: 'invalid',
    file,
    reason: manifest
      ? "The package's manifest.yml states no version such as 9.1.4."
      : 'The package has no manifest.yml, so its version is unknown.',
    remedy: 'Use the package as it was published, or put "version: 9.1.4" in its manifest.yml.',
  });
}

function statedVersion(manifest: PackageFile, file: string): unknown {
  const remedy = 'Use the package as it was published.';
  if (manifest.size > LIMITS.manifestBytes) {
    const reason = `The package's manifest.yml is larger than the limit of ${LIMITS.manifestBytes / 1024} KiB.`;
    throw new InputError({ code: 'too-large', file, reason, remedy });
  }
  const text = toUtf8(manifest.read(), `${file} (manifest.yml)`).toString();
  try {
    return objectOf(parse(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' }))
      .version;
  } catch (cause) {
    const detail = cause instanceof YAMLError ? `: ${cause.message.split(/:?\n/)[0]}` : '';
    const reason = `The package's manifest.yml is not valid YAML${detail}.`;
    throw new InputError({ code: 'corrupt', file, reason, remedy }, { cause });
  }
}
