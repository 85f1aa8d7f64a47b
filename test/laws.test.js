// Laws that hold for any rule, tried on seeded random ones.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { diffRule } from '../src/merge/diff-rule.ts';
import { changedKeys } from '../src/rule/customized.ts';
import { fieldNamed, alikeIn, readField } from '../src/rule/diffable.ts';
import { layoutOf } from '../src/rule/layout.ts';
import { storedForm } from '../src/rule/stored.ts';
import { ruleFaults } from '../src/rule/validate.ts';
import { upgradeRules } from '../src/upgrade/upgrade-rules.ts';
import { anyRule, anyUserKeys, anyVersions, seeded } from './support/arbitraries.js';
import { inputOf, packageOf } from './support/rules.js';

function upgrade({ base, current, target }, options) {
  const packages = [packageOf('1.0.0', base ? [base, target] : [target])];
  const { report, upgraded } = upgradeRules(inputOf([current]), packages, options);
  return { entry: report.rules[0], result: upgraded.get('r1') };
}

function differences(result, expected) {
  return changedKeys(result, storedForm({ ...expected, version: result.version }));
}

test('flat to diffable and back loses nothing', () => {
  fc.assert(
    fc.property(anyRule, (flat) => {
      const rule = storedForm(flat);
      const names = [...layoutOf(rule.type).fields.keys()];
      const written = names.map((name) => fieldNamed(name).write(readField(rule, name)));
      const again = storedForm(
        Object.assign({ type: rule.type, version: rule.version }, ...written),
      );
      expect(changedKeys(rule, again)).toEqual([]);
      expect(ruleFaults(again)).toEqual([]);
      for (const name of names) expect(readField(again, name)).toStrictEqual(readField(rule, name));
    }),
    seeded(),
  );
});

describe.each(['kibana', 'structural'])('under %s', (strategy) => {
  test("an untouched rule becomes the vendor's, and is not customized", () => {
    fc.assert(
      fc.property(anyVersions, ({ base, target }) => {
        const { entry, result } = upgrade({ base, current: base, target }, { strategy });
        expect(entry.conflict).toBe('NONE');
        expect(differences(result, target)).toEqual([]);
        expect(result.rule_source.is_customized).toBe(false);
      }),
      seeded(),
    );
  });

  test("a rule that the vendor only renumbered stays the user's, to the letter", () => {
    fc.assert(
      fc.property(anyVersions, ({ base, current }) => {
        const { result } = upgrade(
          { base, current, target: { ...base, version: 2 } },
          { strategy },
        );
        const {
          revision: _revision,
          immutable: _immutable,
          rule_source: _source,
          ...content
        } = result;
        expect(content).toStrictEqual({ ...storedForm(current), version: 2 });
      }),
      seeded(),
    );
  });

  test("keys that are always the user's never change", () => {
    const pick = fc.constantFrom('merged', 'target', 'current', 'base');
    const versions = fc.oneof(
      anyVersions,
      fc
        .tuple(anyVersions, anyRule)
        .map(([three, other]) => ({ ...three, target: { ...other, version: 2 } })),
    );
    let upgrades = 0;
    fc.assert(
      fc.property(
        versions,
        anyUserKeys,
        anyUserKeys,
        pick,
        ({ base, current, target }, mine, theirs, picked) => {
          const { result } = upgrade(
            { base, current: { ...current, ...mine }, target: { ...target, ...theirs } },
            { strategy, pick: picked, onConflict: 'upgrade-solvable', typeChanges: 'upgrade' },
          );
          if (!result) return;
          upgrades++;
          for (const key of Object.keys({ ...mine, ...theirs }))
            expect(result[key]).toStrictEqual(mine[key]);
        },
      ),
      seeded(),
    );
    expect(upgrades).toBeGreaterThan(100);
  });

  test('a key that only the user changed is kept, or its field is reported as overwritten', () => {
    const options = fc.record({
      pick: fc.constantFrom('merged', 'target', 'base'),
      onConflict: fc.constantFrom('upgrade-lossless', 'upgrade-solvable'),
    });
    let losses = 0;
    fc.assert(
      fc.property(anyVersions, fc.boolean(), options, (versions, hasBase, chosen) => {
        const { entry, result } = upgrade(
          { ...versions, base: hasBase && versions.base },
          { ...chosen, strategy },
        );
        if (!result) return;
        const [base, current, target] = [versions.base, versions.current, versions.target].map(
          storedForm,
        );
        const byVendor = changedKeys(base, target);
        const lost = changedKeys(base, current).filter(
          (key) => !byVendor.includes(key) && differences(result, current).includes(key),
        );
        const reported = entry.overwritten.flatMap((name) =>
          layoutOf(current.type).fields.get(name),
        );
        losses += lost.length;
        expect(lost.filter((key) => !reported.includes(key))).toEqual([]);
        const isDefault = chosen.pick === 'merged' && chosen.onConflict === 'upgrade-lossless';
        expect(isDefault ? entry.overwritten : []).toEqual([]);
      }),
      seeded(1000),
    );
    expect(losses).toBeGreaterThan(100);
  });
});

