// Reads a zip's index, and inflates an entry only when it is asked for.
import { crc32, inflateRawSync } from 'node:zlib';
import { InputError } from '../input-error.ts';
import type { PackageFile } from './asset-index.ts';

const SIGNATURE = {
  local: 0x04034b50,
  central: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
} as const;

const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const CENTRAL_BYTES = 46;
const LOCAL_BYTES = 30;
const MAX_COMMENT_BYTES = 0xffff;
/** A size or offset with this value stands in the entry's ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

interface Entry {
  readonly path: string;
  readonly size: number;
  readonly crc: number;
  readonly method: number;
  readonly isEncrypted: boolean;
  /** Where its data lies in the zip. */
  readonly start: number;
  readonly end: number;
}

export function isZip(bytes: Buffer): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] ?? 0xff) < 0x09;
}

export function zipFiles(bytes: Buffer, file: string): PackageFile[] {
  try {
    return entriesOf(bytes, file).map((entry) => ({
      // Some Windows tools write backslashes.
      path: entry.path.replaceAll('\\', '/'),
      size: entry.size,
      read: () => inflate(entry, bytes.subarray(entry.start, entry.end), file),
    }));
  } catch (error) {
    if (error instanceof RangeError) throw corrupt(file, 'its index points outside the file');
    throw error;
  }
}

function corrupt(file: string, detail: string, cause?: unknown): InputError {
  const reason = `The zip is cut short or corrupt: ${detail}.`;
  const remedy = 'Download or copy the file again.';
  return new InputError({ code: 'corrupt', file, reason, remedy }, { cause });
}

function entriesOf(bytes: Buffer, file: string): Entry[] {
  const index = findIndex(bytes, file);
  const entries: Entry[] = [];
  let at = index.start;
  while (at < index.start + index.size) {
    if (bytes.readUInt32LE(at) !== SIGNATURE.central) throw corrupt(file, 'its index is damaged');
    const nameEnd = at + CENTRAL_BYTES + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    const path = bytes.toString('utf8', at + CENTRAL_BYTES, nameEnd);
    const numbers = [24, 20, 42].map((field) => bytes.readUInt32LE(at + field));
    const [size = 0, storedSize = 0, offset = 0] = numbers.includes(IN_ZIP64)
      ? widened(numbers, bytes.subarray(nameEnd, extraEnd))
      : numbers;
    const start = dataStart(bytes, offset, at + CENTRAL_BYTES, nameEnd);
    if (start === undefined) throw corrupt(file, 'its index does not match its entries');
    entries.push({
      path,
      size,
      crc: bytes.readUInt32LE(at + 16),
      method: bytes.readUInt16LE(at + 10),
      isEncrypted: (bytes.readUInt16LE(at + 8) & 1) === 1,
      start,
      end: start + storedSize,
    });
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  // Writers without ZIP64 let the 16-bit count wrap around.
  if (entries.length !== index.count && entries.length % 0x10000 !== index.count) {
    throw corrupt(file, 'its index lacks entries');
  }
  return entries;
}

function findIndex(bytes: Buffer, file: string): Record<'start' | 'size' | 'count', number> {
  const earliest = Math.max(0, bytes.length - END_BYTES - MAX_COMMENT_BYTES);
  let end = bytes.length - END_BYTES;
  while (end >= earliest && bytes.readUInt32LE(end) !== SIGNATURE.end) end--;
  if (end < earliest) throw corrupt(file, 'the index at its end is missing');

  const locator = end - LOCATOR_BYTES;
  if (locator < 0 || bytes.readUInt32LE(locator) !== SIGNATURE.locator64) {
    const [size, start] = [bytes.readUInt32LE(end + 12), bytes.readUInt32LE(end + 16)];
    return { start, size, count: bytes.readUInt16LE(end + 10) };
  }
  const end64 = read64(bytes, locator + 8);
  if (bytes.readUInt32LE(end64) !== SIGNATURE.end64) throw corrupt(file, 'its index is damaged');
  const [size, start] = [read64(bytes, end64 + 40), read64(bytes, end64 + 48)];
  return { start, size, count: read64(bytes, end64 + 32) };
}

function read64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

/** Replaces the numbers that did not fit by those of the ZIP64 extra field, in order. */
function widened(numbers: readonly number[], extra: Buffer): readonly number[] {
  let field = 0;
  while (extra.readUInt16LE(field) !== 1) field += 4 + extra.readUInt16LE(field + 2);
  let taken = 0;
  return numbers.map((n) => (n === IN_ZIP64 ? read64(extra, field + 4 + 8 * taken++) : n));
}

/** No checksum covers a name, so a damaged one shows only against its copy in the local header. */
function dataStart(bytes: Buffer, offset: number, from: number, to: number): number | undefined {
  if (bytes.readUInt32LE(offset) !== SIGNATURE.local) return undefined;
  const nameEnd = offset + LOCAL_BYTES + bytes.readUInt16LE(offset + 26);
  if (bytes.compare(bytes, from, to, offset + LOCAL_BYTES, nameEnd) !== 0) return undefined;
  return nameEnd + bytes.readUInt16LE(offset + 28);
}

/** The caller has checked `size` against the limits; nothing inflates beyond it. */
function inflate(
  { path, size, crc, method, isEncrypted }: Entry,
  data: Buffer,
  file: string,
): Buffer {
  if (isEncrypted || (method !== STORED && method !== DEFLATED)) {
    throw new InputError({
      code: 'wrong-kind',
      file,
      reason: `${path} is ${isEncrypted ? 'encrypted' : `compressed by method ${method}, not deflate`}.`,
      remedy: 'Unpack the zip, and give the folder instead.',
    });
  }
  let bytes = data;
  try {
    const bounds = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
    if (method === DEFLATED) bytes = inflateRawSync(data, bounds);
  } catch (cause) {
    throw corrupt(file, `${path} does not inflate to its stated size`, cause);
  }
  if (bytes.length !== size || crc32(bytes) !== crc)
    throw corrupt(file, `${path} fails its checksum`);
  return bytes;
}
