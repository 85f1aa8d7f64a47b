// The few keys of a rule that lists are filtered and sorted by. They are small enough to keep in
// memory for a whole space.
import { compact, listOf, objectOf, type JsonObject } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { severity } from '../rule/schemas.ts';
import { originOf, type Origin } from '../upgrade/copies/link.ts';

export interface Listing extends Rule {
  readonly rule_id: string;
  readonly version: number;
  /** What a copy is linked to. */
  readonly origin?: Origin;
}

const WHOLE_KEYS = [
  'id',
  'rule_id',
  'version',
  'revision',
  'type',
  'name',
  'enabled',
  'immutable',
  'severity',
  'risk_score',
  'tags',
  'index',
  'interval',
  'created_at',
  'created_by',
  'updated_at',
  'updated_by',
];

const PARTIAL_PATHS =
  /^(?:rule_source\.(?:type|is_customized|has_base_version)|threat\.(?:tactic|technique|technique\.subtechnique)\.(?:id|name))$/;

/** Whether a listing holds all that its rule has at this path. */
export function isListed(path: readonly string[]): boolean {
  return WHOLE_KEYS.includes(path[0] ?? '') || PARTIAL_PATHS.test(path.join('.'));
}

function attackNode(node: unknown): JsonObject {
  const { id, name, subtechnique } = objectOf(node);
  return compact({ id, name, subtechnique: subtechnique && listOf(subtechnique).map(attackNode) });
}

export function listingOf(rule: Rule): Listing {
  const { customized_fields: _fields, ...source } = objectOf(rule.rule_source);
  return compact({
    ...Object.fromEntries(WHOLE_KEYS.map((key) => [key, rule[key]])),
    rule_source: rule.rule_source && source,
    origin: originOf(rule),
    threat: listOf(rule.threat)
      .map(objectOf)
      .map(({ tactic, technique }) => ({
        tactic: attackNode(tactic),
        technique: listOf(technique).map(attackNode),
      })),
  }) as Listing;
}

export type SortKey = string | number;
export type Order = 'asc' | 'desc';

const byRisk = (rule: Listing): SortKey => Number(rule.risk_score);
const byCreation = (rule: Listing): SortKey => String(rule.created_at);
const byUpdate = (rule: Listing): SortKey => String(rule.updated_at);

const SORT_KEYS = {
  name: (rule) => rule.name.toLowerCase(),
  enabled: (rule) => Number(rule.enabled),
  severity: (rule) => severity.options.findIndex((name) => name === rule.severity),
  risk_score: byRisk,
  riskScore: byRisk,
  created_at: byCreation,
  createdAt: byCreation,
  updated_at: byUpdate,
  updatedAt: byUpdate,
} satisfies Record<string, (rule: Listing) => SortKey>;

export const SORT_FIELDS = Object.keys(SORT_KEYS);

/** Any other field, such as one of `execution_summary`, is the same in all rules. */
export function sortKeyOf(rule: Listing, field: string): SortKey {
  return Object.hasOwn(SORT_KEYS, field) ? SORT_KEYS[field as keyof typeof SORT_KEYS](rule) : 0;
}

export interface Sort {
  readonly field: string;
  readonly order: Order;
}

/** Items that tie keep their order. */
export function sorted<T>(
  items: readonly T[],
  sorts: readonly Sort[],
  keyOf: (item: T, field: string) => SortKey,
): T[] {
  const keyed = items.map((item) => ({ item, keys: sorts.map(({ field }) => keyOf(item, field)) }));
  keyed.sort((a, b) => {
    for (const [index, { order }] of sorts.entries()) {
      const [left = 0, right = 0] = [a.keys[index], b.keys[index]];
      if (left !== right) return left < right === (order === 'asc') ? -1 : 1;
    }
    return 0;
  });
  return keyed.map(({ item }) => item);
}

export interface Paging {
  readonly page: number;
  readonly per_page: number;
}

export function pageOf<T>(items: readonly T[], { page, per_page }: Paging): T[] {
  return items.slice((page - 1) * per_page, page * per_page);
}

export function tagsOf(rules: readonly Listing[]): string[] {
  return [...new Set(rules.flatMap(({ tags }) => listOf(tags).map(String)))].sort();
}

/** For each facet, how many items have each of its values. */
export function countsOf<T>(
  items: readonly T[],
  facets: readonly string[],
  valuesOf: (item: T, facet: string) => unknown,
): Record<string, Record<string, number>> {
  const count = (facet: string): Record<string, number> => {
    const counts = new Map<string, number>();
    for (const item of items) {
      for (const value of new Set([valuesOf(item, facet)].flat().map(String))) {
        counts.set(value, (counts.get(value) ?? 0) + 1);
      }
    }
    return Object.fromEntries(counts);
  };
  return Object.fromEntries([...new Set(facets)].map((facet) => [facet, count(facet)]));
}
