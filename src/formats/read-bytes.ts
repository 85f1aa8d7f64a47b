import { createReadStream, readFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { checkArgument, InputError } from '../input-error.ts';
import { objectOf } from '../rule/json.ts';
import { LIMITS, mebibytes } from './limits.ts';
import { asInputError } from './system-error.ts';

/** A path, the bytes themselves, or a stream such as standard input. */
export type Source = string | Uint8Array | AsyncIterable<Uint8Array | string>;

export function checkSource(source: unknown): void {
  const isValid =
    typeof source === 'string'
      ? !source.includes('\n')
      : source instanceof Uint8Array || Symbol.asyncIterator in objectOf(source);
  checkArgument(
    'source',
    source,
    isValid,
    "a path, a stream or bytes, such as a text's Buffer.from(text)",
  );
}

/** `file` names the source in messages. */
export async function readBytes(source: Source, file: string): Promise<Buffer> {
  try {
    if (source instanceof Uint8Array) {
      checkSize(source.length, file);
      return Buffer.from(source.buffer, source.byteOffset, source.length);
    }
    if (typeof source !== 'string') return await readStream(source, file);
    const stats = await stat(source);
    // A pipe has no size to check beforehand.
    if (!stats.isFile()) return await readStream(createReadStream(source), file);
    checkSize(stats.size, file);
    // The asynchronous call reads in small pieces, and all that follows is synchronous anyway.
    return readFileSync(source);
  } catch (error) {
    throw asInputError(error, 'read', file);
  }
}

export async function isFolder(source: Source): Promise<boolean> {
  if (typeof source !== 'string') return false;
  const stats = await stat(source).catch(() => undefined);
  return stats?.isDirectory() ?? false;
}

async function readStream(
  stream: AsyncIterable<Uint8Array | string>,
  file: string,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const piece of stream) {
    const chunk = typeof piece === 'string' ? Buffer.from(piece) : piece;
    size += chunk.length;
    checkSize(size, file);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function checkSize(size: number, file: string): void {
  if (size <= LIMITS.fileBytes) return;
  throw new InputError({
    code: 'too-large',
    file,
    reason: `The file is larger than the limit of ${mebibytes(LIMITS.fileBytes)}.`,
    remedy: 'Check that it is the right file. Export a very large set of rules in parts.',
  });
}
