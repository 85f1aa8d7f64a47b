import { groupBy } from '../group-by.ts';
import { InputError } from '../input-error.ts';
import { digits, quoteSome } from '../wording.ts';
import type { RulePackage } from '../upgrade/catalog.ts';
import { AssetIndex, type PackageFile } from './asset-index.ts';
import { isAsset } from './assets.ts';
import { largeFile } from './byte-store.ts';
import { boundedFrames } from './export-objects.ts';
import { folderFiles } from './folder.ts';
import { gunzip, isGzip } from './gzip.ts';
import { LIMITS, mebibytes } from './limits.ts';
import { packageVersion } from './manifest.ts';
import { checkSource, isFolder, readBytes } from './read-bytes.ts';
import { isTar, tarFiles } from './tar.ts';
import { toUtf8 } from './text.ts';
import { isZip, zipFiles } from './zip.ts';

const RULE_FILE = /^((?:[^/]*\/)*?)kibana\/security_rule\/[^/.][^/]*$/;

const WHAT_A_PACKAGE_IS =
  'A package is a release of security_detection_engine: a zip, a tar.gz, or the folder that holds its manifest.yml. A folder of detection-rules TOML serves too.';

/**
 * Opens one release of the vendor's rules, given as a path or as bytes: a zip, a tar.gz or a
 * folder. A saved-object export of `security-rule` assets serves too, as does a folder of TOML rules.
 * Rules are read on demand, so the files must stay in place, and damage within one may surface later,
 * as an InputError from the review.
 */
export async function openPackage(source: string | Uint8Array): Promise<RulePackage> {
  checkSource(source);
  return openNamed(source, typeof source === 'string' ? source : 'package');
}

/** `file` names it in messages. */
export async function openNamed(source: string | Uint8Array, file: string): Promise<RulePackage> {
  if (await isFolder(source)) return fromFolder(file);
  const large = typeof source === 'string' && largeFile(source, file);
  if (large && isZip(large)) return fromFiles(zipFiles(large, file), file);
  const stored = await readBytes(source, file);
  const bytes = isGzip(stored) ? gunzip(stored, file, LIMITS.packageBytes) : stored;
  if (isZip(bytes)) return fromFiles(zipFiles(bytes, file), file);
  if (isTar(bytes)) return fromFiles(await tarFiles(bytes, file), file);
  return fromLooseAssets(bytes, file);
}

async function fromFolder(folder: string): Promise<RulePackage> {
  const files = folderFiles(folder);
  if (files.length > 0) return fromFiles(files, folder);
  const { openTomlFolder } = await import('./documents/folder-package.ts');
  return openTomlFolder(folder) ?? fromFiles(files, folder);
}

function notAPackage(file: string, reason: string, remedy = WHAT_A_PACKAGE_IS): InputError {
  return new InputError({ code: 'wrong-kind', file, reason, remedy });
}

function fromFiles(all: readonly PackageFile[], file: string): RulePackage {
  const byRoot = groupBy(all, ({ path }) => RULE_FILE.exec(path)?.[1]);
  const root = onlyRoot(
    [...byRoot.keys()].filter((key) => key !== undefined),
    file,
  );
  const rules = byRoot.get(root) ?? [];
  const manifest = all.find(({ path }) => path === `${root}manifest.yml`);
  checkLimits(rules, file);

  const index = new AssetIndex(file, packageVersion(manifest, root, file));
  index.addFiles(rules);
  if (index.isEmpty)
    throw notAPackage(file, 'None of its files in kibana/security_rule is a rule.');
  return index;
}

function onlyRoot(roots: readonly string[], file: string): string {
  const named = roots.filter((root) => /(?:^|\/)security_detection_engine[^/]*\/$/.test(root));
  const [root, other] = named.length > 0 ? named : roots;
  if (root === undefined) throw notAPackage(file, 'It has no rules in kibana/security_rule.');
  if (other === undefined) return root;
  const remedy = 'Give each package with a --package of its own.';
  throw notAPackage(file, `It holds several packages: ${quoteSome(roots)}.`, remedy);
}

function checkLimits(files: readonly PackageFile[], file: string): void {
  const reason = exceededLimit(files);
  if (reason === undefined) return;
  const remedy = 'No published package comes near that. Check where this one came from.';
  throw new InputError({ code: 'too-large', file, reason, remedy });
}

function exceededLimit(files: readonly PackageFile[]): string | undefined {
  const large = files.find(({ size }) => size > LIMITS.objectBytes);
  if (large) return `${large.path} is larger than the limit of ${mebibytes(LIMITS.objectBytes)}.`;
  if (files.length > LIMITS.objects) {
    return `It has more than the limit of ${digits(LIMITS.objects)} files.`;
  }
  if (files.reduce((sum, { size }) => sum + size, 0) <= LIMITS.packageBytes) return undefined;
  return `Its rules inflate to more than the limit of ${mebibytes(LIMITS.packageBytes)}.`;
}

function fromLooseAssets(bytes: Buffer, file: string): RulePackage {
  // Judged before decoding, so that the wrong file is never blamed on its encoding.
  const head = bytes.toString('latin1', 0, 4096).replace(/[^!-~]/g, '');
  if (!/^[[{]/.test(head)) {
    throw notAPackage(file, bytes.length === 0 ? 'The file is empty.' : 'This is not a package.');
  }
  const index = new AssetIndex(file);
  const assets: PackageFile[] = [];
  let hasRules = false;
  for (const frame of boundedFrames(toUtf8(bytes, file), file)) {
    if (frame.kind === 'bad') index.add({ problem: frame.problem }, `line ${frame.line}`);
    else if (frame.kind === 'object' && isAsset(frame.value)) assets.push(lineAsFile(frame));
    else hasRules ||= 'rule_id' in frame.value;
  }
  index.addFiles(assets);
  if (!index.isEmpty) return index;
  if (!hasRules) throw notAPackage(file, 'This is not a package.');
  const remedy =
    'Are the arguments swapped? Your rules come first: RULES.ndjson --package PACKAGE.zip';
  throw notAPackage(file, 'This is a rule export, not a package.', remedy);
}

/** Only the bytes are kept, which lie outside the heap. */
function lineAsFile({ line, bytes }: { line: number; bytes: Buffer }): PackageFile {
  return { path: `line ${line}`, size: bytes.length, read: () => bytes };
}
