// Reads a request's body, within its limit.
import { finished, type Readable } from 'node:stream';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import type { FastifyRequest } from 'fastify';
import { parseJson } from '../formats/json-value.ts';
import { mebibytes, MIB } from '../formats/limits.ts';
import { toUtf8 } from '../formats/text.ts';
import { Refusal } from '../manage/refusal.ts';
import { badRequest, headerOf } from './request.ts';

const LIMITS = { json: MIB, import: 512 * MIB, package: 100 * MIB, allUploads: 1024 * MIB };

/** Sets aside this many more bytes, or refuses. */
type Claim = (bytes: number) => void;

const uploads = new Set<{ bytes: number }>();

/** An upload is in memory until the work on it ends, so all that are under way share one limit. */
async function withRoom<T>(work: (claim: Claim) => Promise<T>): Promise<T> {
  const mine = { bytes: 0 };
  uploads.add(mine);
  try {
    return await work((bytes) => {
      if ([...uploads].reduce((sum, upload) => sum + upload.bytes, bytes) > LIMITS.allUploads) {
        const message = `The uploads under way would pass the limit of ${mebibytes(LIMITS.allUploads)}. Try again shortly.`;
        throw new Refusal(429, message, 'framework');
      }
      mine.bytes += bytes;
    });
  } finally {
    uploads.delete(mine);
  }
}

function tooLarge(limit: number): Refusal {
  return new Refusal(413, `The body is larger than the limit of ${mebibytes(limit)}`, 'framework');
}

function statedSize(request: FastifyRequest, limit: number, allowance = 0): number {
  const size = Number(headerOf(request, 'content-length') ?? 0);
  if (size > limit + allowance) throw tooLarge(limit);
  return size;
}

/** Room for the stated size is set aside at once, so that a large upload is in memory only once. */
function collect(stream: Readable, size: number, limit: number, claim?: Claim): Promise<Buffer> {
  claim?.(size);
  let bytes = Buffer.allocUnsafe(size);
  let length = 0;
  function add(chunk: Buffer): void {
    const end = length + chunk.length;
    if (end > limit) throw tooLarge(limit);
    if (end > bytes.length) {
      const room = Math.min(2 * end, limit);
      claim?.(room - bytes.length);
      bytes = Buffer.concat([bytes.subarray(0, length)], room);
    }
    length += chunk.copy(bytes, length);
  }
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => {
      // The rest is read and dropped, so that the client gets to see the answer.
      stream.removeAllListeners('data').resume();
      reject(error);
    };
    stream.on('data', (chunk: Buffer) => {
      try {
        add(chunk);
      } catch (error) {
        fail(error);
      }
    });
    stream.on('end', () => resolve(bytes.subarray(0, length)));
    const cut = (): void => reject(badRequest('The body is cut short'));
    stream.on('error', cut).on('close', cut);
    if (stream.destroyed) cut();
  });
}

function readBody(request: FastifyRequest, limit: number, claim?: Claim): Promise<Buffer> {
  return collect(request.raw, statedSize(request, limit), limit, claim);
}

export function withArchive<T>(
  request: FastifyRequest,
  work: (bytes: Buffer) => Promise<T>,
): Promise<T> {
  return withRoom(async (claim) => work(await readBody(request, LIMITS.package, claim)));
}

export async function readJson(request: FastifyRequest): Promise<unknown> {
  const text = toUtf8(await readBody(request, LIMITS.json), '[request body]');
  if (/^\s*$/.test(text.toString('latin1'))) return null;
  const { value, problem } = parseJson(text);
  if (problem === undefined) return value;
  throw badRequest(`[request body]: ${problem}`);
}

/** Room for the form's own lines. */
const FORM_BYTES = 64 * 1024;

const FORM_ADVICE = 'Send multipart/form-data, with the export in a part named "file"';

function formOf({ headers }: FastifyRequest): BusboyInstance {
  const type = headers['content-type'] ?? '';
  if (!/^multipart\/form-data\b/i.test(type)) throw badRequest(FORM_ADVICE);
  try {
    return new Busboy({ headers: { ...headers, 'content-type': type }, limits: { parts: 20 } });
  } catch {
    throw badRequest(`The form has no usable boundary. ${FORM_ADVICE}`);
  }
}

/** The part named `file`. `check` sees its name before its content is read. */
export function withFilePart<T>(
  request: FastifyRequest,
  check: (name: string) => void,
  work: (bytes: Buffer) => Promise<T>,
): Promise<T> {
  return withRoom(async (claim) => work(await readFilePart(request, check, claim)));
}

async function readFilePart(
  request: FastifyRequest,
  check: (name: string) => void,
  claim: Claim,
): Promise<Buffer> {
  const limit = LIMITS.import;
  const size = statedSize(request, limit, FORM_BYTES);
  const form = formOf(request);
  let file: Promise<Buffer> | undefined;
  await new Promise<void>((resolve, reject) => {
    const fail = (error: unknown): void => {
      request.raw.unpipe(form).resume();
      reject(
        error instanceof Refusal
          ? error
          : badRequest(`The form is cut short or malformed. ${FORM_ADVICE}`),
      );
    };
    form.on('file', (field, stream, name) => {
      stream.on('error', fail);
      if (field !== 'file') return void stream.resume();
      file = (async (isSecond) => {
        if (isSecond) throw badRequest('Send one file at a time');
        check(name ?? '');
        return collect(stream, Math.min(size, limit), limit, claim);
      })(file !== undefined);
      file.catch(fail);
    });
    form.on('finish', resolve).on('error', fail);
    // This also tells of a client that has left already.
    finished(request.raw, (error) => error && fail(error));
    request.raw.pipe(form);
  });
  if (!file) throw badRequest(FORM_ADVICE);
  return file;
}
