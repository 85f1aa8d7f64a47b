// The shapes that several routes share. Those of answers are for the OpenAPI document and the tests.
import * as z from 'zod';
import { requestSchema } from '../manage/request-form.ts';
import { RULE_TYPES } from '../rule/rule.ts';
import {
  boolean,
  natural,
  positive,
  string,
  strings,
  suppression,
  thresholdSuppression,
} from '../rule/schemas.ts';

export const flag = z.stringbool({ truthy: ['true'], falsy: ['false'] }).default(false);
export const order = z.enum(['asc', 'desc']);
export const timestamp = z.iso.datetime();

function queryNumber(min: number, max: number): z.ZodType<number> {
  return z.coerce.number().int().min(min).max(max);
}

export function queryPaging(most: number): {
  page: z.ZodDefault<z.ZodType<number>>;
  per_page: z.ZodDefault<z.ZodType<number>>;
} {
  return { page: queryNumber(1, 1_000_000).default(1), per_page: queryNumber(0, most).default(20) };
}

/** A body that may be left out. */
export function orEmpty<T>(schema: z.ZodType<T>): z.ZodType<T> {
  return schema.nullable().transform((body) => body ?? schema.parse({}));
}

export const ruleName = z.object({ id: string.optional(), rule_id: string.optional() });

function ofEachType(shapeOf: (type: string) => z.ZodType): z.ZodType {
  return z.union(RULE_TYPES.map(shapeOf));
}

export const newRule = ofEachType((type) =>
  requestSchema(type).extend({ type: z.literal(type) }),
).meta({ id: 'NewRule' });

export const rulePatch = ofEachType((type) =>
  requestSchema(type, true).extend(ruleName.shape),
).meta({ id: 'RulePatch' });

const ruleSource = z.union([
  z.object({ type: z.literal('internal') }),
  z.object({
    type: z.literal('external'),
    is_customized: boolean,
    customized_fields: z.array(z.object({ field_name: string })),
    has_base_version: boolean,
  }),
]);

export const rule = requestSchema('')
  .extend({
    id: z.uuid(),
    rule_id: string,
    version: positive,
    revision: natural,
    enabled: boolean,
    immutable: boolean,
    rule_source: ruleSource,
    created_at: timestamp,
    created_by: string,
    updated_at: timestamp,
    updated_by: string,
    alert_suppression: z.union([suppression, thresholdSuppression]).optional(),
  })
  .loose()
  .meta({
    id: 'Rule',
    description: 'With the keys of its type, as in NewRule, and any others that its file had.',
  });

export const rules = z.array(rule);

export function counts(...names: string[]): z.ZodObject {
  return z.object(Object.fromEntries(names.map((name) => [name, natural])));
}

export const summary = counts('total', 'succeeded', 'skipped', 'failed').meta({ id: 'Summary' });

export const failures = z.array(
  z.object({
    message: string,
    status_code: natural,
    rules: z.array(ruleName.extend({ name: string.optional() })),
  }),
);

export const bulkAttributes = z.object({
  results: z.object({
    updated: rules,
    created: rules,
    deleted: rules,
    skipped: z.array(z.object({ id: string, name: string.optional(), skip_reason: string })),
  }),
  summary,
});

export const errorBody = z
  .union([
    z.object({
      statusCode: natural,
      error: string,
      message: string,
      status_code: natural.optional(),
      attributes: bulkAttributes.extend({ errors: failures }).optional(),
    }),
    z.object({ status_code: natural, message: z.union([string, strings]) }),
  ])
  .meta({ id: 'Error' });