describe('a structural merge', () => {
  const isMerged = ([, { merge_outcome }]) => merge_outcome === 'MERGED';

  test('is solvable and lossless, and is what the upgraded rule holds', () => {
    let merges = 0;
    fc.assert(
      fc.property(anyVersions, (versions) => {
        const { entry, result } = upgrade(versions);
        expect(entry.result).not.toBe('failed');
        for (const [name, diff] of Object.entries(result ? entry.fields : {}).filter(isMerged)) {
          merges++;
          expect(diff).toMatchObject({ conflict: 'SOLVABLE', lossless: true });
          expect(readField(result, name)).toEqual(diff.merged_version);
        }
      }),
      seeded(2000),
    );
    expect(merges).toBeGreaterThan(20);
  });

  test('of a list conflicts, or has the same items, whichever side is whose', () => {
    const lists = ['threat', 'tags', 'required_fields', 'false_positives', 'data_source'];
    const itemsOf = (name, value) => (name === 'false_positives' ? value.toSorted() : value);
    fc.assert(
      fc.property(anyVersions, ({ base, current, target }) => {
        const { fields } = diffRule({ base, current, target });
        const swapped = diffRule({ base, current: target, target: current }).fields;
        for (const name of lists.filter((list) => fields[list])) {
          expect(swapped[name].conflict).toBe(fields[name].conflict);
          const values = [fields, swapped].map((side) => itemsOf(name, side[name].merged_version));
          expect(!fields[name].lossless || alikeIn(fieldNamed(name))(...values)).toBe(true);
        }
      }),
      seeded(1000),
    );
  });

  test('across a change of type keeps every tuned key, or the rule waits', () => {
    let kept = 0;
    fc.assert(
      fc.property(anyVersions, anyRule, ({ base, current }, other) => {
        const common = [...layoutOf('').fields.values()].flat();
        const unchanged = Object.fromEntries(common.map((key) => [key, base[key]]));
        // The shape of a suppression depends on the type.
        const { alert_suppression } = other;
        const target = { ...other, ...unchanged, alert_suppression, version: 2 };
        fc.pre(target.type !== base.type);
        const { entry, result } = upgrade({ base, current, target }, { typeChanges: 'upgrade' });
        expect(entry.result).not.toBe('failed');
        if (!result) return;
        const tuned = changedKeys(storedForm(base), storedForm(current)).filter((key) =>
          common.includes(key),
        );
        kept += tuned.length;
        expect([result.type, entry.overwritten]).toEqual([target.type, []]);
        expect(differences(result, current).filter((key) => tuned.includes(key))).toEqual([]);
      }),
      seeded(),
    );
    expect(kept).toBeGreaterThan(100);
  });
});
