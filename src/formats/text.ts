// The one place that decides how a file's text is encoded.
import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../input-error.ts';

const LF = 0x0a;
const CR = 0x0d;
const CHUNK_BYTES = 1 << 24;

const MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

/** JSON starts with ASCII, so without a mark its zero bytes show a wide encoding. */
const ZERO_PATTERNS: Readonly<Record<string, string>> = {
  x000: 'utf-32le',
  '000x': 'utf-32be',
  x0x0: 'utf-16le',
  '0x0x': 'utf-16be',
};

/**
 * The text as UTF-8. What the file marks wins; `encoding` names a legacy code page, which is never
 * guessed. A byte-order mark is dropped, and CR alone as the line end becomes LF.
 */
export function toUtf8(bytes: Buffer, file: string, encoding?: string): Buffer {
  const isPlain = encoding === undefined && bytes[0] === 0x7b && bytes[1] !== 0;
  if (isPlain && bytes.includes(LF)) return checkedUtf8(bytes, file);
  const [marked, mark = []] =
    MARKS.find(([, prefix]) => prefix.every((byte, i) => bytes[i] === byte)) ?? [];
  const body = bytes.subarray(mark.length);
  const zeros = Array.from(body.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
  const shown = marked ?? ZERO_PATTERNS[zeros];
  if (shown === undefined && encoding !== undefined) refuseIfUtf8(body, encoding, file);
  const text = decode(body, shown ?? encoding ?? 'utf-8', file);
  if (text.includes(LF) || !text.includes(CR)) return text;
  return Buffer.from(text.map((byte) => (byte === CR ? LF : byte)));
}

/** Text in a legacy code page is hardly ever valid UTF-8 by chance. */
function refuseIfUtf8(bytes: Buffer, encoding: string, file: string): void {
  if (decoderFor(encoding).encoding === 'utf-8' || isAscii(bytes) || !isUtf8(bytes)) return;
  const reason = `The file is valid UTF-8, which reading it as ${encoding} would garble.`;
  throw new InputError({ code: 'encoding', file, reason, remedy: 'Leave --encoding out.' });
}

function decode(bytes: Buffer, encoding: string, file: string): Buffer {
  if (encoding.startsWith('utf-32')) return fromUtf32(bytes, encoding, file);
  const decoder = decoderFor(encoding);
  if (decoder.encoding === 'utf-8') return checkedUtf8(bytes, file);
  const chunks: Buffer[] = [];
  try {
    // Streaming also avoids a fast path of Node 20 that decodes windows-1252 as Latin-1.
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const part = bytes.subarray(at, at + CHUNK_BYTES);
      chunks.push(Buffer.from(decoder.decode(part, { stream: true })));
    }
  } catch (cause) {
    throw undecodable(encoding, file, cause);
  }
  return Buffer.concat(chunks);
}

function decoderFor(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    const reason = `${JSON.stringify(encoding)} is not an encoding that Node.js knows.`;
    const remedy = 'Use a name such as windows-1252, iso-8859-2, shift_jis or gbk.';
    throw new InputError({ code: 'invalid', reason, remedy }, { cause });
  }
}

function fromUtf32(bytes: Buffer, encoding: string, file: string): Buffer {
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = encoding === 'utf-32be' ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) throw undecodable(encoding, file);
    length += result.write(String.fromCodePoint(point), length);
  }
  return result.subarray(0, length);
}

function undecodable(encoding: string, file: string, cause?: unknown): InputError {
  const reason = `The file is not valid ${encoding.toUpperCase()} text.`;
  const remedy = 'Check that it is the right file, and save it as UTF-8.';
  return new InputError({ code: 'encoding', file, reason, remedy }, { cause });
}

function checkedUtf8(bytes: Buffer, file: string): Buffer {
  if (isUtf8(bytes)) return bytes;
  if (bytes.subarray(0, 4096).includes(0)) {
    const remedy = 'Check that it is the right file.';
    throw new InputError({ code: 'wrong-kind', file, reason: 'This is not a text file.', remedy });
  }
  // A file that is cut within a character is cut within an object too, which then fails alone.
  for (const cut of [1, 2, 3]) {
    const whole = bytes.subarray(0, -cut);
    if ((bytes.at(-cut) ?? 0) >= 0xc2 && isUtf8(whole)) return whole;
  }
  throw new InputError({
    code: 'encoding',
    file,
    line: firstInvalidLine(bytes),
    reason: 'This line is not UTF-8. The file may be in a legacy code page, which it cannot name.',
    remedy: 'Save it as UTF-8. For an export you can instead name it: --encoding windows-1252',
  });
}

function firstInvalidLine(bytes: Buffer): number {
  let start = 0;
  for (let line = 1; ; line++) {
    const end = bytes.indexOf(LF, start);
    if (end === -1 || !isUtf8(bytes.subarray(start, end))) return line;
    start = end + 1;
  }
}
