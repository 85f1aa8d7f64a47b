// What a route is. Validation, access and the OpenAPI document all come from this one description.
import type { FastifyReply, FastifyRequest } from 'fastify';
import type * as z from 'zod';
import type { Role } from '../manage/roles.ts';
import type { Gate, Identity } from '../service/access/gate.ts';
import type { Call, Service } from '../service/service.ts';

export interface Backend {
  readonly service: Service;
  readonly gate: Gate;
}

export type Access =
  /** Anyone. */
  | 'open'
  /** Anyone who is signed in. */
  | 'user'
  /** That role in the request's space. */
  | Role
  /** An admin of all spaces. */
  | 'overall admin';

export interface Context<A extends Access, Query, Body> extends Backend {
  readonly request: FastifyRequest<{ Params: Readonly<Record<string, string>> }>;
  readonly reply: FastifyReply;
  readonly query: Query;
  readonly body: Body;
  readonly identity: A extends 'open' ? undefined : Identity;
  readonly call: A extends Role ? Call : undefined;
}

export interface Route<A extends Access = Access, Query = unknown, Body = unknown> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Parameters are written `:name`. */
  readonly path: string;
  readonly summary: string;
  readonly access: A;
  /** The requests to this route that only read, and that a viewer may send. */
  readonly viewerMay?: (body: unknown) => boolean;
  readonly query?: z.ZodType<Query>;
  /** A JSON body. An empty one is `null`. */
  readonly body?: z.ZodType<Body>;
  /** The body in full, where the core checks more of it than `body` does. */
  readonly fullBody?: z.ZodType;
  /** The media types of a body that the handler reads itself. */
  readonly uploads?: readonly string[];
  /** The answer, if it is JSON. */
  readonly response?: z.ZodType;
  /** The media type of an answer that is not. */
  readonly downloads?: string;
  readonly takesIfMatch?: boolean;
  handle(context: Context<A, Query, Body>): unknown;
}

export function route<A extends Access, Query, Body>(definition: Route<A, Query, Body>): Route {
  return definition as Route;
}
