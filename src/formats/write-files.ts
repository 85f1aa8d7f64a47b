// Writes files so that a failure or an interruption leaves the old ones whole.
import { randomUUID } from 'node:crypto';
import {
  access,
  constants,
  mkdir,
  open,
  realpath,
  rename,
  rm,
  stat,
  type FileHandle,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MIB } from './limits.ts';
import { asInputError } from './system-error.ts';

export type Chunks = Iterable<string | Uint8Array>;

export interface OutputFile {
  readonly path: string;
  readonly chunks: Chunks;
}

interface Staged {
  readonly path: string;
  readonly temporary: string;
  readonly destination: string;
}

/** Writes each file beside its place first, and moves them in only when all are written. */
export async function writeFiles(
  files: readonly OutputFile[],
  signal?: AbortSignal,
): Promise<void> {
  const staged: Staged[] = [];
  try {
    for (const file of files) await writing(file.path, stage(file, staged, signal));
    signal?.throwIfAborted();
    for (const { path, temporary, destination } of staged) {
      await writing(path, rename(temporary, destination));
    }
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
    throw error;
  }
}

export function makeFolder(path: string): Promise<void> {
  return writing(path, mkdir(path, { recursive: true }));
}

async function writing(path: string, work: Promise<unknown>): Promise<void> {
  try {
    await work;
  } catch (error) {
    throw asInputError(error, 'write', path);
  }
}

async function stage(
  { path, chunks }: OutputFile,
  staged: Staged[],
  signal?: AbortSignal,
): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  // A device or a pipe is written to, never replaced. A folder fails here.
  if (old && !old.isFile()) {
    return withFile(await open(path, 'w'), (handle) => writeChunks(handle, chunks, signal));
  }
  // Moving a new file in would get round the old one's write protection.
  if (old) await access(path, constants.W_OK);
  // Through a link, the file that it points to is replaced.
  const destination = old ? await realpath(path) : path;
  const temporary = join(dirname(destination), `.rulegraft-${randomUUID()}.tmp`);
  staged.push({ path, temporary, destination });
  return withFile(await open(temporary, 'wx', old?.mode), async (handle) => {
    await writeChunks(handle, chunks, signal);
    if (old) await handle.chmod(old.mode);
    await handle.sync();
  });
}

async function withFile(
  handle: FileHandle,
  work: (handle: FileHandle) => Promise<void>,
): Promise<void> {
  try {
    await work(handle);
  } finally {
    await handle.close();
  }
}

async function writeChunks(
  handle: FileHandle,
  chunks: Chunks,
  signal?: AbortSignal,
): Promise<void> {
  for (const batch of batches(chunks)) {
    signal?.throwIfAborted();
    await handle.writeFile(batch);
  }
}

/** Joins small chunks, so that writing takes few calls and little memory. */
export function* batches(chunks: Chunks): Generator<Buffer> {
  let parts: Uint8Array[] = [];
  let size = 0;
  for (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    parts.push(bytes);
    size += bytes.length;
    if (size < MIB) continue;
    yield Buffer.concat(parts);
    [parts, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(parts);
}
