// Finds out what the catalog holds for one rule of a file.
import { saysPrebuilt } from '../rule/customized.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import type { Catalog } from './catalog.ts';
import type { Origin } from './copies/link.ts';
import { fileBase, type FileBase } from './file-base.ts';
import type { InputRule } from './input.ts';

export type Standing =
  | {
      readonly kind: 'update';
      readonly current: StoredRule;
      readonly target: StoredRule;
      readonly origin?: Origin;
      /** The base of a rule whose number is not simply believed. */
      readonly found?: FileBase;
    }
  | { readonly kind: 'retired'; readonly reason?: string | undefined }
  /** Up to date, custom, or beyond what the catalog can tell. */
  | { readonly kind: 'settled' }
  /** Newer than the newest package's version of it. */
  | { readonly kind: 'ahead' }
  /** Says that it is custom, but has a vendor rule's id. */
  | { readonly kind: 'namesake' }
  /** A copy whose origin is in no package. */
  | { readonly kind: 'orphan' }
  | { readonly kind: 'unversioned' | 'damaged' };

function standingOf(rule: Rule, catalog: Catalog): Standing {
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

export function standingOfCopy(rule: Rule, origin: Origin, catalog: Catalog): Standing {
  if (!catalog.knows(origin.rule_id)) return { kind: 'orphan' };
  const latest = catalog.latest(origin.rule_id);
  if (latest.kind === 'unknown') return { kind: 'settled' };
  if (latest.kind !== 'target') return latest;
  const target = latest.rule;
  // With no known base, any version of the origin may be news.
  if ((origin.version ?? 0) < target.version)
    return { kind: 'update', current: storedForm(rule), target, origin };
  return { kind: origin.version === target.version ? 'settled' : 'ahead' };
}

/** The number of a rule in a repository is checked against its content, which may show an update. */
export function standingOfEntry({ rule, numbering }: InputRule, catalog: Catalog): Standing {
  // A file with no number counts as version 1.
  const standing = standingOf(numbering === 'none' ? { ...rule, version: 1 } : rule, catalog);
  const isOpen = numbering && ['update', 'settled', 'ahead'].includes(standing.kind);
  const latest = isOpen ? catalog.latest(rule.rule_id ?? '') : undefined;
  if (latest?.kind !== 'target') return standing;
  const stored = storedForm(rule);
  const found = fileBase(stored, numbering === 'repository', catalog);
  if (standing.kind !== 'update' && found.version >= latest.rule.version) return standing;
  return {
    kind: 'update',
    current: { ...stored, version: found.version },
    target: latest.rule,
    found,
  };
}
