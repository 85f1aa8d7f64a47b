// Bytes that are read piece by piece, so that a large archive need not be in memory.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MIB } from './limits.ts';
import { checkSize } from './read-bytes.ts';
import { reading } from './system-error.ts';

/** A Buffer is one. A piece that reaches past the end comes back shorter. */
export interface ByteStore {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** Up to this size, reading a file whole is quicker, and its memory does not matter. */
const SMALL_FILE = 32 * MIB;
const WINDOW_BYTES = 64 * 1024;

/** Undefined for a small file, and for what is no file. Nothing is held open between two reads. */
export function largeFile(path: string, file: string): ByteStore | undefined {
  const absolute = resolve(path);
  const stats = reading(file, () => statSync(absolute));
  if (!stats.isFile() || stats.size <= SMALL_FILE) return undefined;
  checkSize(stats.size, file);
  return {
    length: stats.size,
    subarray: (start, end) =>
      reading(file, () => readPiece(absolute, start, Math.min(end, stats.size))),
  };
}

function readPiece(path: string, start: number, end: number): Buffer {
  if (end <= start) return Buffer.alloc(0);
  const piece = Buffer.allocUnsafe(end - start);
  const handle = openSync(path, 'r');
  try {
    return piece.subarray(0, readSync(handle, piece, 0, piece.length, start));
  } finally {
    closeSync(handle);
  }
}

/** Reads ahead, for many small pieces that mostly follow each other. */
export function readingAhead(store: ByteStore): ByteStore {
  let window = { start: 0, bytes: store.subarray(0, 0) };
  return {
    length: store.length,
    subarray(start, end) {
      if (start < window.start || end > window.start + window.bytes.length) {
        window = { start, bytes: store.subarray(start, Math.max(end, start + WINDOW_BYTES)) };
      }
      return window.bytes.subarray(start - window.start, end - window.start);
    },
  };
}
