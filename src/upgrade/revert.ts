// Kibana's `revert`, without the storing.
import { changedKeys, saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { storedKeys } from '../rule/diffable.ts';
import { isKnownKey, layoutOf } from '../rule/layout.ts';
import { isRuleType, type StoredRule } from '../rule/rule.ts';
import { assemble, revisionOf, type Stamp } from './assemble.ts';
import type { Catalog } from './catalog.ts';

/** All three are the installed rule's, as the user last saw it. */
export interface RevertRequest {
  readonly id: string;
  readonly revision: number;
  readonly version: number;
}

export interface RevertContext {
  /** The installed rule with that `id`, if there is one. */
  readonly current: StoredRule | undefined;
  readonly catalog: Catalog;
  readonly stamp?: Stamp;
}

export type Reverted =
  | { readonly kind: 'reverted'; readonly rule: StoredRule }
  | { readonly kind: 'skipped'; readonly reason: 'RULE_NOT_PREBUILT' | 'RULE_NOT_CUSTOMIZED' }
  | { readonly kind: 'refused'; readonly status: 404 | 409; readonly message: string };

/** Takes a rule back to its base. What always stays the user's stays, and so do unknown keys. */
export function revertRule(request: RevertRequest, context: RevertContext): Reverted {
  const { id } = request;
  const { current, catalog, stamp } = context;
  if (!current) return { kind: 'refused', status: 404, message: `Cannot find rule with id: ${id}` };
  if (!saysPrebuilt(current)) return { kind: 'skipped', reason: 'RULE_NOT_PREBUILT' };

  const base = catalog.base(current);
  // A rule imported before its base arrived can be tuned without saying so.
  const isCustomized = saysCustomized(current) || (base && changedKeys(base, current).length > 0);
  if (!isCustomized) return { kind: 'skipped', reason: 'RULE_NOT_CUSTOMIZED' };
  if (!base) {
    return { kind: 'refused', status: 404, message: `Cannot find base_version for rule id: ${id}` };
  }

  for (const [what, sent, stored] of [
    ['Version', request.version, current.version],
    ['Revision', request.revision, revisionOf(current)],
  ] as const) {
    if (sent === stored) continue;
    const message = `${what} mismatch for rule with id: ${id}. Expected ${sent}, got ${stored}`;
    return { kind: 'refused', status: 409, message };
  }

  // A type that we do not know may have any key of the types that we do.
  const isKnown = (key: string): boolean =>
    isRuleType(base.type) ? isKnownKey(key) : layoutOf(base.type).keys.has(key);
  const rule = assemble({
    current,
    vendor: base,
    keysOf: (name) => storedKeys(base, name),
    unknownKeys: Object.entries({ ...base, ...current }).filter(([key]) => !isKnown(key)),
    stamp,
  });
  return { kind: 'reverted', rule };
}
