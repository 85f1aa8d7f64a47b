// Credentials as HTTP carries them.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Refusal } from '../manage/refusal.ts';
import { LIFETIMES, type Gate, type Identity } from '../service/access/gate.ts';
import { headerOf } from './request.ts';

const COOKIE = 'rulegraft_session';
const COOKIE_VALUE = new RegExp(`(?:^|;\\s*)${COOKIE}=([\\w-]+)`);

export function sessionToken(request: FastifyRequest): string | undefined {
  return COOKIE_VALUE.exec(headerOf(request, 'cookie') ?? '')?.[1];
}

/** With no token, the cookie is removed. */
export function setSession(reply: FastifyReply, token: string | undefined): void {
  const secure = reply.request.protocol === 'https' ? '; Secure' : '';
  const age = token ? LIFETIMES.session : 0;
  reply.header(
    'set-cookie',
    `${COOKIE}=${token ?? ''}; Path=/; Max-Age=${age}; HttpOnly; SameSite=Lax${secure}`,
  );
}

export async function identify(request: FastifyRequest, gate: Gate): Promise<Identity | undefined> {
  const header = headerOf(request, 'authorization');
  if (header === undefined) {
    const token = sessionToken(request);
    return token === undefined ? undefined : gate.bySession(token);
  }
  const [, scheme = '', token = ''] = /^(\w+) +(\S+)$/.exec(header) ?? [];
  if (/^(?:apikey|bearer)$/i.test(scheme)) return gate.byApiKey(token);
  const pair = /^basic$/i.test(scheme) ? Buffer.from(token, 'base64').toString() : '';
  const colon = pair.indexOf(':');
  return colon === -1
    ? undefined
    : gate.byPassword(pair.slice(0, colon), pair.slice(colon + 1), request.ip);
}

export async function authenticate(reply: FastifyReply, gate: Gate): Promise<Identity> {
  const identity = await identify(reply.request, gate);
  if (identity) return identity;
  // Some clients send a password only when asked for it. A browser would show a dialog.
  if (!headerOf(reply.request, 'sec-fetch-site')) {
    reply.header('www-authenticate', 'Basic realm="rulegraft", charset="UTF-8"');
  }
  throw new Refusal(401, 'The credentials are missing or wrong', 'framework');
}
