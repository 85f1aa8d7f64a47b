// A query that the user typed is taken as it is, since our parsers may lag behind Elasticsearch's.
import { checkQuery } from '../query/check-query.ts';
import { isLanguage } from '../query/languages/languages.ts';
import { FIELDS } from '../rule/fields.ts';
import { objectOf } from '../rule/json.ts';
import { quote } from '../wording.ts';
import type { Upgraded } from './upgrade-rule.ts';

export function* resolvedQueryWarnings({ rule, picks }: Upgraded): Generator<string> {
  for (const [name, pick] of Object.entries(picks)) {
    if (pick.pick_version !== 'RESOLVED' || FIELDS.get(name)?.kind !== 'query') continue;
    const { query, language } = objectOf(pick.resolved_value);
    if (typeof query !== 'string' || !isLanguage(language)) continue;
    const subject = `Your resolved ${name} of ${quote(rule.name)}`;
    const [problem] = checkQuery(language, query);
    if (query.trim() === '') yield `${subject} is empty.`;
    else if (problem)
      yield `${subject} does not parse, at line ${problem.line}, column ${problem.column}. ${problem.message}`;
  }
}
