import { expect, test } from 'vitest';
import { packageOf, rule, stored, stub } from '../../test/support/rules.js';
import { createCatalog } from './catalog.ts';

test('the package with the highest version gives the target, in whatever order they come', () => {
  const packages = [
    packageOf('9.10.0', [rule({ version: 3 }), rule({ version: 207 })]),
    packageOf('9.10.0-beta.1', [rule({ version: 208 })]),
    packageOf('9.9.0', [rule({ version: 300 })]),
  ];
  for (const order of [packages, packages.toReversed()]) {
    expect(createCatalog(order).latest('r1').rule.version).toBe(207);
  }
});

test('a stub or nothing in the newest package retires a rule, whose old versions stay bases', () => {
  const catalog = createCatalog([
    packageOf('1.0.0', [rule({ rule_id: 'dropped' })]),
    packageOf('2.0.0', [rule(), stub('r1', 2, { deprecated_reason: 'Noisy.' })]),
  ]);
  expect(catalog.latest('r1')).toEqual({ kind: 'retired', reason: 'Noisy.' });
  expect(catalog.latest('dropped')).toEqual({ kind: 'retired' });
  expect(catalog.base(stored())).toEqual(stored());
  expect(catalog.target('r1', 2)).toBeUndefined();
});

test('two packages of the highest version both give targets', () => {
  const packages = [3, 2].map((version) => packageOf('1.0.0', [rule({ version })]));
  expect(createCatalog(packages).latest('r1').rule.version).toBe(3);
});

test('a rule whose file is damaged is not retired', () => {
  const catalog = createCatalog([packageOf('1.0.0', [rule({ name: undefined })])]);
  expect(catalog.latest('r1')).toEqual({ kind: 'damaged' });
});

test('loose assets add targets, and retire nothing', () => {
  const loose = packageOf(undefined, [rule({ version: 5 })]);
  expect(createCatalog([loose]).latest('other')).toEqual({ kind: 'unknown' });
  expect(createCatalog([packageOf('1.0.0', [rule()]), loose]).latest('r1').rule.version).toBe(5);
});

test.each([
  [
    'fewer changed keys',
    { tags: ['old'], note: 'x' },
    { tags: ['new'] },
    { tags: ['new'], name: 'Mine' },
  ],
  [
    'fewer changed words',
    { tags: ['a', 'old'] },
    { tags: ['a', 'new'] },
    { tags: ['a', 'new', 'mine'] },
  ],
])('of two contents for one version, the base has %s', (_what, far, near, mine) => {
  for (const [first, second] of [
    [far, near],
    [near, far],
  ]) {
    const catalog = createCatalog([
      packageOf('1.0.0', [rule(first)]),
      packageOf('2.0.0', [rule(second)]),
    ]);
    expect(catalog.base(stored(mine))).toEqual(stored(near));
  }
});

test('of two builds of one release, a named version is the one that a review shows', () => {
  const builds = ['First', 'Rebuilt'].map((name) => packageOf('1.0.0', [rule({ name })]));
  const catalog = createCatalog(builds);
  expect(catalog.target('r1', 1)).toEqual(catalog.latest('r1').rule);
});
