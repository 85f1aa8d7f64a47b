// What the API shows of a custom rule's origin.
import { unique } from '../rule/json.ts';
import type { Catalog } from '../upgrade/catalog.ts';
import { matchOfContent, matchOfLink } from '../upgrade/copies/judge-copy.ts';
import { linkOf, type Origin } from '../upgrade/copies/link.ts';
import type { Installed } from './held.ts';

export const COPY_STATUSES = ['found', 'suggested', 'linked', 'refused', 'unmatched'] as const;

/** A custom rule, and what is known of its origin. */
export interface Kinship {
  readonly id: string;
  readonly rule_id: string;
  readonly name: string;
  readonly revision: number;
  readonly status: (typeof COPY_STATUSES)[number];
  readonly origin?: Origin | undefined;
  readonly origin_name?: string | undefined;
  /** The origin's versions in the catalog. */
  readonly origin_versions?: readonly number[] | undefined;
  readonly evidence: readonly string[];
}

/** `candidates` are `rule_id`s from a `Shortlist`. */
export function kinshipOf(
  rule: Installed,
  candidates: readonly string[],
  catalog: Catalog,
): Kinship {
  const link = linkOf(rule);
  const match = link ? matchOfLink(rule, link, catalog) : matchOfContent(rule, candidates, catalog);
  const guess = match ? (match.isSure ? 'found' : 'suggested') : 'unmatched';
  const { id, rule_id, name, revision } = rule;
  return {
    id,
    rule_id,
    name,
    revision,
    status: link === undefined ? guess : link ? 'linked' : 'refused',
    origin: link ?? match?.origin,
    origin_name: match?.name,
    origin_versions:
      match && unique(catalog.versions(match.origin.rule_id).map(({ version }) => version)),
    evidence: match?.evidence ?? [],
  };
}
