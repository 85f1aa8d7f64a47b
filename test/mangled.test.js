// Whatever the bytes, a reader gives rules or an InputError, and never another error or wrong rules.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, openPackage, readRules, reviewRules } from '../src/index.ts';
import { mangled, seeded } from './support/arbitraries.js';
import { ndjson, packageFiles, tar, zip } from './support/files.js';
import { attack, installed, packageOf, rule, stored } from './support/rules.js';

const versions = [rule(), rule({ version: 2, name: 'Nétcat', threat: [attack('TA1', ['T1'])] })];
const files = packageFiles('1.0.0', versions);
const rules = ['r1', 'r2', 'r3'].map((rule_id) =>
  installed({ ...versions[1], rule_id, version: 1 }),
);

/** Undefined when the bytes are refused. */
async function attempt(read) {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

test.each([
  ['a zip', () => zip(files)],
  ['a stored zip', () => zip(files, { level: 0 })],
  ['a tar.gz', () => gzipSync(tar(files))],
])('%s is refused, or gives just its rules', async (_what, archive) => {
  let refusals = 0;
  await fc.assert(
    fc.asyncProperty(mangled(archive()), async (bytes) => {
      const found = await attempt(async () => {
        const opened = await openPackage(bytes);
        return [opened.version, opened.find('r1', 1)?.rule, opened.latest('r1')?.rule];
      });
      if (!found) refusals++;
      expect([undefined, ['1.0.0', ...versions.map(stored)]]).toContainEqual(found);
    }),
    seeded(500),
  );
  expect(refusals).toBeGreaterThan(150);
});

test.each([
  ['NDJSON', Buffer.from(ndjson(rules))],
  ['joined objects', Buffer.from(ndjson(rules).replaceAll('\n', ''))],
  ['a pretty list', Buffer.from(JSON.stringify(rules, undefined, 2))],
  ['a response', Buffer.from(JSON.stringify({ total: 3, data: rules }))],
  [
    'a review',
    Buffer.from(
      JSON.stringify({
        rules: [
          {
            current_rule: rules[0],
            target_rule: versions[1],
            has_base_version: true,
            diff: { fields: { name: { base_version: 'A' } } },
          },
        ],
      }),
    ),
  ],
  ['UTF-16', Buffer.from(`\uFEFF${ndjson(rules)}`, 'utf16le')],
  ['gzip', gzipSync(ndjson(rules))],
])('%s is refused, or can be reviewed', async (_what, original) => {
  const packages = [packageOf('1.0.0', versions)];
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(mangled(original), async (bytes) => {
      const report = await attempt(async () => reviewRules(await readRules(bytes), packages));
      outcomes.add(report ? 'read' : 'refused');
    }),
    seeded(1500),
  );
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});

test('damage within one line of NDJSON leaves the other lines whole, and loses no text', async () => {
  const [first, middle, last] = rules.map((flat) => JSON.stringify({ ...flat, name: 'Netcat' }));
  const content = (text) => text.replace(/[\s,[\]]/g, '');
  const damaged = mangled(Buffer.from(middle)).map((bytes) =>
    bytes.toString('latin1').replace(/[^ -~]/g, '\n'),
  );
  await fc.assert(
    fc.asyncProperty(damaged, async (line) => {
      const text = `${first}\n${line}\n${last}\n`;
      const file = await readRules(Buffer.from(text));
      expect(file.rules.map((entry) => entry.rule.rule_id)).toEqual(
        expect.arrayContaining(['r1', 'r3']),
      );
      expect(content(file.objects.map(({ bytes }) => bytes.toString()).join(''))).toBe(
        content(text),
      );
    }),
    seeded(1000),
  );
});
