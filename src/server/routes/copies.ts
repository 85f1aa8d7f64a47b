// The custom rules that began as duplicates of prebuilt ones.
import * as z from 'zod';
import { COPY_STATUSES } from '../../manage/kinship.ts';
import { natural, positive, string, strings } from '../../rule/schemas.ts';
import { findOrigins, linkCopies, surveyCopies } from '../../service/copies.ts';
import { route } from '../route.ts';
import { summary } from '../shapes.ts';
import { OWN } from './common.ts';

export const origin = z
  .strictObject({ rule_id: string, version: positive.optional() })
  .meta({ id: 'Origin' });

const links = z
  .array(
    z.strictObject({
      id: string,
      revision: natural.optional(),
      origin: origin.nullable().optional(),
    }),
  )
  .min(1)
  .refine((list) => new Set(list.map(({ id }) => id)).size === list.length, 'names a rule twice');

export const copyRoutes = [
  route({
    method: 'GET',
    path: `${OWN}/copies`,
    summary: 'List the custom rules, each with the prebuilt rule that it was copied from',
    access: 'viewer',
    response: z.object({
      data: z.array(
        z.object({
          id: string,
          rule_id: string,
          name: string,
          revision: natural,
          status: z.enum(COPY_STATUSES),
          origin: origin.optional(),
          origin_name: string.optional(),
          origin_versions: z.array(positive).optional(),
          evidence: strings,
        }),
      ),
    }),
    handle: async ({ call }) => ({ data: await surveyCopies(call) }),
  }),
  route({
    method: 'GET',
    path: `${OWN}/copies/_origins`,
    summary: 'Find prebuilt rules by name, to link a copy to',
    access: 'viewer',
    query: z.object({ search: z.string().max(1000).default('') }),
    response: z.object({ data: z.array(z.object({ rule_id: string, name: string })) }),
    handle: async ({ call, query }) => ({ data: await findOrigins(call, query.search) }),
  }),
  route({
    method: 'POST',
    path: `${OWN}/copies/_link`,
    summary: 'Record the origins of custom rules, or that they have none',
    access: 'editor',
    body: z.object({ links }),
    response: z.object({
      summary,
      results: z.object({
        skipped: z.array(
          z.object({ id: string, name: string, reason: z.literal('RULE_NOT_MODIFIED') }),
        ),
      }),
      errors: z.array(
        z.object({
          message: string,
          status_code: natural,
          rules: z.array(z.object({ id: string, name: string.optional() })),
        }),
      ),
    }),
    async handle({ call, body }) {
      const tally = await linkCopies(call, body.links);
      return { summary: tally.summary, results: { skipped: tally.skipped }, errors: tally.errors };
    },
  }),
];
