import { describe, expect, test } from 'vitest';
import { attack, inputOf, packageOf, rule, stub } from '../../../test/support/rules.js';
import { upgradeRules } from '../upgrade-rules.ts';

const V4 = rule({
  rule_id: 'shell',
  version: 4,
  name: 'Reverse Shell by Netcat',
  description: 'Netcat was told to run a program for whoever connects, which gives them a shell.',
  query: 'process.name:(nc or ncat) and process.args:"-e"',
  author: ['Vendor'],
  license: 'MIT',
  from: 'now-9m',
  tags: ['Linux'],
  threat: [attack('TA1', ['T1'])],
  setup: 'Collect process events.',
  required_fields: [{ name: 'process.name', type: 'keyword', ecs: true }],
});
const V5 = {
  ...V4,
  version: 5,
  query: 'process.name:(nc or ncat or netcat) and process.args:"-e"',
};
const V6 = { ...V5, version: 6, tags: ['Linux', 'Shell'] };
const V7 = {
  ...V6,
  version: 7,
  name: 'Netcat Shell',
  author: ['Vendor', 'Guest'],
  query: V6.query.replace('"-e"', '("-e" or "-c")'),
};
const EXCLUSION = ' and not host.name:lab';

function copyOf(vendor, keys) {
  const own = { id: 'id-1', rule_id: 'mine', name: 'Ours', revision: 2, immutable: false };
  return {
    ...vendor,
    ...own,
    rule_source: { type: 'internal' },
    query: vendor.query + EXCLUSION,
    ...keys,
  };
}

function run(copy, versions = [V4, V5, V6, V7], options = { copies: true }) {
  const { report, upgraded } = upgradeRules(
    inputOf([copy]),
    [packageOf('1.0.0', versions)],
    options,
  );
  return { ...report, result: upgraded.get('mine'), origin: report.copies[0]?.origin };
}

const linked = (origin_version, origin = 'shell') => ({ rulegraft: { origin, origin_version } });

describe('a copy', () => {
  test('is merged, stays custom, and records its new base', () => {
    const own = {
      enabled: true,
      actions: [],
      exceptions_list: [{ id: '1', list_id: 'l', type: 'detection', namespace_type: 'single' }],
    };
    const { result, rules } = run(copyOf(V5, { ...own, meta: { from: '4m' } }));
    expect(result).toMatchObject({
      ...own,
      id: 'id-1',
      rule_id: 'mine',
      name: 'Ours',
      version: 7,
      revision: 3,
      immutable: false,
      author: V7.author,
      tags: V7.tags,
      query: V7.query + EXCLUSION,
      meta: { from: '4m', ...linked(7) },
    });
    expect(result.rule_source).toEqual({ type: 'internal' });
    expect(rules).toMatchObject([
      { origin: { rule_id: 'shell', version: 5 }, from_version: 5, overwritten: [] },
    ]);
  });

  test('keeps an author and licence that the user changed', () => {
    expect(run(copyOf(V5, { author: ['Vendor', 'Us'], license: 'Ours' })).result).toMatchObject({
      author: ['Vendor', 'Us', 'Guest'],
      license: 'Ours',
    });
  });

  test('is not tuned by what Kibana does on duplicating', () => {
    const changes = {
      query: V5.query,
      name: `${V5.name} [Duplicate]`,
      from: 'now-540s',
      filters: [],
      setup: '',
      required_fields: [],
    };
    const { rules, result } = run(copyOf(V5, changes));
    expect(rules[0].is_customized).toBe(false);
    expect(result).toMatchObject({ setup: V7.setup, required_fields: V7.required_fields });
  });

  test('that lost only its setup was tuned so', () => {
    expect(run(copyOf(V5, { setup: '' })).result.setup).toBe('');
  });

  test('keeps a required field that is its only tuning', () => {
    const required_fields = [
      ...V5.required_fields,
      { name: 'my.field', type: 'keyword', ecs: false },
    ];
    expect(run(copyOf(V5, { query: V5.query, required_fields })).result).toMatchObject({
      version: 7,
      required_fields,
    });
  });

  test('is only counted without the option', () => {
    const { summary, result, rules } = run(copyOf(V5), undefined, {});
    expect([summary.copies, result, rules]).toEqual([1, undefined, []]);
  });

  test('of a retired rule is left alone, and one of a deprecated rule gets the warning', () => {
    expect(run(copyOf(V5), [V5, stub('shell', 6)]).retired).toEqual([
      { rule_id: 'mine', name: 'Ours' },
    ]);
    const { rules } = run(copyOf(V5), [V5, { ...V6, name: `Deprecated - ${V6.name}` }]);
    expect(rules[0].fields.version.warnings).toEqual([expect.stringContaining('deprecated')]);
  });
});

