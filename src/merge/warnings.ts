// What deserves a look in a rule as a whole, though each of its fields is settled.
import { isUnchecked } from '../rule/customized.ts';
import { changedKeysOfField, readField } from '../rule/diffable.ts';
import { FIELDS } from '../rule/fields.ts';
import { listOf, objectOf, own } from '../rule/json.ts';
import type { StoredRule, Versions } from '../rule/rule.ts';
import { quote, quoteSome } from '../wording.ts';
import { describeChange } from './describe.ts';
import { isTuned, type FieldDiff } from './diff.ts';
import { patternsOf } from './index-patterns.ts';
import { without } from './sets.ts';

type Fields = Readonly<Record<string, FieldDiff>>;

interface Subject extends Versions<StoredRule> {
  readonly isCustomized: boolean;
  readonly fields: Fields;
}

type Warning = readonly [field: string, text: string];

const QUERIES = [...FIELDS].filter(([, { kind }]) => kind === 'query');

const CHECKS = [sources, staleRequiredFields, hiddenQuery, exceptions, doubtfulFlag];

/** A warning about a field that is not listed goes to `version`, which every update lists. */
export function withWarnings(subject: Subject): Fields {
  const warnings = CHECKS.flatMap((check) => [...check(subject)]);
  if (warnings.length === 0) return subject.fields;
  const fields = { ...subject.fields };
  for (const [about, text] of warnings) {
    const name = [about, 'version', ...Object.keys(fields)].find((key) => own(fields, key));
    const diff = name === undefined ? undefined : fields[name];
    if (name !== undefined && diff) fields[name] = { ...diff, warnings: [...diff.warnings, text] };
  }
  return fields;
}

function isUpdated(diff: FieldDiff): boolean {
  return diff.has_base_version && diff.has_update;
}

/** A query and the place that it searches are written for each other, but merge apart. */
function* sources({ fields }: Subject): Generator<Warning> {
  for (const [name, { searches }] of QUERIES) {
    const kind = searches && FIELDS.get(searches)?.kind;
    if (!kind) continue;
    const [query, source] = [fields[name], fields[searches]];
    if (!source || source.conflict === 'NON_SOLVABLE' || query?.target_version === undefined)
      continue;
    if (isTuned(query) && isUpdated(source)) {
      const change = describeChange(kind, source.base_version, source.target_version);
      const text = `The data source changed under your tuned query: the vendor ${change}. Check that your tuning fits that data.`;
      yield [searches, text];
    } else if (isUpdated(query) && isTuned(source) && !sharesPattern(source)) {
      const text = `The vendor changed the query, and you run it on a data source of your own. Check that your data has the fields that it needs.`;
      yield [searches, text];
    }
  }
}

function sharesPattern({ merged_version, target_version }: FieldDiff): boolean {
  const listIn = (value: unknown): unknown[] => patternsOf(value) ?? listOf(value);
  const vendors = new Set(listIn(target_version));
  return listIn(merged_version).some((pattern) => vendors.has(pattern));
}

function* staleRequiredFields({ current, fields }: Subject): Generator<Warning> {
  const required = fields.required_fields;
  if (!required || !isUpdated(required)) return;
  const namesIn = (list: unknown): unknown[] => listOf(list).map((item) => objectOf(item).name);
  const wordsIn = (query: unknown): Set<unknown> =>
    new Set(
      JSON.stringify(query ?? '')
        .replaceAll(/\\./g, ' ')
        .match(/[\w.@-]+/g),
    );
  for (const [name] of QUERIES) {
    const query = fields[name];
    if (!query?.lossless || !isTuned(query)) continue;
    const [merged, vendors] = [wordsIn(query.merged_version), wordsIn(query.target_version)];
    const missing = without(
      namesIn(current.required_fields),
      namesIn(required.merged_version),
    ).filter((field) => merged.has(field) && !vendors.has(field));
    if (missing.length === 0) continue;
    const text = `Your tuned query still uses ${quoteSome(missing)}, which the vendor took out of the required fields.`;
    yield ['required_fields', text];
  }
}

/** Beside a `saved_id`, the inline query is no part of the field's value. */
function* hiddenQuery({
  base,
  current,
  target,
  isCustomized,
  fields,
}: Subject): Generator<Warning> {
  const name = 'kql_query';
  const diff = fields[name];
  if (!isCustomized || (diff && (!diff.lossless || diff.merge_outcome === 'TARGET'))) return;
  if (objectOf(readField(current, name)).type !== 'saved_query') return;
  const inline = (a: StoredRule, b: StoredRule): string[] =>
    changedKeysOfField(a, b, name).filter((key) => key !== 'saved_id');
  if (base && !diff && inline(base, current).length === 0) return;
  const keys = inline(current, target);
  if (keys.length === 0) return;
  const dropped = base && inline(base, target).length > 0 ? ", without the vendor's change" : '';
  yield [
    name,
    `The saved query ${quote(current.saved_id)} hides the inline one from the diff. Kept your ${quoteSome(keys)}${dropped}.`,
  ];
}

function* exceptions({ base, current, target }: Subject): Generator<Warning> {
  const idsOf = (rule: StoredRule | undefined): unknown[] =>
    listOf(rule?.exceptions_list).map((list) => objectOf(list).list_id);
  const mine = idsOf(current);
  if (current.type !== target.type && mine.length > 0) {
    yield [
      'type',
      `Your exceptions in ${quoteSome(mine)} were written for the type ${quote(current.type)}. Check that they still match under ${quote(target.type)}.`,
    ];
  }
  const added = without(idsOf(target), [...mine, ...idsOf(base)]);
  if (added.length > 0) {
    yield [
      'exceptions_list',
      `The vendor's rule has the exception list ${quoteSome(added)}, and yours does not. An upgrade never changes your exceptions: attach it in Kibana if you want it.`,
    ];
  }
}

/** Kibana marks a rule as not customized when it is imported with no base to compare it with. */
function* doubtfulFlag({ base, current, isCustomized }: Subject): Generator<Warning> {
  if (base || !isCustomized || !isUnchecked(current)) return;
  yield [
    'rule_source',
    'The rule is not marked as customized, but there was no base to check that against, so it counts as tuned. Add the older package to find out.',
  ];
}
