// The shapes and limits of a rule's values. They only judge: what is kept is the value as given.
import * as z from 'zod';
import { relation } from './faults.ts';
import { isDateMath } from './schedule.ts';

export const string = z.string();
export const strings = z.array(string);
export const filled = string.min(1);
export const text = string.regex(/\S/, 'must not be blank');
export const boolean = z.boolean();
export const positive = z.int().min(1);
export const natural = z.int().min(0);
export const opaqueList = z.array(z.unknown());
export const opaqueObject = z.looseObject({});

export const severity = z.enum(['low', 'medium', 'high', 'critical']);
export const riskScore = natural.max(100);
export const kqlLanguage = z.enum(['kuery', 'lucene']);
export const interval = string.regex(/^[1-9]\d*[smhd]$/, 'must be a duration such as 5m');
export const dateMath = string.refine(isDateMath, 'must be date math such as now-6m');

const mapping = z.object({ field: string, operator: z.literal('equals'), value: string });
export const severityMapping = z.array(mapping.extend({ severity }));
export const riskScoreMapping = z.array(mapping.extend({ risk_score: riskScore.optional() }));

const attackNode = z.object({ id: string, name: string, reference: string });
const technique = attackNode.extend({ subtechnique: z.array(attackNode).optional() });
export const threat = z.array(
  z.object({ framework: string, tactic: attackNode, technique: z.array(technique).optional() }),
);

export const relatedIntegrations = z.array(
  z.object({ package: text, version: text, integration: text.optional() }),
);
export const requiredFields = z.array(
  z.object({ name: text, type: text, ecs: boolean.optional() }),
);
export const investigationFields = z.object({ field_names: z.array(text).min(1) });

const duration = z.object({ value: positive, unit: z.enum(['s', 'm', 'h']) });
export const suppression = z.object({
  group_by: strings.min(1).max(3),
  duration: duration.optional(),
  missing_fields_strategy: z.enum(['suppress', 'doNotSuppress']).optional(),
});
export const thresholdSuppression = z
  .object({ duration })
  .loose()
  .refine((value) => value.group_by === undefined, 'takes only a duration in a threshold rule');

export const threshold = z
  .object({
    field: z.union([string, strings.max(5)]),
    value: positive,
    cardinality: z.array(z.object({ field: string, value: natural })).optional(),
  })
  .refine(
    ({ field, cardinality }) => ![field].flat().some((name) => name === cardinality?.[0]?.field),
    relation('must not group by its cardinality field'),
  );

const threatEntry = z.object({
  field: text,
  type: z.literal('mapping'),
  value: text,
  negate: boolean.optional(),
});
const threatEntries = z
  .array(threatEntry)
  .refine(
    (entries) => entries.some(({ negate }) => !negate),
    relation('needs an entry that is not negated'),
  )
  .refine((entries) => {
    const pairs = entries.map(({ field, value }) => JSON.stringify([field, value]));
    const negated = new Set(pairs.filter((_, i) => entries[i]?.negate));
    return !pairs.some((pair, i) => !entries[i]?.negate && negated.has(pair));
  }, relation('holds one pair both negated and plain'));
export const threatMapping = z.array(z.object({ entries: threatEntries })).min(1);

export const jobIds = z.union([string, strings.min(1)]);

export const actions = z.array(
  z.object({
    id: string,
    action_type_id: string,
    params: opaqueObject,
    group: string.optional(),
    uuid: string.optional(),
    frequency: z.unknown().optional(),
    alerts_filter: z.unknown().optional(),
  }),
);
export const exceptionsList = z.array(
  z.object({
    id: text,
    list_id: text,
    type: string,
    namespace_type: z.enum(['single', 'agnostic']),
  }),
);
export const throttle = string.regex(
  /^(?:no_actions|rule|[1-9]\d*[smhd])$/,
  'must be no_actions, rule or a duration',
);
