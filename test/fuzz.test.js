// Date math, and the editing of rule files, on random input. `npm run fuzz` runs these at length.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { JSON_DIALECT, readsAs, TOML } from '../src/formats/documents/dialects.ts';
import { mergeFiles } from '../src/formats/documents/merge-files.ts';
import { ruleDocument } from '../src/formats/documents/rule-document.ts';
import { YAML } from '../src/formats/documents/yaml.ts';
import { InputError } from '../src/index.ts';
import { fixedOffset, isDateMath, normalDateMath } from '../src/rule/schedule.ts';
import { storedForm } from '../src/rule/stored.ts';
import { ruleFaults } from '../src/rule/validate.ts';
import { mangled, seeded } from './support/arbitraries.js';
import { MINE, NEW, OLD } from './support/toml.js';

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

test('date math means the sum of its terms, also in its normal form', () => {
  const term = fc.tuple(
    fc.constantFrom(1, -1),
    fc.nat(10_000),
    fc.constantFrom(...Object.keys(SECONDS)),
  );
  fc.assert(
    fc.property(fc.array(term, { maxLength: 5 }), (terms) => {
      const text = `now${terms.map(([sign, count, unit]) => `${sign < 0 ? '-' : '+'}${count}${unit}`).join('')}`;
      const sum = terms.reduce(
        (total, [sign, count, unit]) => total + sign * count * SECONDS[unit],
        0,
      );
      expect([isDateMath(text), fixedOffset(text), fixedOffset(normalDateMath(text))]).toEqual([
        true,
        sum,
        sum,
      ]);
    }),
    seeded(500),
  );
});

test('any text keeps its meaning and validity in the normal form of date math', () => {
  const unit = fc.constantFrom(
    'now',
    '-',
    '+',
    '/',
    '||',
    '0',
    '7',
    '9'.repeat(17),
    's',
    'm',
    'M',
    'w',
    'y',
    '2026-01',
    'T',
    ' ',
  );
  fc.assert(
    fc.property(fc.string({ unit }), fc.boolean(), (tail, isRelative) => {
      const text = (isRelative ? 'now-' : '') + tail;
      const normal = normalDateMath(text);
      expect([isDateMath(normal), fixedOffset(normal), normalDateMath(normal)]).toEqual([
        isDateMath(text),
        fixedOffset(text),
        normal,
      ]);
    }),
    seeded(1000),
  );
});

const inYaml = (toml) =>
  `# Ours\n${stringify(TOML.ruleOf(TOML.parse(toml, 'file'))).replace('high\n', 'high # agreed\n')}`;

test.each([
  ['TOML', TOML, [OLD, MINE, NEW], 400],
  ['YAML', YAML, [OLD, MINE, NEW].map(inYaml), 150],
])(
  'a damaged %s rule, on either side, is refused or merges into valid files',
  (_, dialect, [old, mine, fresh], runs) => {
    const read = (text) => ruleDocument({ path: 'file', text }, dialect);
    const [base, vendors] = [old, fresh].map(read);
    let merges = 0;
    fc.assert(
      fc.property(mangled(Buffer.from(mine)), fc.boolean(), (bytes, isSwapped) => {
        let current;
        try {
          current = read(bytes.toString().replaceAll('\r', ''));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
        if (current?.rule.type !== 'query' || current.rule.rule_id !== base.rule.rule_id) return;
        if (ruleFaults(storedForm(current.rule)).some(({ kind }) => kind === 'shape')) return;
        const sides = isSwapped
          ? { current: vendors, target: current }
          : { current, target: vendors };
        const texts = mergeFiles({ base, ...sides }, 'file').texts();
        expect(Object.values(texts).map((text) => read(text).rule.rule_id)).toEqual([
          'netcat',
          'netcat',
        ]);
        merges++;
      }),
      seeded(runs),
    );
    expect(merges).toBeGreaterThan(runs / 20);
  },
);

const text = fc.string({
  unit: fc.constantFrom(
    'a',
    ' ',
    '\n',
    '"',
    "'",
    '#',
    ':',
    '-',
    '\\',
    'no',
    '1',
    ',',
    '[',
    'é',
    '\t',
    '\r',
    '\u0085',
    '\u2028',
    '\ufeff',
    '|',
    '&',
    '~',
    '%',
    '---',
  ),
  maxLength: 6,
});
const objectOf = (value) =>
  fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd e'), value, {
    minKeys: 1,
    noNullPrototype: true,
  });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    text,
    fc.nat(3),
    fc.constant(null),
    fc.array(tie('value'), { maxLength: 3 }),
    objectOf(tie('value')),
  ),
}));

test.each([
  ['JSON on one line', JSON_DIALECT, (document) => JSON.stringify(document)],
  ['indented JSON', JSON_DIALECT, (document) => JSON.stringify(document, undefined, 2)],
  ['YAML', YAML, (document) => `# Ours\n${stringify(document, { aliasDuplicateObjects: false })}`],
  [
    'YAML with indented comments',
    YAML,
    (document) =>
      stringify(document, { aliasDuplicateObjects: false, blockQuote: false }).replace(
        /\n(?=\w|$)/g,
        '\n    # Ours\n   \n',
      ),
  ],
])('%s can be edited into any other document', (_, dialect, print) => {
  fc.assert(
    fc.property(objectOf(value), objectOf(value), (first, next) => {
      // The YAML library misprints some texts.
      fc.pre(readsAs(dialect, print(first), first));
      const old = { text: print(first), value: first };
      expect(dialect.parse(dialect.splice(old, next), 'file')).toEqual(next);
    }),
    seeded(200),
  );
});

test.each([
  ['a: 1\n  # why\nb: 2\n', { a: 'x\ny\n', b: 2 }, 'a: |\n  x\n  y\n# why\nb: 2\n'],
  ['a: 1\n   \n', { a: 1, b: 'x\ny\n' }, 'a: 1\nb: |\n  x\n  y\n\n'],
  ['a: |\n  x\nb: 2\n  # why\n', { a: 'x\n' }, 'a: |\n  x\n# why\n'],
])('a block of YAML text does not swallow what follows it in %j', (old, next, expected) => {
  expect(YAML.splice({ text: old, value: YAML.parse(old, 'file') }, next)).toBe(expected);
});
