// Where a copy records its origin: in `meta`, which Kibana's import and export keep and never read.
import { saysPrebuilt } from '../../rule/customized.ts';
import { compact, isObject, objectOf, type JsonObject } from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';

/** The prebuilt rule that a custom rule was copied from. */
export interface Origin {
  readonly rule_id: string;
  /** The copy's base. It is left out when nothing singles one out. */
  readonly version?: number | undefined;
}

/** `null` says that the rule is no copy. */
export type Link = Origin | null;

const KEY = 'rulegraft';
const REFUSED = 'none';

/** Undefined if the rule records nothing. */
export function linkOf(rule: JsonObject): Link | undefined {
  const { origin, origin_version: version } = objectOf(objectOf(rule.meta)[KEY]);
  if (typeof origin !== 'string' || origin === '') return undefined;
  if (origin === REFUSED) return null;
  const isVersion = typeof version === 'number' && Number.isSafeInteger(version) && version > 0;
  return isVersion ? { rule_id: origin, version } : { rule_id: origin };
}

/** Only a custom rule has one. */
export function originOf(rule: Rule): Origin | undefined {
  return saysPrebuilt(rule) ? undefined : (linkOf(rule) ?? undefined);
}

/** The record has no `null`, which TOML could not hold. */
export function withLink<T extends Rule>(rule: T, link: Link | undefined): T {
  const record =
    link === undefined
      ? undefined
      : compact({ origin: link?.rule_id ?? REFUSED, origin_version: link?.version });
  if (!record && !isObject(rule.meta)) return rule;
  return { ...rule, meta: compact({ ...objectOf(rule.meta), [KEY]: record }) };
}
