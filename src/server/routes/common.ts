// What several groups of routes share.
import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { SORT_FIELDS } from '../../manage/listing.ts';
import { natural, positive, string } from '../../rule/schemas.ts';
import type { BulkResult } from '../../service/bulk.ts';
import { frameworkError } from '../answer.ts';
import { bulkAttributes, flag } from '../shapes.ts';

export const OWN = '/api/rulegraft';

export const dryRun = z.object({ dry_run: flag });

/** Kibana takes it in the query of one route and in the body of another. A mix-up must not write. */
export function isDryRun(...places: { readonly dry_run?: boolean | undefined }[]): boolean {
  return places.some(({ dry_run }) => dry_run === true);
}

export function sortField(...more: string[]): z.ZodType<string> {
  return z.union([
    z.enum([...SORT_FIELDS, ...more]),
    string.regex(/^execution_summary\.[\w.]{1,100}$/),
  ]);
}

export function reviewKeys(least: number): {
  page: z.ZodDefault<z.ZodNumber>;
  per_page: z.ZodDefault<z.ZodNumber>;
} {
  return { page: positive.default(1), per_page: z.int().min(least).max(500).default(20) };
}

export function aggregations(
  facets: readonly string[],
): z.ZodOptional<z.ZodType<{ counts?: string[] | undefined }>> {
  return z.object({ counts: z.array(z.enum(facets)).optional() }).optional();
}

export const reviewPage = z.object({
  page: positive,
  per_page: natural,
  total: natural,
  counts: z.record(string, z.record(string, natural)).optional(),
});

export const bulkAnswer = z.object({
  success: z.literal(true),
  rules_count: natural,
  attributes: bulkAttributes,
});

/** Kibana answers 500 if any rule failed, though the others were written. */
export function answerBulk(
  reply: FastifyReply,
  { tally, results }: BulkResult,
  subject: string,
): object {
  const { summary, errors } = tally;
  if (errors.length === 0)
    return { success: true, rules_count: summary.total, attributes: { results, summary } };
  reply.code(500);
  const message = `${subject} ${summary.succeeded > 0 ? 'partially failed' : 'failed'}`;
  return {
    ...frameworkError(500, message),
    status_code: 500,
    attributes: { errors, results, summary },
  };
}
