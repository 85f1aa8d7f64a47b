import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { diffRule } from '../dist/index.js';
import { readLines } from './folder.js';

const COMPARED = ['diff_outcome', 'merge_outcome', 'conflict', 'has_update', 'merged_version'];

function passes({ base, current, target, is_customized, expect }) {
  const options = { strategy: 'kibana', isCustomized: is_customized };
  const { fields } = diffRule({ base: base ?? undefined, current, target }, options);
  const found = Object.entries(fields)
    .filter(([name]) => name !== 'version')
    .map(([name, diff]) => [
      name,
      Object.fromEntries(Object.entries(diff).filter(([key]) => COMPARED.includes(key))),
    ]);
  return isDeepStrictEqual(Object.fromEntries(found), expect);
}

export function* checkScenarios(folder) {
  const cases = readLines(join(folder, 'scenarios.ndjson'));
  const failed = cases.filter((scenario) => !passes(scenario)).map(({ id }) => id);
  yield ['scenarios that pass under kibana', cases.length - failed.length, 250, failed];
}
