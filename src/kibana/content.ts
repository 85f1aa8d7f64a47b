// What a push sends of a file's rule, and what stays Kibana's.
import { withoutNull } from '../formats/toml/from-rule.ts';
import { apiValue } from '../formats/toml/to-rule.ts';
import { isReordered } from '../merge/index-patterns.ts';
import { changedKeys, saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { normalKey } from '../rule/diffable.ts';
import { DRIFTING_KEYS } from '../rule/fields.ts';
import { canonical, compact, jsonEqual, listOf, objectOf, unique } from '../rule/json.ts';
import { layoutOf } from '../rule/layout.ts';
import type { StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { unsaidKeys } from '../rule/unsaid.ts';
import { linkOf, withLink } from '../upgrade/copies/link.ts';
import { isToml, type InputRule } from '../upgrade/input.ts';

const CREDITS = ['author', 'license'];

/** Builds differ in version ranges and field types. An item of the file's own is an edit. */
function isOtherBuild(mine: unknown, theirs: unknown): boolean {
  const nameOf = (item: unknown): string =>
    canonical([objectOf(item).name, objectOf(item).package, objectOf(item).integration]);
  const known = new Set(listOf(theirs).map(nameOf));
  return listOf(mine).every((item) => known.has(nameOf(item)));
}

/**
 * The file's content over Kibana's rule. Actions, exceptions, `enabled` and the user's other keys
 * stay as Kibana has them. `target` is Kibana's own asset of the file's version.
 */
export function laidOver(live: StoredRule, entry: InputRule, target?: StoredRule): StoredRule {
  const file = storedForm(entry.rule);
  const source = objectOf(live.rule_source);
  const isTunedThere = (key: string): boolean =>
    saysCustomized(live) &&
    (source.customized_fields === undefined ||
      listOf(source.customized_fields).some((field) => objectOf(field).field_name === key));

  function valueOf(key: string): unknown {
    const isUnsaid =
      unsaidKeys(entry.rule).includes(key) ||
      (key === 'version' && entry.rule.version === undefined);
    // Two builds of one version may differ in these, which must not mark the rule as customized.
    if (
      target &&
      DRIFTING_KEYS.includes(key) &&
      (isUnsaid
        ? !isTunedThere(key)
        : !saysCustomized(file) && isOtherBuild(file[key], target[key]))
    )
      return target[key];
    if (isUnsaid) return live[key];
    // Kibana does not let a prebuilt rule's credits be edited.
    if (CREDITS.includes(key) && saysPrebuilt(live) && live.version === file.version)
      return live[key];
    const alike = [target, live].find((other) => {
      if (!other || other.type !== file.type) return false;
      const readBack = isToml(entry.file)
        ? storedForm({ ...other, [key]: apiValue(key, withoutNull(other[key])) })
        : other;
      return jsonEqual(normalKey(readBack, key), normalKey(file, key));
    });
    return (alike ?? file)[key];
  }

  const keys = [...layoutOf(file.type).comparedKeys, ...CREDITS];
  const former = [...layoutOf(live.type).keys.keys()].filter(
    (key) => !layoutOf(file.type).keys.has(key),
  );
  const content = Object.fromEntries([
    ...former.map((key) => [key, undefined]),
    ...keys.map((key) => [key, valueOf(key)]),
  ]) as object;
  const link = linkOf(file);
  const rule = storedForm(compact({ ...live, ...content }));
  return link === undefined ? rule : withLink(rule, link);
}

/** The keys of the upgradable fields in which two rules differ, and the type and version. */
export function fieldChanges(a: StoredRule, b: StoredRule): string[] {
  // An exclusion among index patterns acts only on those before it.
  const reordered = ['index', 'threat_index'].filter((key) => isReordered(a[key], b[key]));
  return unique([...changedKeys(a, b), ...reordered]);
}

/** The keys of the content in which two rules differ. */
export function contentChanges(a: StoredRule, b: StoredRule): string[] {
  const credits = CREDITS.filter(
    (key) => !saysPrebuilt(b) && !jsonEqual(a[key] || undefined, b[key] || undefined),
  );
  return unique([
    ...fieldChanges(a, b),
    ...credits,
    ...(jsonEqual(linkOf(a), linkOf(b)) ? [] : ['meta']),
  ]).sort();
}

/** What a write changed that it must not have. Kibana may give an action or a list a new id. */
export function collateral(before: StoredRule, after: StoredRule): string[] {
  const views: Record<string, (rule: StoredRule) => unknown> = {
    id: ({ id }) => id,
    rule_source: ({ rule_source, immutable }) => [objectOf(rule_source).type, immutable],
    enabled: ({ enabled }) => enabled,
    actions: ({ actions }) =>
      listOf(actions).map((action) => ({ ...objectOf(action), uuid: undefined })),
    exceptions_list: (rule) =>
      listOf(rule.exceptions_list)
        .map((list) => canonical({ ...objectOf(list), id: undefined }))
        .sort(),
    response_actions: (rule) => listOf(rule.response_actions),
  };
  return Object.entries(views).flatMap(([key, view]) =>
    jsonEqual(view(before), view(after)) ? [] : key,
  );
}
