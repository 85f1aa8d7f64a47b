// The estate over HTTP, on both databases, against the command line.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { OWN, PREBUILT } from '../test/support/serve.js';
import { checkKept, vendorQueries } from './estate.js';
import { estatePath, packagePath, readLines } from './folder.js';
import { none } from './goals.js';
import { eachDatabase, load, succeeded } from './stores.js';
import { upgrade } from './upgrade.js';

const STAMPS = ['revision', 'updated_at', 'updated_by'];
const IDENTITY = [...STAMPS, 'id', 'created_at', 'created_by'];

/** Names each object of `expected` that `found` lacks or has otherwise, apart from some keys. */
export function differences(found, expected, ignored) {
  const nameOf = (object) => object.rule_id ?? object.item_id ?? object.list_id ?? object.id;
  const byName = new Map(found.map((object) => [nameOf(object), object]));
  return expected.filter(nameOf).flatMap((object) => {
    const other = byName.get(nameOf(object)) ?? {};
    const keys = Object.keys({ ...object, ...other }).filter(
      (key) => !ignored.includes(key) && !isDeepStrictEqual(object[key], other[key]),
    );
    return keys.length > 0 ? `${nameOf(object)}: ${keys.join()}` : [];
  });
}

function upgradeAll(api) {
  const request = { mode: 'ALL_RULES', on_conflict: 'UPGRADE_LOSSLESS' };
  return succeeded(api.post(`${PREBUILT}/upgrade/_perform`, request));
}

export async function* checkServer(folder, scratch) {
  const out = join(scratch, 'server.ndjson');
  const queries = vendorQueries(folder);
  function byCommand(versions) {
    const packages = versions.map((version) => packagePath(folder, version));
    const { summary } = upgrade(estatePath(folder), packages, 'structural', out);
    return { upgraded: summary.upgraded, objects: readLines(out) };
  }
  const [withBases, without] = [byCommand(['8.18.2', '9.4.11']), byCommand(['9.4.11'])];

  for await (const { kind, start } of eachDatabase(scratch)) {
    for (const [steps, expected] of [
      [['8.18.2', 'estate', '9.4.11'], withBases],
      [['9.4.11', 'estate'], without],
    ]) {
      const label = `server, ${kind}, ${steps.join(', then ')}`;
      const { api, stop } = await start();
      await load(api, folder, steps);
      const before = await api.export();
      const { summary, operation_id } = await upgradeAll(api);
      const after = await api.export();
      yield [`${label}: upgraded`, summary.succeeded, expected.upgraded];
      // A file's mark stays as it was written, and the server computes its own.
      const ignored = [...IDENTITY, 'rule_source', 'immutable'];
      yield none(
        `${label}: differ from the command line's`,
        differences(after, expected.objects, ignored),
      );
      writeFileSync(out, after.map((object) => `${JSON.stringify(object)}\n`).join(''));
      yield* checkKept(label, folder, out, queries);

      const fresh = await start();
      await load(fresh.api, folder, [...steps.filter((step) => step !== 'estate'), after]);
      yield none(
        `${label}: differ in a new store`,
        differences(await fresh.api.export(), after, IDENTITY),
      );
      await fresh.stop();

      const undone = await succeeded(api.post(`${OWN}/operations/${operation_id}/_undo`));
      yield [`${label}: undone`, undone.summary.succeeded, summary.succeeded];
      yield none(
        `${label}: differ after the undo`,
        differences(await api.export(), before, STAMPS),
      );
      await stop();
    }
  }
}
