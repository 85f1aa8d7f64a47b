// The merge's own grammars, with colours, and going on after an error.
import { styleTags, tags } from '@lezer/highlight';
import type { LRParser } from '@lezer/lr';
import { PROFILES, type QueryLanguage } from '../../src/query/languages/languages.ts';

const styles = styleTags({
  'AndOp OrOp NotOp Keyword Command! Missing': tags.keyword,
  'Operator Sign': tags.operator,
  'Field! ColumnPattern': tags.propertyName,
  'String Regex Word SourcePattern': tags.string,
  'Number Duration! Constant! Range': tags.number,
  'Function! Category! Type!': tags.typeName,
  Comment: tags.comment,
});

const parsers = new Map<QueryLanguage, LRParser>();

export function parserOf(language: QueryLanguage): LRParser {
  const parser =
    parsers.get(language) ??
    PROFILES[language].parser.configure({ strict: false, props: [styles] });
  parsers.set(language, parser);
  return parser;
}
