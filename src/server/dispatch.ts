// Takes a request through the checks that its route asks for, in Kibana's order, and to its handler.
import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { parsed, Refusal } from '../manage/refusal.ts';
import { EVERYWHERE, hasRole, ROLES, type Role } from '../manage/roles.ts';
import type { Identity } from '../service/access/gate.ts';
import { newCall, type Actor, type Call, type Service } from '../service/service.ts';
import { sendJson, sendStream } from './answer.ts';
import { authenticate } from './auth.ts';
import { readJson } from './body.ts';
import { badRequest, headerOf, reasonOf, spaceOf } from './request.ts';
import type { Access, Backend, Context, Route } from './route.ts';

function checkHeaders({ method, path }: Route, reply: FastifyReply): void {
  const { request } = reply;
  const hasXsrf = ['kbn-xsrf', 'kbn-version'].some((name) => name in request.headers);
  if (method !== 'GET' && !hasXsrf) throw badRequest('Request must contain a kbn-xsrf header.');
  const version = path.startsWith('/internal/') ? '1' : '2023-10-31';
  const asked = headerOf(request, 'elastic-api-version') ?? version;
  if (asked !== version) {
    throw badRequest(
      `No version "${asked}" available for this route. Available versions are: [${version}]`,
    );
  }
  reply.header('elastic-api-version', version);
}

function demand({ username, roles }: Identity, space: string, role: Role): void {
  if (hasRole(roles, space, role)) return;
  const place = space === EVERYWHERE ? 'all spaces' : `the space "${space}"`;
  throw new Refusal(
    403,
    `This needs the role ${role} in ${place}, which "${username}" does not have here`,
    'framework',
  );
}

async function callOf(request: FastifyRequest, service: Service, actor: Actor): Promise<Call> {
  return { ...(await newCall(service, spaceOf(request), actor)), reason: reasonOf(request) };
}

export async function dispatch(route: Route, backend: Backend, reply: FastifyReply): Promise<void> {
  const { access, viewerMay } = route;
  const request = reply.request as Context<Access, unknown, unknown>['request'];
  const identity = access === 'open' ? undefined : await authenticate(reply, backend.gate);
  checkHeaders(route, reply);
  const role = ROLES.find((name) => name === access);
  if (identity && access === 'overall admin') demand(identity, EVERYWHERE, 'admin');
  if (identity && role) demand(identity, spaceOf(request), viewerMay ? 'viewer' : role);

  const given = route.body && (await readJson(request));
  if (identity && role && viewerMay && !viewerMay(given)) demand(identity, spaceOf(request), role);
  const call = identity && role && (await callOf(request, backend.service, identity));
  const query = route.query && parsed(route.query, request.query, 'query');
  const body = route.body && parsed(route.body, given, 'body');
  if (call && role === 'editor') reply.header('rulegraft-operation', call.operationId);

  const result = await route.handle({ ...backend, request, reply, query, body, identity, call });
  if (result instanceof Readable) sendStream(reply, result);
  else if (typeof result === 'string') reply.send(result);
  else await sendJson(reply, result);
}
