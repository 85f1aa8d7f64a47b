// The estate, pulled from a server, upgraded and pushed back through a stand-in for Kibana.
import { join } from 'node:path';
import { ADMIN_PASSWORD, run, serve } from '../test/support/serve.js';
import { isWrite, kibanaBefore } from '../test/support/stand-in.js';
import { checkKept, seconds, vendorQueries } from './estate.js';
import { estatePath, packagePath, readLines } from './folder.js';
import { none } from './goals.js';
import { differences } from './server.js';
import { upgrade } from './upgrade.js';

const ENV = { KIBANA_USERNAME: 'admin', KIBANA_PASSWORD: ADMIN_PASSWORD };
const KIBANAS = ['revision', 'updated_at', 'updated_by', 'rule_source'];

async function command(scratch, ...args) {
  const { status, stdout, stderr } = await run(args, { ...ENV, RULEGRAFT_CACHE: scratch }, scratch);
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return stdout;
}

/** Where the vendor's spelling means the same as the file's, Kibana gets the vendor's. */
function plainly(rule) {
  const { from, query, filters = [], index, new_terms_fields: terms } = rule;
  const sorted = (list) =>
    list?.some((item) => item.startsWith('-'))
      ? list
      : list?.toSorted((a, b) => a.localeCompare(b));
  return {
    ...rule,
    from: from && seconds(from),
    query: query?.trim(),
    filters,
    index: sorted(index),
    new_terms_fields: sorted(terms),
  };
}

/** Every fifth write is turned away as busy, and every seventh loses its answer. */
function troubles() {
  let count = 0;
  return async (request) => {
    if (!isWrite(request)) return undefined;
    if (++count % 5 === 0) return [429, { statusCode: 429 }];
    return count % 7 === 0 ? (await request.forward(), request.cut()) : undefined;
  };
}

export async function* checkPush(folder, scratch) {
  const packages = ['8.14.4', '8.18.2', '9.4.11'].map((version) => packagePath(folder, version));
  const more = ['--copies', '--type-changes', 'upgrade'];
  for (const format of ['ndjson', 'toml']) {
    const data = ['--data', join(scratch, `push-${format}`), '--log-level', 'error'];
    const server = await serve([
      estatePath(folder),
      ...packages.slice(1).flatMap((path) => ['--package', path]),
      ...data,
    ]);
    const kibana = await kibanaBefore(server.url, { intercept: troubles() });
    const rulegraft = (...args) => command(scratch, ...args, '--kibana', kibana.url);
    const push = async (path) => JSON.parse(await rulegraft('push', path, '--yes', '--json'));
    try {
      const [before, expected, after, rules] = ['before', 'expected', 'after', 'rules'].map(
        (name) => join(scratch, `${name}-${format}`),
      );
      const label = `estate as ${format}`;
      await rulegraft('pull', '--out', before);
      const report = upgrade(before, packages, 'structural', expected, more);
      if (format === 'toml') {
        const pull = () => rulegraft('pull', '--format', 'toml', '--out', rules);
        await pull();
        yield [
          `${label}: files that a second pull leaves alone`,
          Number(/([\d,]+) unchanged/.exec(await pull())[1].replace(',', '')),
          1437,
        ];
        yield none(
          `${label}: rules that differ from Kibana's before the upgrade`,
          (await push(rules)).rules.map(({ name, changes }) => `${name}: ${changes}`),
        );
        yield [
          `${label}: upgraded`,
          upgrade(rules, packages, 'structural', undefined, more).summary.upgraded,
          report.summary.upgraded,
        ];
      }
      const source = format === 'toml' ? rules : expected;
      const pushed = await push(source);
      yield [`${label}: pushed`, pushed.summary.pushed];
      const left = pushed.rules.filter(({ result }) => result !== 'pushed');
      const isRetypedCopy = ({ rule_id }) =>
        report.rules.some((rule) => rule.rule_id === rule_id && rule.origin && rule.fields.type);
      yield [`${label}: copies refused for their new type`, left.filter(isRetypedCopy).length];
      yield none(
        `${label}: others not pushed`,
        left.filter((rule) => !isRetypedCopy(rule)).map(({ name, reason }) => `${name}: ${reason}`),
      );
      yield [`${label}: pushed by a second run`, (await push(source)).summary.pushed, 0];
      await rulegraft('pull', '--out', after);
      const content = readLines(expected).filter(
        (rule) => !left.some(({ rule_id }) => rule_id === rule.rule_id),
      );
      const userKeys = ({ rule_id, id, enabled, actions, exceptions_list }) => ({
        rule_id,
        id,
        enabled,
        actions,
        exceptions_list,
      });
      yield none(
        `${label}: rules whose id, actions, exceptions or enabled moved`,
        differences(readLines(after).map(userKeys), readLines(before).map(userKeys), []),
      );
      yield none(
        `${label}: rules unlike those of the command line`,
        differences(readLines(after).map(plainly), content.map(plainly), KIBANAS),
      );
      yield* checkKept(label, folder, after, vendorQueries(folder));
    } finally {
      kibana.close();
      await server.stop();
    }
  }
}
