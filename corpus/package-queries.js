// Every query that the vendor ships must parse.
import * as rulegraft from '../dist/index.js';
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
  const label = 'distinct queries of the four packages that pass checkQuery';
  const { checkQuery } = { ...rulegraft };
  if (!checkQuery) {
    yield [label, 0, queries.length, ['The library exports no checkQuery.']];
    return;
  }
  const failed = queries.flatMap(({ id, language, text }) => {
    const [problem] = checkQuery(language, text);
    return problem ? [`${id}: ${JSON.stringify(problem)}`] : [];
  });
  yield [label, queries.length - failed.length, queries.length, failed];
}
