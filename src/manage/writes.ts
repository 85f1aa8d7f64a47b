// What each kind of write makes of a rule. Nothing is stored here.
import { changedKeys, isUnchecked, prebuiltSource, saysPrebuilt } from '../rule/customized.ts';
import { describeFaults } from '../rule/faults.ts';
import { SYSTEM_KEYS } from '../rule/fixed-keys.ts';
import { isObject, jsonEqual, listOf, own, unique, type JsonObject } from '../rule/json.ts';
import { isKnownKey } from '../rule/layout.ts';
import { areQueryTypes, type Rule, type StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { ruleFaults } from '../rule/validate.ts';
import type { Stamp } from '../upgrade/assemble.ts';
import type { Catalog } from '../upgrade/catalog.ts';
import { holding, saidBy, type Held, type Installed } from './held.ts';
import { Refusal, refuseFaults } from './refusal.ts';
import { someKeys, wholeRule } from './request-form.ts';
import { excessOf } from './size.ts';

export interface Writing {
  readonly catalog: Catalog;
  readonly stamp: Stamp;
  readonly newId: () => string;
  /** Whether some asset marks a required field as one of the Elastic Common Schema. */
  readonly isEcs: (name: unknown, type: unknown) => boolean;
}

/** Kibana reports how a rule last ran, which is no part of it. */
const NOT_CONTENT = new Set([...Object.keys(SYSTEM_KEYS), 'execution_summary']);

function contentOf(rule: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(rule).filter(([key]) => !NOT_CONTENT.has(key)));
}

/** The keys that differ as they are stored, `enabled` among them. */
export function differingKeys(a: JsonObject, b: JsonObject): string[] {
  return unique([...Object.keys(a), ...Object.keys(b)])
    .filter((key) => !NOT_CONTENT.has(key) && !jsonEqual(own(a, key), own(b, key)))
    .sort();
}

export function isSameContent(a: JsonObject, b: JsonObject): boolean {
  return differingKeys(a, b).every((key) => key === 'enabled');
}

export function withEcsFlags<T extends Rule>(rule: T, { isEcs }: Pick<Writing, 'isEcs'>): T {
  const lacksFlag = (item: unknown): item is JsonObject => isObject(item) && item.ecs === undefined;
  const fields = listOf(rule.required_fields);
  if (!fields.some(lacksFlag)) return rule;
  const flagged = fields.map((item) =>
    lacksFlag(item) ? { ...item, ecs: isEcs(item.name, item.type) } : item,
  );
  return { ...rule, required_fields: flagged };
}

/** With every default that a stored rule has and a file may lack. */
export function completed(content: JsonObject, isEnabled: boolean): StoredRule {
  const rule = storedForm(contentOf(content));
  const { enabled = isEnabled, actions = [], exceptions_list = [], output_index = '' } = rule;
  return Object.assign(rule, { enabled, actions, exceptions_list, output_index });
}

function sourceOf(
  rule: StoredRule,
  isPrebuilt: boolean,
  { catalog }: Writing,
  previous?: StoredRule,
): JsonObject {
  const source = isPrebuilt && prebuiltSource(rule, catalog.base(rule), previous);
  return { immutable: isPrebuilt, rule_source: source || { type: 'internal' } };
}

function born(content: StoredRule, isPrebuilt: boolean, writing: Writing): Installed {
  const { stamp, newId } = writing;
  return {
    id: newId(),
    ...withEcsFlags(content, writing),
    rule_id: content.rule_id ?? newId(),
    ...sourceOf(content, isPrebuilt, writing),
    revision: 0,
    created_at: stamp.updated_at,
    created_by: stamp.updated_by,
    ...stamp,
    enabled: content.enabled === true,
  };
}

/** `content` takes the place of the rule's. The revision rises only if something differs. */
function succeeding(
  current: Installed,
  content: StoredRule,
  writing: Writing,
  isPrebuilt = saysPrebuilt(current) === true,
): Installed {
  const { id, rule_id, revision, created_at, created_by } = current;
  const next = withEcsFlags({ ...content, rule_id }, writing);
  return {
    id,
    ...next,
    ...sourceOf(next, isPrebuilt, writing, current),
    revision: revision + (isSameContent(current, next) ? 0 : 1),
    created_at,
    created_by,
    ...writing.stamp,
    enabled: content.enabled === true,
  };
}

function sized(rule: Installed): Installed {
  const excess = excessOf(rule);
  if (excess) throw new Refusal(413, `The rule ${excess}`);
  return rule;
}

/** An edit by the user, of the whole content. */
export function edited(held: Held, content: JsonObject, writing: Writing): Held {
  const { rule: current, said } = held;
  const next = completed(content, current.enabled);
  refuseFaults(ruleFaults(next));
  const rule = sized(succeeding(current, next, writing));
  if (said?.is_customized || changedKeys(current, rule).length === 0) return holding(rule, said);
  // What a file said of an untuned rule does not cover this edit.
  return holding(rule, said?.awaits_package && { ...said, is_customized: true });
}