describe('the base', () => {
  test.each([
    ['has the number of the copy', copyOf(V5), [V5, V7], 5],
    ['has its very content', copyOf(V5, { version: 1, query: V5.query }), [V5, V7], 5],
    [
      'lies between two others, though the number was reset',
      copyOf(V5, { version: 1 }),
      [V4, V5, V6, V7],
      5,
    ],
    ['or was raised above all', copyOf(V5, { version: 40 }), [V4, V5, V6, V7], 5],
    [
      "is unknown if the user may have undone the numbered version's change",
      copyOf(V6, { tags: V5.tags, query: V6.query }),
      [V4, V5, V6, V7],
      undefined,
    ],
    [
      'is unknown if its number lies in a gap',
      copyOf(V5, { version: 6, index: ['logs-*', 'more-*'] }),
      [V4, V5, V7],
      undefined,
    ],
    [
      'is unknown if only the integrations tell a later version from the numbered one',
      copyOf(V4, { query: V4.query }),
      [{ ...V4, version: 5, related_integrations: [{ package: 'a', version: '^2' }] }, V7],
      undefined,
    ],
    [
      'is not a later one that made the same small change',
      copyOf(V4, { query: V4.query, severity: 'high' }),
      [V4, { ...V4, version: 5, severity: 'high' }, V7],
      4,
    ],
    ['is unknown if the true one is older than all', copyOf(V4), [V5, V6, V7], undefined],
    [
      'is unknown if an older one may exist and the number was reset',
      copyOf(V5, { version: 1 }),
      [V5, V7],
      undefined,
    ],
    [
      'is unknown if the true one lies in a gap',
      copyOf(V6, { version: 1 }),
      [V4, V5, V7],
      undefined,
    ],
  ])('%s', (_, copy, versions, version) => {
    const { origin, rules, result } = run(copy, versions);
    expect(origin).toEqual({ rule_id: 'shell', version });
    expect([rules[0].has_base_version, result !== undefined]).toEqual([version > 0, version > 0]);
  });
});

describe('a custom rule', () => {
  const mine = { author: ['Us'], license: '', query: 'event.code:7045 and service.name:*' };

  test('that shares only ATT&CK data and a first sentence is no copy', () => {
    const sentence = 'Adversaries may abuse command interpreters to run commands.';
    const vendor = { ...V5, description: `${sentence} ${V5.description}` };
    const { copies, suggestions } = run(
      copyOf(V5, { ...mine, description: `${sentence} We watch for new services on our servers.` }),
      [vendor],
    );
    expect([copies, suggestions]).toEqual([[], []]);
  });

  test('with the description alone is suggested, with evidence, and not upgraded', () => {
    const { copies, suggestions, result } = run(copyOf(V5, mine));
    expect([copies, result]).toEqual([[], undefined]);
    expect(suggestions).toMatchObject([{ rule_id: 'mine', origin: { rule_id: 'shell' } }]);
    expect(suggestions[0].evidence[0]).toBe('It has the same description.');
  });

  test('that is named as the duplicate of a related rule is only suggested', () => {
    const copy = copyOf(V5, {
      name: `${V5.name} in a Container [Duplicate]`,
      query: V5.query.replace('"-e"', '"-c"'),
    });
    expect(run(copy, [V5]).suggestions).toHaveLength(1);
  });

  test('that is equally like two rules is only suggested', () => {
    const { copies, suggestions } = run(copyOf(V5), [V5, { ...V5, rule_id: 'twin', name: 'Twin' }]);
    expect([copies.length, suggestions.length]).toEqual([0, 1]);
  });
});

describe('a link', () => {
  const rewritten = { description: 'Ours.', author: [], license: '' };

  test('in the rule is believed, whatever the content', () => {
    const { result } = run(copyOf(V5, { ...rewritten, version: 1, meta: linked(5) }), [V5, V7]);
    expect(result).toMatchObject({
      description: 'Ours.',
      query: V7.query + EXCLUSION,
      meta: linked(7),
    });
  });

  test('to a version that no package has merges nothing', () => {
    const { rules } = run(copyOf(V5, { meta: linked(4) }), [V5, V7]);
    expect(rules).toMatchObject([{ has_base_version: false, result: 'skipped', from_version: 4 }]);
  });

  test('that the user gives is used, and written even if the rule waits', () => {
    const copy = copyOf(V4, rewritten);
    const withLink = (link, versions) =>
      run(copy, versions, { copies: true, links: { mine: link } });
    expect(withLink({ rule_id: 'shell', version: 4 }).result.meta).toEqual(linked(7));
    const waiting = withLink({ rule_id: 'shell' }, [V6, V7]);
    expect(waiting.summary).toMatchObject({ upgraded: 0, skipped: 1 });
    expect(waiting.result).toEqual({ ...copy, revision: 3, meta: linked() });
  });

  test('can be refused, for good', () => {
    const { result } = run(copyOf(V5), undefined, { copies: true, links: { mine: null } });
    expect(result.meta).toEqual(linked(undefined, 'none'));
    expect(run(result)).toMatchObject({ copies: [], suggestions: [], rules: [] });
  });

  test.each([
    [{ links: { mine: null } }, 'Add --copies'],
    [{ copies: true, links: { other: null } }, 'No rule has that rule_id'],
    [{ copies: true, links: { mine: { rule_id: 'nothing' } } }, 'No package has'],
    [{ copies: true, links: { mine: { rule_id: 'shell', version: 9 } } }, 'only up to version 7'],
  ])('%j is refused', (options, message) => {
    expect(() => run(copyOf(V5), undefined, options)).toThrow(message);
  });
});
