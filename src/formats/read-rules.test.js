import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ndjson, packageFiles, problemOf, scratch, tar, zip } from '../../test/support/files.js';
import { asset, installed, rule } from '../../test/support/rules.js';
import { reviewRules, upgradeRules } from '../upgrade/upgrade-rules.ts';
import { LIMITS } from './limits.ts';
import { readRules } from './read-rules.ts';

const rules = [
  installed({ rule_id: 'a', name: 'Café “one” 🦊', note: 'Ends in }{', data: [1] }),
  installed({ rule_id: 'b', query: 'a:"[\\"x" \u2028 and\r\nb:\\' }),
  installed({ rule_id: 'c' }),
];
const clean = ndjson(rules);
const lines = clean.trimEnd().split('\n');
const pretty = (value) => JSON.stringify(value, undefined, 2);
const read = (content, options) => readRules(Buffer.from(content), options);
const idsOf = (file) => file.rules.map((entry) => entry.rule.rule_id);
const textsOf = (file) => file.objects.map(({ bytes }) => bytes.toString());

function utf32(text) {
  return Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);
}

test.each([
  ['no final line end', clean.trimEnd()],
  ['a BOM', `\uFEFF${clean}`],
  ['joined files with a BOM each', lines.map((line) => `\uFEFF${line}\n`).join('')],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['blank lines and indents', `\n  ${clean.replaceAll('\n', ' \n\n\t')}`],
  ['commas between lines', lines.join(',\n')],
  ['objects joined as }{', lines.join('')],
  ['pretty objects', rules.map(pretty).join('\n')],
  ['pretty objects with CRLF, joined', rules.map(pretty).join('').replaceAll('\n', '\r\n')],
  ['a list', JSON.stringify(rules)],
  ['a pretty list', pretty(rules)],
  ['a list with a rule a line', `[\n${lines.join(',\n')}\n]`],
  ['a _find response', JSON.stringify({ page: 1, total: 3, data: rules })],
  [
    'pretty pages',
    pretty({ data: rules.slice(0, 2), total: 3 }) + pretty({ data: [rules[2]], total: 3 }),
  ],
  ['a list of pages', JSON.stringify(rules.map((flat) => ({ total: 3, data: [flat] })))],
  ['UTF-16LE', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${clean}`, 'utf16le').swap16()],
  ['UTF-16 with no BOM', Buffer.from(clean, 'utf16le')],
  ['UTF-32', utf32(`\uFEFF${clean}`)],
  ['gzip', gzipSync(clean)],
  ['gzipped UTF-16', gzipSync(Buffer.from(`\uFEFF${clean}`, 'utf16le'))],
])('%s gives the same as a clean file', async (_what, content) => {
  const file = await read(content);
  expect(file).toMatchObject({ errors: [], warnings: [] });
  expect(file.rules.map((entry) => entry.rule)).toEqual(rules);
  expect(textsOf(file)).toEqual(lines);
});

test('reads a path and a stream', async () => {
  expect(idsOf(await readRules(join(scratch({ 'a.ndjson': clean }), 'a.ndjson')))).toEqual([
    'a',
    'b',
    'c',
  ]);
  expect(idsOf(await readRules(Readable.from(lines.map((line) => Buffer.from(line)))))).toEqual([
    'a',
    'b',
    'c',
  ]);
});

test('putting an object on one line keeps every digit and escape', async () => {
  const file = await read(
    pretty(rule()).replace('{', '{ "big": 12345678901234567890, "e": "\\u00e9",'),
  );
  expect(textsOf(file)[0]).toMatch(/^\{"big":12345678901234567890,"e":"\\u00e9",/);
});

test('exceptions, connectors and the summary are no rules, even with stray keys', async () => {
  const others = [
    { list_id: 'l', name: 'List', type: 'detection', version: 1, immutable: false },
    { list_id: 'l', item_id: 'i', name: 'Item', type: 'simple', entries: [] },
    { id: 'c', type: 'action', attributes: { name: 'Mail' }, required_fields: [] },
    { exported_count: 99, author: ['Script'] },
  ];
  const file = await read(ndjson([...others, rule({ attributes: {} })]));
  expect(file.objects.map(({ kind }) => kind)).toEqual([
    'list',
    'item',
    'connector',
    'summary',
    'rule',
  ]);
  expect(file.errors).toEqual([]);
});

describe('a legacy code page', () => {
  const text = Buffer.from(
    `${lines[2]}\n${JSON.stringify(rule({ name: 'Caf\xe9 \x80' }))}`,
    'latin1',
  );

  test('is refused with its line', async () => {
    expect(await problemOf(read(text))).toMatchObject({
      code: 'encoding',
      line: 2,
      remedy: expect.stringContaining('--encoding'),
    });
  });

  test('is not believed of a file that is UTF-8', async () => {
    expect((await problemOf(read(clean, { encoding: 'windows-1252' }))).reason).toMatch(
      /would garble/,
    );
  });

  test('is read once it is named', async () => {
    expect((await read(text, { encoding: 'windows-1252' })).rules[1].rule.name).toBe('Café €');
    expect((await problemOf(read(text, { encoding: 'ansi' }))).reason).toMatch(
      /"ansi" is not an encoding/,
    );
  });
});

describe('a bad object fails alone, and is kept', () => {
  const deep = JSON.stringify(rule()).replace(
    '{',
    `{"meta":${'['.repeat(50_000)}${']'.repeat(50_000)},`,
  );

  test.each([
    ['cut within a string', lines[1].slice(0, 40), /cut short/],
    ['cut after a bracket', '{"rule_id":"b","tags":[', /cut short/],
    ['a missing comma', lines[1].replace(',', ' '), /at line 2, column 16/],
    ['a brace too many', lines[1].replace(',', '},'), /not valid JSON/],
    ['text', 'Exported on Monday', /not valid JSON/],
    ['a number', '42', /not a JSON object/],
    ['a list of numbers', '[1, 2]', /not a JSON object/],
    ['another object', '{"colour":"blue"}', /no rule, exception list/],
    [
      'an ill-typed field',
      JSON.stringify(rule({ tags: 'x' })),
      /`Netcat` is not valid: tags must be a list/,
    ],
    ['a repeated rule_id', lines[0], /`a` is already used on line 1/],
    ['a dump of an alert', '{"type":"alert","attributes":{"params":{}}}', /Export the rules from/],
    ['deep nesting', deep, /more than 100 levels/],
    [
      'a huge object',
      JSON.stringify(rule({ note: 'x'.repeat(LIMITS.objectBytes) })),
      /limit of 16 MiB/,
    ],
  ])('%s', async (_what, bad, message) => {
    const file = await read(`${lines[0]}\n${bad}\n${lines[2]}\n`);
    expect(file.errors).toEqual([{ line: 2, message: expect.stringMatching(message) }]);
    expect(idsOf(file)).toEqual(['a', 'c']);
    expect(textsOf(file).join('\n') === [lines[0], bad, lines[2]].join('\n')).toBe(true);
  });

  const breakB = (text) => text.replace(/("rule_id": ?"b)"/, '$1');
  const misspellB = (text) => text.replace(/("rule_id": ?)"b"/, '$1b');

  test.each([
    ['among joined objects', lines.with(1, misspellB(lines[1])).join('')],
    [
      'with an open string, among joined objects',
      lines.with(1, breakB(JSON.stringify(rule({ rule_id: 'b' })))).join(''),
    ],
    ['among pretty objects', breakB(rules.map(pretty).join('\n'))],
    ['in a pretty list', breakB(pretty(rules))],
    ['in a list', misspellB(JSON.stringify(rules))],
    ['as null in a list', JSON.stringify(rules.with(1, null))],
    ['in a response', misspellB(pretty({ data: rules }))],
  ])('%s', async (_what, content) => {
    const file = await read(content);
    expect(idsOf(file)).toEqual(['a', 'c']);
    expect(file.errors).toHaveLength(1);
  });

  const LAYOUTS = {
    joined: (texts) => texts.join(''),
    list: (texts) => `[${texts.join(',')}]`,
    response: (texts) => `{"page":1,"data":[${texts.join(',')}],"total":3}`,
  };
  const DAMAGE = {
    'a stray quote': (text) => text.replace('Netcat', 'Net"cat'),
    'a missing brace': (text) => text.slice(0, -1),
    'a cut after a colon': (text) => text.slice(0, text.indexOf(':') + 1),
    'a cut': (text) => text.slice(0, text.indexOf('netcat')),
  };
  const combinations = Object.keys(LAYOUTS).flatMap((layout) =>
    Object.keys(DAMAGE).flatMap((damage) => [0, 2].map((indent) => [damage, layout, indent])),
  );

  test.each(combinations)('with %s, as %s, indented by %i', async (damage, layout, indent) => {
    const texts = rules.map((flat) => JSON.stringify(flat, undefined, indent));
    const file = await read(LAYOUTS[layout](texts.with(1, DAMAGE[damage](texts[1]))));
    expect(idsOf(file)).toEqual(['a', 'c']);
    expect(file.errors).toHaveLength(1);
  });

  test('wherever it is cut, among joined objects', async () => {
    const middle = JSON.stringify(rule({ rule_id: 'b', query: 'a:"x"' }));
    const last = JSON.stringify(rule({ rule_id: 'c', query: 'a:"x' }));
    for (let end = 1; end < middle.length; end++) {
      expect(idsOf(await read(lines[0] + middle.slice(0, end) + last))).toEqual(['a', 'c']);
    }
  });

  test('its column counts from the start of the line', async () => {
    const { errors } = await read(`${lines[2]}{"a" 1}`);
    expect(errors[0].message).toContain(`column ${lines[2].length + 6}`);
  });

  test('a list that never closes is reported', async () => {
    const file = await read(`[\n${lines.join(',\n')}`);
    expect(idsOf(file)).toEqual(['a', 'b', 'c']);
    expect(file.errors[0].message).toMatch(/never closes/);
  });

  test('a file that is cut within a character is no case of a legacy code page', async () => {
    const file = await read(Buffer.from(`${lines[2]}\n{"name":"é`).subarray(0, -1));
    expect(file.errors).toEqual([{ line: 2, message: expect.stringContaining('cut short') }]);
  });
});

test.each([
  ['a page is missing', JSON.stringify({ total: 40, data: rules }), /3 rules of the 40/],
  ['a rule has no rule_id', JSON.stringify(rule({ rule_id: undefined })), /rule_id is missing/],
  [
    'a rule breaks a limit',
    JSON.stringify(rule({ risk_score: 101 })),
    /risk_score must be at most 100/,
  ],
])('warns when %s', async (_what, content, warning) => {
  expect(await read(content)).toMatchObject({
    errors: [],
    warnings: [expect.stringMatching(warning)],
  });
});

test('assets are read as untuned rules, without their wrapping', async () => {
  const file = await read(ndjson([asset(rule()), { exportedCount: 1 }]));
  expect(file.rules[0].rule.immutable).toBe(true);
  expect(textsOf(file)).toEqual([JSON.stringify(rule())]);
});

describe('a review response brings its own', () => {
  const entry = {
    current_rule: installed({ tags: ['old', 'mine'], filters: [{ exists: { field: 'a' } }] }, true),
    target_rule: installed({ version: 2, tags: ['new'] }),
    diff: { fields: { version: { has_base_version: true }, tags: { base_version: ['old'] } } },
  };

  test('target and base, and an edit that its diff overlooks is kept', async () => {
    const { upgraded } = upgradeRules(await read(pretty({ total: 1, rules: [entry] })), []);
    expect(upgraded.get('r1')).toMatchObject({
      version: 2,
      tags: ['mine', 'new'],
      filters: entry.current_rule.filters,
    });
  });

  test('target, and no guess at a base that Kibana lacks', async () => {
    const file = await read(pretty({ rules: [{ ...entry, has_base_version: false }] }));
    expect(reviewRules(file, []).rules[0]).toMatchObject({
      has_base_version: false,
      result: 'skipped',
    });
  });
});

describe('refuses', () => {
  const files = packageFiles('1.0.0', [rule()]);

  test.each([
    ['an empty file', () => '', 'wrong-kind', /is empty/],
    ['a package', () => zip(files), 'wrong-kind', /swapped/],
    ['a tar.gz package', () => gzipSync(tar(files)), 'wrong-kind', /swapped/],
    ['a zipped export', () => zip({ 'rules.ndjson': clean }), 'wrong-kind', /Unpack it/],
    [
      'an image',
      () => Buffer.from('89504e470d0a1a0a0000000dff', 'hex'),
      'wrong-kind',
      /not a text file/,
    ],
    ['a sign-in page', () => '<!DOCTYPE html>\n<title>Log in</title>', 'wrong-kind', /HTML/],
    ['TOML', () => '# Tuned\n[rule]\nname = "x"', 'wrong-kind', /TOML/],
    ['a spreadsheet', () => 'name,severity\nNetcat,low', 'wrong-kind', /not JSON/],
    [
      'an error answer',
      () => '{"statusCode":401,"message":"Unauthorized"}',
      'wrong-kind',
      /error answer/,
    ],
    ['a summary alone', () => '{"exported_count":0}', 'wrong-kind', /holds no rules/],
    ['an index dump', () => '{"type":"alert","attributes":{}}', 'invalid', /Export the rules from/],
    ['cut gzip', () => gzipSync(clean).subarray(0, -20), 'corrupt', /cut short/],
    ['too many objects', () => '{}\n'.repeat(LIMITS.objects + 1), 'too-large', /500,000 objects/],
  ])('%s', async (_what, content, code, words) => {
    const problem = await problemOf(read(content(), { name: 'input' }));
    expect(problem).toMatchObject({ code, file: 'input' });
    expect(`${problem.reason} ${problem.remedy}`).toMatch(words);
  });

  test('a missing file, a folder, and a file over the limit', async () => {
    const folder = scratch({ ...files, big: '' });
    truncateSync(join(folder, 'big'), LIMITS.fileBytes + 1);
    expect((await problemOf(readRules(join(folder, 'none')))).code).toBe('cannot-read');
    expect((await problemOf(readRules(folder))).remedy).toMatch(/swapped/);
    expect((await problemOf(readRules(join(folder, 'big')))).code).toBe('too-large');
  });
});
