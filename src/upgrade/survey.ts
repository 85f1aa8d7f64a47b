// Finds out what the catalog holds for one rule of a file.
import { saysPrebuilt } from '../rule/customized.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import type { Catalog } from './catalog.ts';

export type Standing =
  | { readonly kind: 'update'; readonly current: StoredRule; readonly target: StoredRule }
  | { readonly kind: 'retired'; readonly reason?: string | undefined }
  /** Up to date, custom, or beyond what the catalog can tell. */
  | { readonly kind: 'settled' }
  /** Newer than the newest package's version of it. */
  | { readonly kind: 'ahead' }
  /** Says that it is custom, but has a vendor rule's id. */
  | { readonly kind: 'namesake' }
  | { readonly kind: 'unversioned' | 'damaged' };

export function standingOf(rule: Rule, catalog: Catalog): Standing {
  const { rule_id } = rule;
  if (typeof rule_id !== 'string') return { kind: 'settled' };
  const says = saysPrebuilt(rule);
  // A rule that does not say is prebuilt if the catalog knows it, as in Kibana's import.
  if (says !== true && !catalog.knows(rule_id)) return { kind: 'settled' };
  if (says === false) return { kind: 'namesake' };

  const latest = catalog.latest(rule_id);
  if (latest.kind === 'unknown') return { kind: 'settled' };
  if (latest.kind !== 'target') return latest;
  // The default version, 1, would select a wrong base.
  if (typeof rule.version !== 'number') return { kind: 'unversioned' };
  if (rule.version > latest.rule.version) return { kind: 'ahead' };
  if (rule.version === latest.rule.version) return { kind: 'settled' };
  return { kind: 'update', current: storedForm(rule), target: latest.rule };
}