export function created(body: JsonObject, writing: Writing): Held {
  const content = completed(wholeRule(body), true);
  refuseFaults(ruleFaults(content));
  return { rule: sized(born(content, false, writing)) };
}

export function installed(asset: StoredRule, writing: Writing): Held {
  const content = completed(asset, false);
  const faults = ruleFaults(content);
  if (faults.length > 0) {
    const subject = `The vendor's version ${asset.version} of "${asset.rule_id}"`;
    throw new Refusal(400, `${subject} is invalid: ${describeFaults(faults)}`);
  }
  return { rule: born(content, true, writing) };
}

function refuseNewType(current: Installed, type: unknown, mayInterchange: boolean): void {
  if (type === current.type) return;
  if (mayInterchange && areQueryTypes(type, current.type)) return;
  const message = `Cannot change the type of a rule from "${current.type}" to ${JSON.stringify(type)}`;
  throw new Refusal(400, message);
}

function refuseNewCredit(current: Installed, next: Held): Held {
  const key = ['author', 'license'].find((name) => !jsonEqual(current[name], next.rule[name]));
  if (!key || !saysPrebuilt(current)) return next;
  throw new Refusal(400, `Cannot update "${key}" field for prebuilt rules`);
}

/** A request cannot send a key that we do not know, so it does not remove one either. */
export function replaced(held: Held, body: JsonObject, writing: Writing): Held {
  const { rule: current } = held;
  const given = wholeRule(body, current);
  refuseNewType(current, given.type, true);
  const unknown = Object.entries(current).filter(([key]) => !isKnownKey(key));
  const content = { version: current.version, ...given, ...Object.fromEntries(unknown) };
  return refuseNewCredit(current, edited(held, content, writing));
}

export function patched(held: Held, body: JsonObject, writing: Writing): Held {
  const { rule: current } = held;
  if (typeof body.type === 'string') refuseNewType(current, body.type, false);
  const content = { ...current, ...someKeys(body, current) };
  return refuseNewCredit(current, edited(held, content, writing));
}

export function switched({ rule, said }: Held, enabled: boolean, { stamp }: Writing): Held {
  return { rule: { ...rule, enabled, ...stamp }, said };
}

export function duplicated({ rule }: Held, exceptions: unknown[], writing: Writing): Held {
  const copy = {
    ...rule,
    rule_id: writing.newId(),
    name: `${rule.name} [Duplicate]`,
    enabled: false,
    exceptions_list: exceptions,
  };
  return { rule: born(completed(copy, false), false, writing) };
}

/** A rule of a file that does not fit the schema. */
export class Malformed extends Refusal {}

/** `flat` is a rule of a file, and `held` the installed rule that has its `rule_id`. */
export function imported(
  flat: JsonObject,
  held: Held | undefined,
  writing: Writing,
  overwrite: boolean,
): Held {
  const content = completed(flat, held?.rule.enabled ?? false);
  const faults = ruleFaults(content);
  if (faults.length > 0) throw new Malformed(400, describeFaults(faults));
  if (held && !overwrite) throw new Refusal(409, 'Rule with this rule_id already exists');
  const isPrebuilt = writing.catalog.knows(content.rule_id ?? '');
  if (isPrebuilt && typeof flat.version !== 'number') {
    const message = `Prebuilt rules must specify a "version" to be imported. [rule_id: ${content.rule_id}]`;
    throw new Refusal(400, message);
  }
  const awaits_package = saysPrebuilt(flat as Rule) || undefined;
  const said = { ...saidBy(flat as Rule), awaits_package };
  if (!held) return holding(born(content, isPrebuilt, writing), said);
  refuseNewType(held.rule, content.type, true);
  const rule = succeeding(held.rule, content, writing, isPrebuilt);
  const isNoNews = isUnchecked(flat as Rule) && changedKeys(held.rule, rule).length === 0;
  const kept = held.said?.is_customized || isNoNews ? held.said : undefined;
  return holding(rule, { ...said, ...kept, awaits_package });
}

/**
 * An earlier state becomes the next one. `current` is the rule's last state, also if it has been
 * deleted since. Whether the rule is enabled is no part of a revision.
 */
export function restored(earlier: Held, current: Installed, writing: Writing): Held {
  const { rule: old, said } = earlier;
  const content = { ...completed(old, false), enabled: current.enabled };
  const isPrebuilt = saysPrebuilt(old) === true;
  const rule = succeeding(current, content, writing, isPrebuilt);
  // With no base, only the earlier state knows whether it was tuned.
  const hasBase = isPrebuilt && writing.catalog.base(rule) !== undefined;
  return holding(hasBase ? rule : { ...rule, rule_source: old.rule_source }, said);
}
