import { InputError } from '../input-error.ts';
import type { PackageFile } from './asset-index.ts';

const BLOCK_BYTES = 512;

export function isTar(bytes: Buffer): boolean {
  return bytes.toString('latin1', 257, 262) === 'ustar';
}

/** The archive's regular files. Nothing is written to disk, so no path or link can lead anywhere. */
export async function tarFiles(bytes: Buffer, file: string): Promise<PackageFile[]> {
  const { Parser } = await import('tar/parse');
  const files: PackageFile[] = [];
  const parser = new Parser({
    strict: true,
    filter: (_path, entry) => 'type' in entry && entry.type === 'File',
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      entry.on('data', (chunk) => chunks.push(chunk));
      files.push({ path: entry.path, size: entry.size, read: () => Buffer.concat(chunks) });
    },
  });
  try {
    await new Promise<void>((resolve, reject) => {
      parser.on('error', reject).on('end', resolve).end(bytes);
    });
  } catch (cause) {
    throw corrupt(file, cause);
  }
  // An archive that is cut between two entries parses, but lacks the closing block of zeros.
  if (bytes.subarray(-2 * BLOCK_BYTES).some((byte) => byte !== 0)) throw corrupt(file);
  return files;
}

function corrupt(file: string, cause?: unknown): InputError {
  const reason = 'The tar archive is cut short or corrupt.';
  const remedy = 'Download or copy the file again.';
  return new InputError({ code: 'corrupt', file, reason, remedy }, { cause });
}
