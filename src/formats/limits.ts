// docs/files.md states these. All lie well above real use.
import { digits } from '../wording.ts';

export const MIB = 1024 * 1024;

export const LIMITS = {
  /** Any file as it is on disk, and an export once inflated. */
  fileBytes: 512 * MIB,
  /** A package's rule files together, once inflated; all of a tar.gz. */
  packageBytes: 1024 * MIB,
  /** One rule, or any other object. */
  objectBytes: 16 * MIB,
  /** A package's manifest.yml. YAML takes far more memory to parse than JSON. */
  manifestBytes: MIB / 4,
  /** Objects in an export, and files in a package. */
  objects: 500_000,
  /** Levels of objects and lists within one object. */
  depth: 100,
} as const;

/** What Kibana's import takes by default. */
export const KIBANA_IMPORT = { bytes: 10 * MIB, rules: 9999 } as const;

export function mebibytes(bytes: number): string {
  const size = bytes / MIB;
  return `${Number.isInteger(size) ? digits(size) : size.toFixed(1)} MiB`;
}
