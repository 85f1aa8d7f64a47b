// Every query that the vendor ships must parse, unless it can be shown to be invalid.
import { checkQuery } from '../dist/index.js';
import { RELEASES } from './folder.js';
import { readPackage } from './packages.js';

function queriesOf({ rule_id, version, language = 'kuery', query, threat_language, threat_query }) {
  const id = `${rule_id}_${version}`;
  return [
    { id, language, text: query },
    { id: `${id} threat_query`, language: threat_language ?? 'kuery', text: threat_query },
  ].filter(({ text }) => text !== undefined);
}

export function* checkPackageQueries(folder) {
  const all = RELEASES.flatMap((version) => readPackage(folder, version).flatMap(queriesOf));
  const queries = [...new Map(all.map((one) => [`${one.language} ${one.text}`, one])).values()];
  const refused = queries.flatMap((query) =>
    checkQuery(query.language, query.text).map(({ from }) => ({ ...query, from })),
  );
  const invalid = refused.filter(isInvalid).map(({ id }) => id);
  const others = refused.filter((query) => !isInvalid(query)).map(({ id }) => id);
  yield ['distinct queries of the four packages', queries.length];
  yield ['of these, refused and shown to be invalid', invalid.length, undefined, invalid];
  yield ['of these, refused for another reason', others.length, 0, others];
}

/** An EQL list may not end in a comma, and a slash in Lucene opens a regex that must be closed. */
function isInvalid({ language, text, from }) {
  if (language === 'eql') return text[from] === ')' && text.slice(0, from).trimEnd().endsWith(',');
  return language === 'lucene' && text[from] === '/' && !text.includes('/', from + 1);
}
