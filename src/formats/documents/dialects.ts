// TOML and JSON. YAML stands apart, so that its large library is loaded only for YAML.
import { InputError } from '../../input-error.ts';
import { compact, jsonEqual, objectOf, type JsonObject } from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';
import { isAsset } from '../assets.ts';
import { kindOf } from '../export-objects.ts';
import { parseJson } from '../json-value.ts';
import { withCommentsOf } from '../toml/comments.ts';
import { tomlOfRule } from '../toml/from-rule.ts';
import { parseToml } from '../toml/parse.ts';
import { spliceToml } from '../toml/splice.ts';
import { bodyOf, ruleOfToml } from '../toml/to-rule.ts';
import type { Dialect, Parsed } from './dialect.ts';
import { withLaterMarks, withoutMarks } from './marks.ts';
import { spellRule, type Change, type Files } from './spell.ts';
import { spliceJson } from './splice-json.ts';

export const TOML: Dialect = {
  name: 'TOML',
  parse: parseToml,
  ruleOf: (document) => bodyOf(document) && ruleOfToml(document),
  documentOf: tomlOfRule,
  splice: spliceToml,
  mergeComments(text, { base, current, target }) {
    const merged = withCommentsOf(text, withoutMarks(base), withoutMarks(target));
    return withLaterMarks(merged, [current, target]);
  },
};

/** A package's asset wraps its rule. */
function flatOf(document: JsonObject): JsonObject {
  return isAsset(document) ? objectOf(document.attributes) : document;
}

/** JSON and YAML spell a rule as the API does. */
export const FLAT = {
  ruleOf(document: JsonObject): Rule | undefined {
    const flat = flatOf(document);
    const isRule =
      'type' in flat && kindOf(flat) === 'rule' && ('rule_id' in flat || 'risk_score' in flat);
    return isRule ? (flat as Rule) : undefined;
  },
  documentOf(change: Change, { base, current, target }: Files): JsonObject {
    const files = {
      base: base && flatOf(base),
      current: flatOf(current),
      target: target && flatOf(target),
    };
    const asItIs = (_key: string, value: unknown): unknown => value;
    const flat = spellRule(change, files, { read: asItIs, write: asItIs });
    return isAsset(current) ? compact({ ...current, attributes: flat }) : flat;
  },
};

export const JSON_DIALECT: Dialect = {
  name: 'JSON',
  parse(text, file) {
    const { value, problem } = parseJson(Buffer.from(text));
    if (problem === undefined) return value;
    throw new InputError({ code: 'invalid', file, reason: problem, remedy: 'Correct the file.' });
  },
  ...FLAT,
  splice: spliceJson,
  mergeComments: (text) => text,
};

export function readsAs(dialect: Dialect, text: string, document: unknown): boolean {
  try {
    return jsonEqual(dialect.parse(text, ''), document);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The edited text, which has been parsed again and found to hold just that document. */
export function edited(
  dialect: Dialect,
  file: string,
  old: Parsed,
  next: JsonObject,
  donor?: Parsed,
): string {
  return checked(dialect, file, next, () => dialect.splice(old, next, donor));
}

/** What `edit` returns, if that parses to `next`. */
export function checked(
  dialect: Dialect,
  file: string,
  next: JsonObject,
  edit: () => string,
): string {
  let cause: unknown;
  try {
    const text = edit();
    if (readsAs(dialect, text, next)) return text;
  } catch (error) {
    cause = error;
  }
  throw new InputError(
    {
      code: 'cannot-write',
      file,
      reason: `An edit of this ${dialect.name} did not read back as it should, so the file was left as it is.`,
      remedy: 'Change it by hand: "rulegraft review --rule RULE_ID" shows how.',
    },
    { cause },
  );
}
