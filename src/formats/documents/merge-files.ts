// Merges three versions of a rule's file, for git.
import { jsonEqual, type JsonObject } from '../../rule/json.ts';
import { layoutOf } from '../../rule/layout.ts';
import type { Rule, StoredRule } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { mergeBothWays } from '../../upgrade/both-ways.ts';
import type { RuleDocument, Sides } from './dialect.ts';
import { checked, edited } from './dialects.ts';

export interface FileMerge {
  readonly value: JsonObject;
  /** The merge with the user's side of each conflict, and with the vendor's. Alike if it is clean. */
  readonly texts: () => Record<'current' | 'target', string>;
  /** Sentences, one for each conflict. */
  readonly conflicts: readonly string[];
  readonly warnings: readonly string[];
}

/** Only the upgradable fields and the type. All else is merged as plain data. */
function fieldsOf({ rule }: RuleDocument): StoredRule {
  const { comparedKeys } = layoutOf(rule.type);
  const entries = Object.entries(rule).filter(([key]) => comparedKeys.includes(key));
  return storedForm({ ...Object.fromEntries(entries), rule_id: rule.rule_id, version: 1 });
}

export function mergeFiles(documents: Sides<RuleDocument>, name: string): FileMerge {
  const { base, current, target } = documents;
  const { dialect } = current;
  const versions = { base: fieldsOf(base), current: fieldsOf(current), target: fieldsOf(target) };
  const { rules, conflicts, warnings } = mergeBothWays(versions);
  const clashes = new Set<string>();
  const from = dialect.ruleOf(current.value) ?? current.rule;

  function valueFor(side: 'current' | 'target'): JsonObject {
    const fields = new Set(
      [versions.current, rules[side]].flatMap(({ type }) => layoutOf(type).comparedKeys),
    );
    fields.delete('version');
    const taken = [...fields].map((key) => [key, rules[side][key]]);
    const to = { ...from, ...Object.fromEntries(taken) } as Rule;
    const settle = (path: string): typeof side => (clashes.add(path), side);
    return dialect.documentOf(
      { from, to, settle },
      { base: base.value, current: current.value, target: target.value },
    );
  }

  const value = valueFor('current');
  const other = valueFor('target');
  function texts(): Record<'current' | 'target', string> {
    const sides = { base: base.text, current: current.text, target: target.text };
    const text = checked(dialect, name, value, () =>
      dialect.mergeComments(dialect.splice(current, value, target), sides),
    );
    const isClean = jsonEqual(value, other);
    return {
      current: text,
      target: isClean ? text : edited(dialect, name, { text, value }, other, target),
    };
  }
  const plain = [...clashes].map((path) => `${path}: Both sides changed it.`);
  return { value, texts, conflicts: [...conflicts, ...plain], warnings };
}
