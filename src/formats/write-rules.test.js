import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ndjson, readNdjson, scratch } from '../../test/support/files.js';
import { rule } from '../../test/support/rules.js';
import { MIB } from './limits.ts';
import { readRules } from './read-rules.ts';
import { writeRules } from './write-rules.ts';

const link = (list_id) => ({ id: list_id, list_id, type: 'detection', namespace_type: 'single' });
const list = (list_id) => [link(list_id), { list_id, item_id: `${list_id}-1`, entries: [] }];
const connector = (id) => ({ id, type: 'action', attributes: {} });
const linked = {
  exceptions_list: [link('used')],
  actions: [{ id: 'mail', action_type_id: '.email', params: {} }],
};
const others = [
  ...list('used'),
  ...list('unused'),
  connector('mail'),
  connector('chat'),
  { exported_count: 8 },
];

async function write(text, upgraded, options) {
  const folder = scratch();
  const file = await readRules(Buffer.from(text));
  const map = new Map(upgraded.map((flat) => [flat.rule_id, flat]));
  return { folder, ...(await writeRules(join(folder, 'out.ndjson'), file, map, options)) };
}

test('what was not upgraded is written byte for byte, in order', async () => {
  const rest = `${JSON.stringify(rule({ rule_id: 'b', note: null })).replaceAll(':', ': ')}\n{broken\n${ndjson([rule(), ...others])}`;
  const { paths, warnings } = await write(ndjson([rule()]) + rest, [rule({ version: 2 })]);
  expect(readFileSync(paths[0], 'utf8')).toBe(ndjson([rule({ version: 2 })]) + rest);
  expect(warnings).toEqual([]);
});

test('onlyChanged keeps the lists and connectors that the upgraded rules need', async () => {
  const upgraded = rule({ ...linked, version: 2 });
  const unchanged = rule({ rule_id: 'b', exceptions_list: [link('unused')] });
  const { paths } = await write(ndjson([rule(linked), unchanged, ...others]), [upgraded], {
    onlyChanged: true,
  });
  expect(readNdjson(paths[0])).toEqual([upgraded, ...list('used'), connector('mail')]);
});

const large = ['a', 'b', 'c'].map((rule_id) =>
  rule({ ...linked, rule_id, note: 'é'.repeat(2 * MIB) }),
);

test('a file over the import limit gets a warning', async () => {
  expect((await write(ndjson(large), [])).warnings).toEqual([
    expect.stringMatching(/12.0 MiB.*--split/),
  ]);
});

test('split writes parts that fit, each with what its rules need', async () => {
  const { folder, paths, warnings } = await write(ndjson([...large, ...others]), [], {
    split: true,
  });
  expect([readdirSync(folder), warnings]).toEqual([['out-1-of-2.ndjson', 'out-2-of-2.ndjson'], []]);
  const names = paths.map((path) =>
    readNdjson(path).map((object) => object.rule_id ?? object.item_id ?? object.id),
  );
  expect(names).toEqual([
    ['a', 'b', 'used', 'used-1', 'mail'],
    ['c', 'used', 'used-1', 'unused', 'unused-1', 'mail', 'chat'],
  ]);
  for (const path of paths) expect(statSync(path).size).toBeLessThan(10 * MIB);
});

test('split heeds the limit on rules, and leaves a small file alone', async () => {
  const many = Array.from({ length: 10_000 }, (_, i) => rule({ rule_id: `r${i}` }));
  const { paths } = await write(ndjson(many), [], { split: true });
  expect(paths.map((path) => readNdjson(path).length)).toEqual([9999, 1]);
  expect(readdirSync((await write(ndjson([rule()]), [], { split: true })).folder)).toEqual([
    'out.ndjson',
  ]);
});

test('upgraded rules that are too many to hold are written and measured alike', async () => {
  const rules = ['a', 'b', 'c'].map((rule_id) => rule({ rule_id }));
  const upgraded = rules.map((flat) => ({ ...flat, note: 'é'.repeat(3.5 * MIB) }));
  const { paths, warnings } = await write(ndjson(rules), upgraded);
  expect(readFileSync(paths[0]).equals(Buffer.from(ndjson(upgraded)))).toBe(true);
  expect(warnings).toEqual([expect.stringContaining('has 21.0 MiB and 3 rules')]);
});
