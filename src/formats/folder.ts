// An unpacked package.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { PackageFile } from './asset-index.ts';
import { reading } from './system-error.ts';

const RULES = 'kibana/security_rule';

/** The package roots in a folder: itself, the one whose rules it is, a checkout of elastic/integrations, or its subfolders. */
export function packageRoots(folder: string): string[] {
  return reading(folder, () => {
    const isRoot = (root: string): boolean => existsSync(join(root, RULES));
    if (resolve(folder) === resolve(folder, '../..', RULES)) return [join(folder, '../..')];
    const direct = [folder, join(folder, 'packages', 'security_detection_engine')].find(isRoot);
    if (direct) return [direct];
    return readdirSync(folder)
      .map((name) => join(folder, name))
      .filter(isRoot);
  });
}

/** Paths start with the root's own name, as they do in an archive. */
export function folderFiles(folder: string): PackageFile[] {
  return reading(folder, () => {
    return packageRoots(folder).flatMap((root) => {
      const names = readdirSync(join(root, RULES)).sort();
      const paths = ['manifest.yml', ...names.map((name) => `${RULES}/${name}`)];
      return paths.flatMap((path) => fileAt(root, path) ?? []);
    });
  });
}

function fileAt(root: string, path: string): PackageFile | undefined {
  const file = join(root, path);
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const read = (): Buffer => reading(file, () => readFileSync(file));
  return { path: `${basename(resolve(root))}/${path}`, size: stats.size, read };
}
