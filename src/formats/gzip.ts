import { gunzipSync } from 'node:zlib';
import { InputError } from '../input-error.ts';
import { mebibytes, MIB } from './limits.ts';
import { errorCode } from './system-error.ts';

const PROBE_BYTES = 128 * MIB;

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzip(bytes: Buffer, file: string, limit: number): Buffer {
  // The last four bytes state the inflated size, or are noise if the file is cut. When they are
  // over the limit, inflating a part tells a cut file from a bomb without filling the memory.
  const stated = bytes.length >= 4 ? bytes.readUInt32LE(bytes.length - 4) : 0;
  try {
    return gunzipSync(bytes, {
      maxOutputLength: stated > limit ? Math.min(PROBE_BYTES, limit) : limit,
      // With room for all of it, nothing has to be copied together.
      chunkSize: stated > limit ? MIB : Math.max(stated + 1, MIB),
    });
  } catch (cause) {
    const code = errorCode(cause);
    if (code === 'ERR_BUFFER_TOO_LARGE') {
      const reason = `The file inflates to more than the limit of ${mebibytes(limit)}.`;
      const remedy = 'Check that it is the right file, and that it is whole.';
      throw new InputError({ code: 'too-large', file, reason, remedy }, { cause });
    }
    const reason = `The gzip data is ${code === 'Z_BUF_ERROR' ? 'cut short' : 'corrupt'}.`;
    const remedy = 'Download or copy the file again.';
    throw new InputError({ code: 'corrupt', file, reason, remedy }, { cause });
  }
}
