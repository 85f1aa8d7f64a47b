import { rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ndjson, packageFiles, problemOf, scratch, tar, zip } from '../../test/support/files.js';
import { asset, installed, rule, stored, stub } from '../../test/support/rules.js';
import { openPackage } from './open-package.ts';

const ROOT = 'security_detection_engine-9.1.4/';
const RULES = `${ROOT}kibana/security_rule/`;
const rules = [rule(), rule({ version: 107 }), rule({ rule_id: 'gone' }), stub('gone', 2)];
const files = { ...packageFiles('9.1.4', rules), [`${ROOT}docs/README.md`]: 'Docs' };

function renamed(rename) {
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [rename(path), text]));
}

/** Little-endian numbers, each given as [bytes, value]. */
function pack(...numbers) {
  return Buffer.concat(
    numbers.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** A zip whose sizes and offsets all stand in ZIP64 records. `claimedSize` lies about each entry. */
function zip64(entries, claimedSize) {
  const [locals, centrals] = [[], []];
  let offset = 0;
  for (const [name, data] of Object.entries(entries).map((entry) =>
    entry.map((text) => Buffer.from(text)),
  )) {
    const shared = pack([2, 45], [8, 0], [4, crc32(data)], [8, 2n ** 64n - 1n], [2, name.length]);
    const extra = pack(
      [2, 1],
      [2, 24],
      [8, claimedSize ?? data.length],
      [8, data.length],
      [8, offset],
    );
    locals.push(Buffer.concat([pack([4, 0x04034b50]), shared, pack([2, 0]), name, data]));
    centrals.push(
      pack([4, 0x02014b50], [2, 45]),
      shared,
      pack([2, 28], [2, 0], [8, 0], [4, 0xffffffff]),
      name,
      extra,
    );
    offset += locals.at(-1).length;
  }
  const index = Buffer.concat(centrals);
  const count = [8, locals.length];
  return Buffer.concat([
    ...locals,
    index,
    pack([4, 0x06064b50], [8, 44], [4, 0], [8, 0], count, count, [8, index.length], [8, offset]),
    pack([4, 0x07064b50], [4, 0], [8, offset + index.length], [4, 1]),
    pack([4, 0x06054b50], [4, 0], [4, 0xffffffff], [8, 2n ** 64n - 1n], [2, 0]),
  ]);
}

test.each([
  ['a zip', () => zip(files)],
  ['a stored zip', () => zip(files, { level: 0 })],
  ['ZIP64', () => zip64(files)],
  ['a zip with backslashes', () => zip(renamed((path) => path.replaceAll('/', '\\')))],
  ['a zip with no top folder', () => zip(renamed((path) => path.replace(ROOT, '')))],
  [
    'a zip from macOS',
    () => zip({ ...files, [`__MACOSX/${RULES}._r1_1.json`]: '\0', [`${RULES}.DS_Store`]: '\0' }),
  ],
  [
    'a zip whose folder names the version',
    () => zip(renamed((path) => path.replace('manifest', 'other'))),
  ],
  [
    'files that are named otherwise',
    () => zip(renamed((path) => path.replace('r1_107', 'r9_0').replace('r1_1.', 'r1.'))),
  ],
  ['a tar.gz', () => gzipSync(tar(files))],
  [
    'a tar.gz with long paths',
    () => gzipSync(tar(renamed((path) => `${'d'.repeat(160)}/${path}`))),
  ],
  ['a folder', () => join(scratch(files), ROOT)],
  ['the folder of its rules', () => join(scratch(files), RULES)],
  ['the folder above', () => scratch(files)],
  [
    'a checkout of integrations',
    () => scratch(renamed((path) => path.replace(ROOT, 'packages/security_detection_engine/'))),
  ],
])('opens %s', async (_what, source) => {
  const opened = await openPackage(source());
  expect(opened).toMatchObject({ version: '9.1.4', warnings: [] });
  expect(opened.latest('r1').rule).toEqual(stored({ version: 107 }));
  expect(opened.find('r1', 1).rule).toEqual(stored());
  expect(opened.latest('gone').kind).toBe('stub');
  expect(opened.latest('other')).toBeUndefined();
});

test("reads the manifest's own version, not a condition's", async () => {
  const manifest =
    '\uFEFFconditions:\r\n  kibana:\r\n    version: ^9.0.0\r\n"version": \'9.2.0-beta.1\' # new\r\n';
  expect((await openPackage(zip({ ...files, [`${ROOT}manifest.yml`]: manifest }))).version).toBe(
    '9.2.0-beta.1',
  );
});

test('skips a file of another shape, with a warning', async () => {
  const opened = await openPackage(
    zip({ ...files, [`${RULES}r1_200.json`]: '[1]', [`${RULES}cut.json`]: '{"a' }),
  );
  expect(opened.latest('r1').rule.version).toBe(107);
  expect(opened.warnings).toEqual([
    expect.stringMatching(/r1_200.json. It is not a security-rule/),
    expect.stringMatching(/cut.json/),
  ]);
});

test('opens a saved-object export of assets, which has no version', async () => {
  const opened = await openPackage(
    Buffer.from(ndjson([...rules.map(asset), { exportedCount: 4 }])),
  );
  expect([opened.version, opened.latest('r1').rule.version]).toEqual([undefined, 107]);
});

describe('a large package', () => {
  const id = (number) => `00000000-0000-4000-8000-${String(number).padStart(12, '0')}`;
  const many = Array.from({ length: 300 }, (_, i) =>
    [1, 2].map((version) => rule({ rule_id: id(i), version })),
  );
  const large = packageFiles('9.1.4', many.flat());

  test('reads only the files that are asked for', async () => {
    const opened = await openPackage(zip({ ...large, [`${RULES}${id(7)}_2.json`]: 'broken' }));
    expect(opened.latest(id(6)).rule.version).toBe(2);
    expect(opened.warnings).toEqual([]);
    expect(opened.latest(id(7)).rule.version).toBe(1);
    expect(opened.warnings).toHaveLength(1);
  });

  test('believes no name once one is wrong', async () => {
    const holding = (number, version) =>
      JSON.stringify(asset(rule({ rule_id: id(number), version })));
    const opened = await openPackage(
      zip({
        ...large,
        [`${RULES}${id(1)}_2.json`]: holding(2, 9),
        [`${RULES}${id(3)}_1.json`]: holding(1, 5),
      }),
    );
    expect([1, 2].map((number) => opened.latest(id(number)).rule.version)).toEqual([5, 9]);
    expect(opened.find(id(3), 1)).toBeUndefined();
  });
});

describe('a zip that is too large to hold in memory', () => {
  const padded = (entries) =>
    zip({ [`${ROOT}docs/padding`]: Buffer.alloc(33 * 2 ** 20), ...entries }, { level: 0 });
  const onDisk = (bytes) => join(scratch({ 'large.zip': bytes }), 'large.zip');

  test('is read from disk on demand, and a later change shows', async () => {
    const bytes = padded(files);
    const path = onDisk(bytes);
    const opened = await openPackage(path);
    expect(opened.latest('r1').rule).toEqual(stored({ version: 107 }));
    truncateSync(path, 1000);
    expect(() => opened.latest('r1')).toThrow(/large.zip: The zip is cut short or corrupt/);
    rmSync(path);
    expect(() => opened.latest('r1')).toThrow(/large.zip: Cannot read it/);

    const renamedEntry = await problemOf(openPackage(onDisk(flipped(bytes, 'r1_107'))));
    expect(renamedEntry.reason).toMatch(/does not match/);
  });
});

function flipped(bytes, text) {
  const copy = Buffer.from(bytes);
  copy[bytes.lastIndexOf(text)] ^= 1;
  return copy;
}

const manyFiles = packageFiles(
  '9.1.4',
  Array.from({ length: 70 }, (_, i) => rule({ version: i + 1 })),
);

test.each([
  ['a cut zip', () => zip(files).subarray(0, -30), 'corrupt', /index at its end is missing/],
  [
    'a changed byte',
    () => flipped(zip(files, { level: 0 }), 'Netcat'),
    'corrupt',
    /fails its checksum/,
  ],
  ['a changed name', () => flipped(zip(files), 'r1_107'), 'corrupt', /does not match/],
  ['a cut tar.gz', () => gzipSync(tar(files)).subarray(0, 300), 'corrupt', /cut short/],
  ['a tar that is cut between files', () => tar(files).subarray(0, 2048), 'corrupt', /cut short/],
  ['a huge entry', () => zip64(files, 2 ** 33), 'too-large', /limit of 16 MiB/],
  ['a bomb', () => zip64(manyFiles, 2 ** 24), 'too-large', /limit of 1,024 MiB/],
  ['an export', () => Buffer.from(ndjson([installed()])), 'wrong-kind', /swapped/],
  ['another zip', () => zip({ 'a.txt': 'a' }), 'wrong-kind', /no rules in kibana/],
  ['another folder', () => scratch({ 'a.txt': 'a' }), 'wrong-kind', /no rules in kibana/],
  ['a web page', () => Buffer.from('<html>Not found</html>'), 'wrong-kind', /not a package/],
  ['an empty file', () => Buffer.alloc(0), 'wrong-kind', /is empty/],
  [
    'two packages in one',
    () => scratch({ ...files, ...packageFiles('9.2.0', rules) }),
    'wrong-kind',
    /several packages/,
  ],
  [
    'a huge manifest',
    () => zip({ ...files, [`${ROOT}manifest.yml`]: `a: ${'['.repeat(2 ** 18)}` }),
    'too-large',
    /manifest.yml is larger than the limit of 256 KiB/,
  ],
  [
    'no version',
    () => zip({ ...files, [`${ROOT}manifest.yml`]: 'name: x' }),
    'invalid',
    /states no version/,
  ],
])('refuses %s', async (_what, source, code, words) => {
  const problem = await problemOf(openPackage(source()));
  expect(problem.code).toBe(code);
  expect(`${problem.reason} ${problem.remedy}`).toMatch(words);
});
