// Reads a zip's index, and inflates an entry only when it is asked for.
import { crc32, inflateRawSync } from 'node:zlib';
import { InputError } from '../input-error.ts';
import type { PackageFile } from './asset-index.ts';
import { readingAhead, type ByteStore } from './byte-store.ts';

const SIGNATURE = {
  local: 0x04034b50,
  central: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
} as const;

const END_BYTES = 22;
const END64_BYTES = 56;
const LOCATOR_BYTES = 20;
const CENTRAL_BYTES = 46;
const LOCAL_BYTES = 30;
const MAX_COMMENT_BYTES = 0xffff;
/** A size or offset with this value stands in the entry's ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

interface Zip {
  readonly bytes: ByteStore;
  /** What messages call it. */
  readonly file: string;
}

export function isZip(bytes: ByteStore): boolean {
  const head = bytes.subarray(0, 3);
  return head[0] === 0x50 && head[1] === 0x4b && (head[2] ?? 0xff) < 0x09;
}

export function zipFiles(bytes: ByteStore, file: string): PackageFile[] {
  try {
    return entriesOf({ bytes, file });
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

function entriesOf(zip: Zip): Entry[] {
  const { start, size, count } = findIndex(zip);
  const index = zip.bytes.subarray(start, start + size);
  const headers = readingAhead(zip.bytes);
  const entries: Entry[] = [];
  for (let at = 0; at < size;) {
    if (index.readUInt32LE(at) !== SIGNATURE.central)
      throw corrupt(zip.file, 'its index is damaged');
    const nameEnd = at + CENTRAL_BYTES + index.readUInt16LE(at + 28);
    const extraEnd = nameEnd + index.readUInt16LE(at + 30);
    entries.push(new Entry(zip, index.subarray(at, extraEnd), headers));
    at = extraEnd + index.readUInt16LE(at + 32);
  }
  // Writers without ZIP64 let the 16-bit count wrap around.
  if (entries.length !== count && entries.length % 0x10000 !== count) {
    throw corrupt(zip.file, 'its index lacks entries');
  }
  return entries;
}

function findIndex({ bytes, file }: Zip): Record<'start' | 'size' | 'count', number> {
  const longest = LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES;
  const tail = bytes.subarray(Math.max(0, bytes.length - longest), bytes.length);
  let end = tail.length - END_BYTES;
  while (end >= 0 && tail.readUInt32LE(end) !== SIGNATURE.end) end--;
  if (end < 0) throw corrupt(file, 'the index at its end is missing');

  const locator = end - LOCATOR_BYTES;
  if (locator < 0 || tail.readUInt32LE(locator) !== SIGNATURE.locator64) {
    const [size, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    return { start, size, count: tail.readUInt16LE(end + 10) };
  }
  const at = read64(tail, locator + 8);
  const end64 = bytes.subarray(at, at + END64_BYTES);
  if (end64.readUInt32LE(0) !== SIGNATURE.end64) throw corrupt(file, 'its index is damaged');
  return { start: read64(end64, 48), size: read64(end64, 40), count: read64(end64, 32) };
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
function dataStart(headers: ByteStore, offset: number, name: Buffer): number | undefined {
  const header = headers.subarray(offset, offset + LOCAL_BYTES + name.length);
  const isSame =
    header.readUInt32LE(0) === SIGNATURE.local &&
    header.readUInt16LE(26) === name.length &&
    name.compare(header, LOCAL_BYTES) === 0;
  return isSame ? offset + header.length + header.readUInt16LE(28) : undefined;
}

class Entry implements PackageFile {
  readonly path: string;
  readonly size: number;
  readonly #zip: Zip;
  readonly #crc: number;
  readonly #method: number;
  readonly #isEncrypted: boolean;
  /** Where its data lies in the zip. */
  readonly #start: number;
  readonly #end: number;

  /** `record` is its part of the zip's index, without the comment. */
  constructor(zip: Zip, record: Buffer, headers: ByteStore) {
    const name = record.subarray(CENTRAL_BYTES, CENTRAL_BYTES + record.readUInt16LE(28));
    const numbers = [record.readUInt32LE(24), record.readUInt32LE(20), record.readUInt32LE(42)];
    const [size = 0, storedSize = 0, offset = 0] = numbers.includes(IN_ZIP64)
      ? widened(numbers, record.subarray(CENTRAL_BYTES + name.length))
      : numbers;
    const start = dataStart(headers, offset, name);
    if (start === undefined) throw corrupt(zip.file, 'its index does not match its entries');
    // Some Windows tools write backslashes.
    this.path = name.toString().replaceAll('\\', '/');
    this.size = size;
    this.#zip = zip;
    this.#crc = record.readInt32LE(16);
    this.#method = record.readUInt16LE(10);
    this.#isEncrypted = (record.readUInt16LE(8) & 1) === 1;
    this.#start = start;
    this.#end = start + storedSize;
  }

  /** The caller has checked `size` against the limits; nothing inflates beyond it. */
  read(): Buffer {
    const { path, size } = this;
    const { file } = this.#zip;
    this.#checkMethod();
    let bytes = this.#zip.bytes.subarray(this.#start, this.#end);
    try {
      const bounds = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
      if (this.#method === DEFLATED) bytes = inflateRawSync(bytes, bounds);
    } catch (cause) {
      throw corrupt(file, `${path} does not inflate to its stated size`, cause);
    }
    if (bytes.length !== size || (crc32(bytes) | 0) !== this.#crc)
      throw corrupt(file, `${path} fails its checksum`);
    return bytes;
  }

  #checkMethod(): void {
    if (!this.#isEncrypted && (this.#method === STORED || this.#method === DEFLATED)) return;
    const how = this.#isEncrypted
      ? 'encrypted'
      : `compressed by method ${this.#method}, not deflate`;
    throw new InputError({
      code: 'wrong-kind',
      file: this.#zip.file,
      reason: `${this.path} is ${how}.`,
      remedy: 'Unpack the zip, and give the folder instead.',
    });
  }
}
