// Reads a request's space and headers.
import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '../manage/refusal.ts';
import type { Expected } from '../service/rules.ts';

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
