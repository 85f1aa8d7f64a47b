// What users' programs rely on. A line of surface.txt is never removed or changed; a new one is added
// on purpose, with `npm test -- surface --update`.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.ts';
import { openApiDocument } from '../src/server/openapi.ts';
import { ROUTES } from '../src/server/routes/all.ts';
import { declarationLines } from './support/declarations.js';
import { ROOT } from './support/files.js';

const PINNED = join(import.meta.dirname, 'surface.txt');

function* commands() {
  for (const command of createProgram().commands) {
    const prefix = `command ${command.name()}`;
    yield `${prefix} ${command.usage()}`;
    for (const {
      long,
      required,
      mandatory,
      argChoices = [],
      defaultValue,
      envVar,
    } of command.options) {
      const facts = [
        required && 'with a value',
        mandatory && 'required',
        defaultValue !== undefined && `default ${defaultValue}`,
      ];
      yield [prefix, long, ...facts].filter(Boolean).join(' ');
      if (envVar) yield `${prefix} ${long} from ${envVar}`;
      for (const choice of argChoices) yield `${prefix} ${long} ${choice}`;
    }
  }
}

/** A line for each value that a schema allows, by its path. */
function* leaves(path, schema) {
  const { properties, items, $ref, type, anyOf, oneOf = anyOf } = schema;
  if (oneOf) for (const option of oneOf) yield* leaves(path, option);
  else if (properties)
    for (const [key, member] of Object.entries(properties)) yield* leaves(`${path}.${key}`, member);
  else if (items) yield* leaves(`${path}[]`, items);
  else
    for (const value of schema.enum ?? [schema.const ?? $ref?.split('/').at(-1) ?? type ?? 'any'])
      yield `${path} ${value}`;
}

function* routes() {
  const { paths, components } = openApiDocument(ROUTES);
  for (const [name, schema] of Object.entries(components.schemas))
    yield* leaves(`schema ${name}`, schema);
  for (const [path, item] of Object.entries(paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(item)) {
      const prefix = `route ${method.toUpperCase()} ${path}`;
      yield prefix;
      for (const { name, schema } of parameters.filter((each) => each.in === 'query'))
        yield* leaves(`${prefix} ?${name}`, schema);
      for (const [part, holder] of Object.entries({ body: requestBody, answer: responses[200] })) {
        const schema = holder?.content?.['application/json']?.schema;
        if (schema) yield* leaves(`${prefix} ${part}`, schema);
      }
    }
  }
}

test('nothing public is removed or changed, and nothing is added by accident', async () => {
  // The keys of the report are those of its type.
  const library = declarationLines(join(ROOT, 'dist/index.d.ts'));
  const found = new Set([...library, ...commands(), ...routes()]);
  const pinned = existsSync(PINNED) ? readFileSync(PINNED, 'utf8').trimEnd().split('\n') : [];
  expect(pinned.filter((line) => !found.has(line))).toEqual([]);
  await expect(`${[...found].sort((a, b) => (a < b ? -1 : 1)).join('\n')}\n`).toMatchFileSnapshot(
    PINNED,
  );
});
