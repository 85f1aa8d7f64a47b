// Inputs just below and far above each limit of docs/files.md. A case writes its files into a folder.
import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Header } from 'tar';

const MIB = 2 ** 20;
const ROOT = 'security_detection_engine-9.1.0/';
const RULES = `${ROOT}kibana/security_rule/`;

function rule(keys) {
  const about = { name: 'Netcat', description: 'Finds it.', severity: 'low', risk_score: 21 };
  return { rule_id: 'r', version: 1, type: 'query', query: 'process.name:nc', ...about, ...keys };
}

const line = (keys) => `${JSON.stringify(rule(keys))}\n`;
const asset = (keys) => JSON.stringify({ type: 'security-rule', attributes: rule(keys) });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const custom = (id) => ({ rule_id: `c${id}`, name: `${id}`, description: 'Ours.', query: 'a:b' });
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
const withMeta = (id, json) => `${line({ rule_id: id }).slice(0, -2)},"meta":{"a":${json}}}\n`;

function filesOf(files) {
  return {
    [`${ROOT}manifest.yml`]: 'version: 9.1.0',
    [`${RULES}r_1.json`]: asset(),
    [`${RULES}r_2.json`]: asset({ version: 2 }),
    ...files,
  };
}

function zip(files) {
  const entries = Object.entries(filesOf(files)).map(([path, text]) => [path, Buffer.from(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}

function tarEntry(path, text, size = text.length) {
  const header = new Header({ path, size, type: 'File' });
  header.encode();
  return Buffer.concat([header.block, Buffer.from(text), Buffer.alloc(-text.length & 511)]);
}

/** Gzip members in a row inflate as one file. `padding` is in MiB. */
function tarGz(files, padding) {
  const entries = Object.entries(filesOf(files)).map(([path, text]) => tarEntry(path, text));
  const zeros = gzipSync(Buffer.alloc(MIB));
  return [
    gzipSync(Buffer.concat([...entries, tarEntry(`${ROOT}padding`, '', padding * MIB)])),
    ...times(padding, () => zeros),
    gzipSync(Buffer.alloc(1024)),
  ];
}

/** Both are functions that give a list of chunks. */
function given({ rules = () => [line()], source = () => [zip()], size }) {
  return (folder) => {
    for (const [name, chunks] of Object.entries({ rules, source })) {
      writeFileSync(join(folder, name), '');
      for (const chunk of chunks()) appendFileSync(join(folder, name), chunk);
    }
    if (size) truncateSync(join(folder, 'rules'), size);
  };
}

const exported = (rules, size) => given({ rules, size });
const packaged = (source) => given({ source });

function merging(key, base, current, target) {
  return given({
    rules: () => [line({ [key]: current(base()) })],
    source: () => [
      zip({
        [`${RULES}r_1.json`]: asset({ [key]: base() }),
        [`${RULES}r_2.json`]: asset({ version: 2, [key]: target(base()) }),
      }),
    ],
  });
}

function* longRules(count) {
  const note = 'x'.repeat(MIB - 300);
  for (let index = 0; index < count; index++) yield line({ ...custom(index), note });
}

function largeAssets(count) {
  const note = 'x'.repeat(16 * MIB - 300);
  const files = times(count, (index) => [
    `${RULES}${index}.json`,
    asset({ rule_id: `${index}`, note }),
  ]);
  return [zip(Object.fromEntries(files))];
}

function manyAssets(count) {
  const id = (index) => `00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
  const entries = times(count, (index) => tarEntry(`${RULES}${id(index)}_1.json`, '{}'));
  return [gzipSync(Buffer.concat(entries), { level: 1 }), ...tarGz({}, 0)];
}

/** Its index says that the entry has 1,000 bytes. */
function lyingZip() {
  const bytes = zip({ [`${RULES}bomb.json`]: Buffer.alloc(1000 * MIB) });
  bytes.writeUInt32LE(1000, bytes.lastIndexOf('PK\x01\x02') + 24);
  return [bytes];
}

const ESCAPES = { '../../escaped.json': asset(), '/escaped.json': asset() };
const ALIASES = times(30, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join('\n');
const manifest = (text) => packaged(() => [zip({ [`${ROOT}manifest.yml`]: text() })]);

/** By name: what writes the files, the exit code, and what the output must say. */
export const LIMIT_CASES = {
  'an export of 512 MiB': [exported(() => longRules(512)), 0, /512 rules read/],
  'an export of 20 GiB': [exported(() => [], 20 * 1024 * MIB), 2, /limit of 512 MiB/],
  'a gzip of 512 MiB': [
    exported(() => Array.from(longRules(512), (text) => gzipSync(text))),
    0,
    /512 rules read/,
  ],
  'a gzip of 20 GiB': [
    exported(() => Array(20 * 1024).fill(gzipSync(Buffer.alloc(MIB)))),
    2,
    /limit of 512 MiB/,
  ],
  '500,000 rules': [
    exported(() => [times(500_000, (index) => line(custom(index))).join('')]),
    0,
    /500,000 rules read/,
  ],
  '500,000 lines that are no JSON': [
    exported(() => [line(), '{"a":"b\n'.repeat(499_999)]),
    1,
    /499,999 {2}could not be read/,
  ],
  '50 million objects': [exported(() => ['{}\n'.repeat(50e6)]), 2, /500,000 objects/],
  '500 million empty lines': [exported(() => ['\n'.repeat(500e6), line()]), 0, /1 rule read/],
  '500 MiB of empty lists, 16 MiB to a rule': [
    exported(() => times(32, (index) => withMeta(`c${index}`, `[${'[],'.repeat(5.4e6)}0]`))),
    2,
    /max-old-space-size/,
  ],
  'an object of 16 MiB': [
    exported(() => [line({ note: 'x'.repeat(16 * MIB - 300) })]),
    0,
    /1 rule/,
  ],
  'a line of 500 MiB': [
    exported(() => [line(), line({ rule_id: 'c', note: 'x'.repeat(500 * MIB) })]),
    1,
    /limit of 16 MiB/,
  ],
  'nesting of 100 levels': [exported(() => [withMeta('r', nested(98))]), 0, /1 {2}upgraded/],
  'nesting of 8 million levels': [
    exported(() => [line(), withMeta('c', nested(8e6))]),
    1,
    /100 levels/,
  ],
  'a zip that inflates to 1,008 MiB': [packaged(() => largeAssets(63)), 0, /1 {2}upgraded/],
  'a zip that inflates to 2 GiB': [packaged(() => largeAssets(128)), 2, /limit of 1,024 MiB/],
  'a zip entry of 1,000 MiB that claims less': [packaged(lyingZip), 2, /stated size/],
  'a tar.gz of 1,023 MiB': [packaged(() => tarGz({}, 1023)), 0, /1 {2}upgraded/],
  'a tar.gz of 8,000 MiB': [packaged(() => tarGz({}, 8000)), 2, /limit of 1,024 MiB/],
  'a package of 500,000 files': [packaged(() => manyAssets(499_997)), 0, /1 {2}upgraded/],
  'a package of a million files': [packaged(() => manyAssets(1e6)), 2, /500,000 files/],
  'paths that leave a zip': [packaged(() => [zip(ESCAPES)]), 0, /1 {2}upgraded/],
  'paths that leave a tar.gz': [packaged(() => tarGz(ESCAPES, 0)), 0, /1 {2}upgraded/],
  'a manifest of nested aliases': [manifest(() => `a0: &a0 [x]\n${ALIASES}`), 2, /manifest/],
  'a manifest of 256 KiB, all nesting': [manifest(() => `a: ${nested(131_000)}`), 2, /manifest/],
  'a manifest nested 8 million levels': [manifest(() => `a: ${nested(8e6)}`), 2, /manifest/],
  'a note of 15 MiB that both changed': [
    merging(
      'note',
      () => times(1e6, (index) => `Step ${index}.`).join('\n'),
      (text) => `Ours.\n${text.replaceAll('7.', '7!')}`,
      (text) => `${text.replaceAll('3.', '3?')}\nTheirs.`,
    ),
    0,
    /1 {2}upgraded/,
  ],
  'a million tags that both changed': [
    merging(
      'tags',
      () => times(1e6, String),
      (tags) => ['ours', ...tags.toReversed()],
      (tags) => [...tags.slice(5e5), 'theirs'],
    ),
    0,
    /1 {2}upgraded/,
  ],
  '200,000 index patterns that both changed': [
    merging(
      'index',
      () => times(2e5, (index) => `${index % 2 ? '-' : ''}logs-${index}*`),
      (patterns) => ['ours', ...patterns.toReversed()],
      (patterns) => [...patterns.slice(1e5), 'theirs'],
    ),
    1,
    /1 {2}waiting/,
  ],
};
