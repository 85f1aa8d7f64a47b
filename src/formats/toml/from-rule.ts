// The TOML document that holds a rule, keeping all it can of the documents that the rule came from.
import {
  compact,
  isList,
  isObject,
  jsonEqual,
  objectOf,
  type JsonObject,
} from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';
import { alignItems } from '../documents/align.ts';
import { mergedKey, spellRule, type Change, type Files } from '../documents/spell.ts';
import { wrapped } from './print.ts';
import { apiValue, bodyOf, guideOf, newTermsOf, newTermsTable, unwrapped } from './to-rule.ts';
import { mergedTransform, withPlaceholders } from './transform.ts';

const NEW_TERMS = ['new_terms', 'new_terms_fields', 'history_window_start'];

/** TOML has no null. */
export function withoutNull(value: unknown): unknown {
  if (isList(value)) return value.filter((item) => item !== null).map(withoutNull);
  if (!isObject(value)) return value ?? undefined;
  return compact(
    Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withoutNull(member)])),
  );
}

/** A text on one line, with the line breaks that `old` has between the words that both share. */
function withBreaksOf(old: string, text: string): string {
  const [before, after] = [old, text].map((each) => each.trim().split(/(?<=\s)(?=\S)/)) as [
    string[],
    string[],
  ];
  const words = (list: string[]): string[] => list.map((word) => word.trimEnd());
  const sources = alignItems(words(before), words(after));
  const broken = after.map((word, index) => {
    const known = before[sources[index] ?? -1];
    return known !== undefined && unwrapped('', `${known}.`) === `${word}.` ? known : word;
  });
  return broken.join('') + (old.endsWith('\n') ? '\n' : '');
}

function tomlValue(key: string, value: unknown, old: unknown): unknown {
  const flat = unwrapped(key, withoutNull(value));
  if (typeof flat !== 'string') return flat;
  if (key !== 'query' && flat !== '' && typeof old === 'string' && old.trim().includes('\n'))
    return withBreaksOf(old, flat);
  if (key === 'query' || key === 'threat_query') return flat.trim() && `${flat.trim()}\n`;
  return key === 'description' ? wrapped(flat) : flat;
}

export function tomlOfRule(change: Change, documents: Files): JsonObject {
  const { base, current, target } = documents;
  const bodies = {
    base: base && bodyOf(base),
    current: bodyOf(current) ?? {},
    target: target && bodyOf(target),
  };
  const spelling = { read: apiValue, write: tomlValue, apart: ['note', 'setup', ...NEW_TERMS] };
  const { transform, ...guide } = spellGuide(change, documents);
  const body = compact({
    ...spellRule(change, bodies, spelling),
    ...guide,
    ...spellNewTerms(change.to, bodies),
  });
  const metadata = mergedKey('metadata', documents, change.settle);
  if (!isObject(current.rule)) return compact({ ...body, metadata, transform });
  const others = Object.keys({ ...current, ...target }).filter(
    (key) => !['metadata', 'transform', 'rule'].includes(key),
  );
  const rest =
    target && !isObject(target.rule)
      ? current
      : Object.fromEntries(others.map((key) => [key, mergedKey(key, documents, change.settle)]));
  return compact({ ...rest, metadata, transform, rule: body });
}

/** A note refers to the transform's entries by their places, so the three are spelled together. */
function spellGuide({ to: rule, settle }: Change, documents: Files): JsonObject {
  const { base, current, target } = documents;
  const transform = target
    ? mergedTransform(
        [base, current, target].map((document) => document?.transform),
        settle,
      )
    : current.transform;
  const [mine, theirs] = [current, target].map((document): JsonObject => {
    const { note, setup } = bodyOf(document ?? {}) ?? {};
    return { note, setup };
  }) as [JsonObject, JsonObject];
  const { note: oldNote, setup: oldSetup } = bodyOf(base ?? {}) ?? {};
  const isUntuned = base && target && jsonEqual(mine, { note: oldNote, setup: oldSetup });

  const note = typeof rule.note === 'string' ? withPlaceholders(rule.note, transform) : undefined;
  const kept = [...(isUntuned ? [theirs] : []), mine];
  const candidates = [
    ...kept,
    { note: mine.note, setup: rule.setup || undefined },
    { note, setup: rule.setup || undefined },
    { note, setup: rule.setup ?? '' },
  ];
  const holdsRule = (guide: JsonObject): boolean => {
    const meaning = guideOf(guide, transform);
    return ['note', 'setup'].every((key) => (meaning[key] ?? '') === (rule[key] ?? ''));
  };
  return { ...(candidates.find(holdsRule) ?? candidates.at(-1)), transform };
}

function spellNewTerms(rule: Rule, { current, target }: Files): JsonObject {
  const { new_terms_fields, history_window_start } = rule;
  const flat = { new_terms_fields, history_window_start };
  if (current.new_terms === undefined && current.new_terms_fields !== undefined) return flat;
  const table = [current, target]
    .map((body) => objectOf(body).new_terms)
    .find((each) => jsonEqual(newTermsOf(each), flat));
  return { new_terms: table ?? newTermsTable(flat) };
}
