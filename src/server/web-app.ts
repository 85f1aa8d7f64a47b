// The built web app, which lies in web/ beside this code.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import { errorCode } from '../formats/system-error.ts';
import { headerOf, notFound } from './request.ts';

/** Stands in the page wherever the nonce belongs. vite.config.js puts it there. */
const NONCE_MARK = 'NONCE_OF_THE_REQUEST';

const TYPES: Readonly<Record<string, string>> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

interface Built {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

const files = new Map<string, Built>();

async function built(path: string): Promise<Built> {
  let file = files.get(path);
  if (file) return file;
  try {
    const plain = await readFile(join(import.meta.dirname, 'web', path));
    files.set(path, (file = { plain, gzipped: await promisify(gzip)(plain) }));
    return file;
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? notFound() : error;
  }
}

/** The one page. The component kit and the editor write style sheets, which the nonce allows. */
export async function appPage(reply: FastifyReply): Promise<string> {
  const nonce = randomBytes(18).toString('base64');
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  const { plain } = await built('index.html');
  reply.type('text/html; charset=utf-8').header('content-security-policy', policy.join('; '));
  return plain.toString().replaceAll(NONCE_MARK, nonce);
}

export async function appAsset(reply: FastifyReply, name: string): Promise<Readable> {
  const type = /^\w[\w.-]{0,200}$/.test(name) && TYPES[extname(name)];
  if (!type) throw notFound();
  const { plain, gzipped } = await built(join('assets', name));
  reply.type(type).header('vary', 'accept-encoding');
  // But for the licence notices, a file's name has the hash of its content.
  if (!name.endsWith('.txt')) reply.header('cache-control', 'public, max-age=31536000, immutable');
  const takesGzip = /\bgzip\b(?!;q=0(?!\.0*[1-9]))/.test(
    headerOf(reply.request, 'accept-encoding') ?? '',
  );
  if (takesGzip) reply.header('content-encoding', 'gzip');
  return Readable.from([takesGzip ? gzipped : plain], { objectMode: false });
}
