// The estate and its packages once, and ten times over under other rule_ids.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { CLI, estatePath, readLines } from '../corpus/folder.js';
import { readPackage } from '../corpus/packages.js';
import { succeeded } from '../corpus/stores.js';
import { PREBUILT, RULES, serve } from '../test/support/serve.js';
import { measure, peakOf, PRELOAD } from './processes.js';
import { medianOf, timed, UPGRADE_ALL } from './requests.js';
import { ms, ratioRow } from './timing.js';

function* multiplied(rules, times) {
  for (let copy = 0; copy < times; copy++) {
    // The first digits of a UUID, so that the id keeps its form.
    for (const rule of rules) yield { ...rule, rule_id: `0${copy}${rule.rule_id.slice(2)}` };
  }
}

function writeEstate(folder, scratch, times) {
  const place = mkdtempSync(join(scratch, 'estate-'));
  const packages = ['8.18.2', '9.4.11'].flatMap((version) => {
    const root = `security_detection_engine-${version}`;
    const files = { [`${root}/manifest.yml`]: Buffer.from(`version: ${version}\n`) };
    for (const attributes of multiplied(readPackage(folder, version), times)) {
      const id = `${attributes.rule_id}_${attributes.version}`;
      files[`${root}/kibana/security_rule/${id}.json`] = Buffer.from(
        JSON.stringify({ id, type: 'security-rule', attributes }),
      );
    }
    writeFileSync(join(place, `${root}.zip`), zipSync(files, { level: 1 }));
    return ['--package', join(place, `${root}.zip`)];
  });
  const estate = readLines(estatePath(folder)).filter(({ rule_id }) => rule_id);
  const rules = join(place, 'rules.ndjson');
  writeFileSync(
    rules,
    Array.from(multiplied(estate, times), (rule) => `${JSON.stringify(rule)}\n`).join(''),
  );
  return { place, packages, rules };
}

const FILTER = encodeURIComponent('alert.attributes.tags:"OS: Windows"');

/** The packages are loaded by an earlier process, as they are on a server that has been in use. */
async function byServer({ place, packages, rules }) {
  const data = ['--data', join(place, 'data')];
  const first = await serve([...data, ...packages]);
  await succeeded(first.api.import(readFileSync(rules)));
  await first.stop();

  const server = await serve(data, { nodeArgs: PRELOAD });
  const peak = peakOf(server);
  const review = (page) =>
    timed(`${server.url}${PREBUILT}/upgrade/_review`, { page, filter: { tags: ['OS: Windows'] } });
  const find = (page) =>
    timed(
      `${server.url}${RULES}/_find?page=${page}&sort_field=name&sort_order=asc&filter=${FILTER}`,
    );
  await review(1);
  await medianOf(50, () => find(1));
  const pages = {
    review: await medianOf(15, (i) => review(i + 2)),
    _find: await medianOf(15, (i) => find(i + 2)),
  };
  const seconds = (await timed(`${server.url}${PREBUILT}/upgrade/_perform`, UPGRADE_ALL)) / 1000;
  await server.stop();
  return { seconds, megabytes: await peak, ...pages };
}

export async function* benchTenfold(folder, scratch) {
  const sizes = [1, 10].map((times) => writeEstate(folder, scratch, times));
  const byCommand = ({ place, packages, rules }) =>
    measure([CLI, 'upgrade', rules, ...packages, '--out', join(place, 'out.ndjson')], 1);
  for (const [door, run] of Object.entries({ 'command line': byCommand, server: byServer })) {
    const [one, ten] = [await run(sizes[0]), await run(sizes[1])];
    yield ratioRow(
      `tenfold, ${door}: ${ten.seconds.toFixed(1)} s against ${one.seconds.toFixed(1)} s`,
      ten.seconds / one.seconds,
      11,
    );
    yield ratioRow(
      `tenfold, ${door}: ${ten.megabytes.toFixed(0)} MB against ${one.megabytes.toFixed(0)} MB`,
      ten.megabytes / one.megabytes,
      4,
    );
    for (const page of ['review', '_find'].filter((name) => name in one)) {
      yield ratioRow(
        `tenfold, a filtered ${page} page: ${ms(ten[page])} against ${ms(one[page])}`,
        ten[page] / one[page],
        2,
      );
    }
  }
}
