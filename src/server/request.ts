// Reads a request's space, headers and body.
import type { IncomingMessage } from 'node:http';
import { finished, type Readable } from 'node:stream';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import type { FastifyRequest } from 'fastify';
import { parseJson } from '../formats/json-value.ts';
import { mebibytes, MIB } from '../formats/limits.ts';
import { toUtf8 } from '../formats/text.ts';
import { Refusal } from '../manage/refusal.ts';
import type { Expected } from '../service/rules.ts';

export const BODY_LIMITS = { json: MIB, import: 512 * MIB, package: 100 * MIB } as const;
const MAX_REASON = 1000;

const SPACE_PREFIX = /^\/s\/([^/?]+)(?=\/)/;

export function withoutSpace({ url = '/' }: IncomingMessage): string {
  return url.replace(SPACE_PREFIX, '');
}

export function spaceOf({ originalUrl }: FastifyRequest): string {
  return SPACE_PREFIX.exec(originalUrl)?.[1] ?? 'default';
}

export function headerOf({ headers }: FastifyRequest, name: string): string | undefined {
  return [headers[name]].flat()[0];
}

export function badRequest(message: string): Refusal {
  return new Refusal(400, message, 'framework');
}

export function notFound(): Refusal {
  return new Refusal(404, 'Not Found', 'framework');
}

export function ifMatch(request: FastifyRequest): Expected {
  const header = headerOf(request, 'if-match');
  if (header === undefined || header === '*') return undefined;
  const revision = /^(?:W\/)?("?)(\d{1,15})\1$/.exec(header)?.[2];
  if (revision !== undefined) return Number(revision);
  throw badRequest('If-Match must be the revision of the rule in quotes, such as "3"');
}

/** A header holds ASCII, so other text comes percent-encoded. Raw UTF-8 is understood too. */
export function reasonOf(request: FastifyRequest): string | undefined {
  const header = headerOf(request, 'rulegraft-reason');
  if (!header) return undefined;
  const bytes = header.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const text = Buffer.from(bytes, 'latin1').toString();
  const reason = text.includes('\uFFFD') ? header : text;
  if (reason.length <= MAX_REASON) return reason;
  throw badRequest(`rulegraft-reason is longer than the limit of ${MAX_REASON} characters`);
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
function collect(stream: Readable, size: number, limit: number): Promise<Buffer> {
  let bytes = Buffer.allocUnsafe(size);
  let length = 0;
  return new Promise((resolve, reject) => {
    stream.on('data', (chunk: Buffer) => {
      const end = length + chunk.length;
      if (end > limit) {
        // The rest is read and dropped, so that the client gets to see the answer.
        stream.removeAllListeners('data').resume();
        return reject(tooLarge(limit));
      }
      if (end > bytes.length)
        bytes = Buffer.concat([bytes.subarray(0, length)], Math.min(2 * end, limit));
      length += chunk.copy(bytes, length);
    });
    stream.on('end', () => resolve(bytes.subarray(0, length)));
    for (const event of ['error', 'close'])
      stream.on(event, () => reject(badRequest('The body is cut short')));
    if (stream.destroyed) reject(badRequest('The body is cut short'));
  });
}

export function readBody(request: FastifyRequest, limit: number): Promise<Buffer> {
  return collect(request.raw, statedSize(request, limit), limit);
}

export async function readJson(request: FastifyRequest): Promise<unknown> {
  const text = toUtf8(await readBody(request, BODY_LIMITS.json), '[request body]');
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
export async function readFilePart(
  request: FastifyRequest,
  check: (name: string) => void,
): Promise<Buffer> {
  const limit = BODY_LIMITS.import;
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
        return collect(stream, Math.min(size, limit), limit);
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
