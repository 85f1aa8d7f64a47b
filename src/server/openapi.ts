// The OpenAPI document, from the routes and the schemas that they check with.
import * as z from 'zod';
import manifest from '../../package.json' with { type: 'json' };
import { ROLES } from '../manage/roles.ts';
import { objectOf, type JsonObject } from '../rule/json.ts';
import type { Route } from './route.ts';
import { errorBody } from './shapes.ts';

const DESCRIPTION =
  "Kibana's detection-rule API, and under /api/rulegraft/ what Kibana lacks. Put /s/SPACE before a path to work in another space than the default one.";

/** Turns schemas into JSON Schema, and gathers those that have an id as components. */
class Components {
  readonly schemas: JsonObject = {};

  of(schema: z.ZodType, io: 'input' | 'output' = 'input'): JsonObject {
    // Within an object, a schema that has an id becomes a reference.
    const text = JSON.stringify(
      z.toJSONSchema(z.object({ root: schema }), { io, unrepresentable: 'any' }),
    );
    const { $defs, properties } = JSON.parse(
      text.replaceAll('#/$defs/', '#/components/schemas/'),
    ) as JsonObject;
    Object.assign(this.schemas, $defs);
    return objectOf(objectOf(properties).root);
  }

  json(schema: z.ZodType): JsonObject {
    return { 'application/json': { schema: this.of(schema) } };
  }
}

function header(name: string, description: string, required = false): JsonObject {
  return { name, in: 'header', required, description, schema: { type: 'string' } };
}

function parametersOf(route: Route, components: Components): JsonObject[] {
  const query =
    route.query instanceof z.ZodObject ? Object.entries<z.ZodType>(route.query.shape) : [];
  return [
    ...(route.path.match(/(?<=:)\w+/g) ?? []).map((name) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    })),
    ...query.map(([name, schema]) => ({
      name,
      in: 'query',
      required: !schema.safeParse(undefined).success,
      schema: components.of(schema, 'output'),
    })),
    ...(route.method === 'GET' ? [] : [header('kbn-xsrf', 'Any value.', true)]),
    ...(route.access === 'editor'
      ? [header('rulegraft-reason', 'Why, for the history. Percent-encoded.')]
      : []),
    ...(route.takesIfMatch
      ? [header('If-Match', 'The revision of the rule, in quotes. A stale one gets 409.')]
      : []),
  ];
}

function bodyOf(
  { body, fullBody = body, uploads }: Route,
  components: Components,
): JsonObject | undefined {
  if (fullBody)
    return { required: !fullBody.safeParse(null).success, content: components.json(fullBody) };
  const binary = { type: 'string', format: 'binary' };
  const form = { type: 'object', required: ['file'], properties: { file: binary } };
  const content = uploads?.map((type) => [
    type,
    { schema: type.startsWith('multipart') ? form : binary },
  ]);
  return content && { required: true, content: Object.fromEntries(content) as JsonObject };
}

function operationOf(route: Route, components: Components): JsonObject {
  const { method, path, summary, access, response, downloads } = route;
  const needs = ROLES.some((role) => role === access)
    ? `the role ${access} in the space`
    : 'an admin of all spaces';
  return {
    operationId: `${method.toLowerCase()}${path.replace(/\W+/g, '_')}`,
    summary,
    description: access === 'open' || access === 'user' ? undefined : `Needs ${needs}.`,
    security: access === 'open' ? [] : undefined,
    parameters: parametersOf(route, components),
    requestBody: bodyOf(route, components),
    responses: {
      200: {
        description: 'Success',
        content: {
          ...(response && components.json(response)),
          ...(downloads && { [downloads]: {} }),
        },
      },
      default: { description: 'An error', content: components.json(errorBody) },
    },
  };
}

export function openApiDocument(routes: readonly Route[]): JsonObject {
  const components = new Components();
  const paths: Record<string, JsonObject> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route, components) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'rulegraft', version: manifest.version, description: DESCRIPTION },
    security: [{ basic: [] }, { apiKey: [] }, { session: [] }],
    paths,
    components: {
      schemas: components.schemas,
      securitySchemes: {
        basic: { type: 'http', scheme: 'basic' },
        apiKey: {
          type: 'apiKey',
          in: 'header',
          name: 'Authorization',
          description: 'ApiKey TOKEN',
        },
        session: { type: 'apiKey', in: 'cookie', name: 'rulegraft_session' },
      },
    },
  };
}
