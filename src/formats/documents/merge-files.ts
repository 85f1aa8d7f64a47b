// Merges three versions of a rule's file, for git.
import { diffArrays } from 'diff';
import { jsonEqual, type JsonObject } from '../../rule/json.ts';
import { layoutOf } from '../../rule/layout.ts';
import type { Rule, StoredRule } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { mergeBothWays } from '../../upgrade/both-ways.ts';
import { withCommentsOf } from '../toml/comments.ts';
import { Layout } from '../toml/layout.ts';
import { withFinalLineFeed } from '../toml/splice.ts';
import { withLaterMarks, withoutMarks } from './marks.ts';
import { edited, TOML } from './dialects.ts';
import type { RuleDocument } from './dialect.ts';

export type Documents = Readonly<Record<'base' | 'current' | 'target', RuleDocument>>;

export interface FileMerge {
  readonly value: JsonObject;
  /** The merge with the user's side of each conflict, and with the vendor's. Alike if it is clean. */
  readonly texts: Readonly<Record<'current' | 'target', string>>;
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

export function mergeFiles(documents: Documents, name: string): FileMerge {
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
  let text = edited(dialect, name, current, value, target);
  if (dialect === TOML) {
    text = withCommentsOf(text, withoutMarks(base.text), withoutMarks(target.text));
    text = withLaterMarks(text, [current.text, target.text]);
  }
  const other = valueFor('target');
  const texts = {
    current: text,
    target: jsonEqual(value, other) ? text : edited(dialect, name, { text, value }, other, target),
  };
  const plain = [...clashes].map((path) => `${path}: Both sides changed it.`);
  return { value, texts, conflicts: [...conflicts, ...plain], warnings };
}

export interface Markers {
  readonly size: number;
  readonly labels: readonly [ours: string, theirs: string];
}

/** The lines that differ stand between markers. One pair of markers takes in a whole value. */
export function withMarkers(
  ours: string,
  theirs: string,
  isToml: boolean,
  { size, labels }: Markers,
): string {
  const linesOf = (text: string): string[] => withFinalLineFeed(text).split(/(?<=\n)/);
  const pairs = isToml ? new Layout(withFinalLineFeed(ours)).pairsUnder([]) : [];
  const changes = diffArrays(linesOf(ours), linesOf(theirs));
  let [result, mine, yours, offset] = ['', '', '', 0];
  const flush = (): void => {
    if (mine + yours === '') return;
    result += `${'<'.repeat(size)} ${labels[0]}\n${mine}${'='.repeat(size)}\n${yours}${'>'.repeat(size)} ${labels[1]}\n`;
    [mine, yours] = ['', ''];
  };
  for (const [index, { added, removed, value }] of changes.entries()) {
    const text = value.join('');
    const end = offset + (added ? 0 : text.length);
    const isWithinValue =
      mine + yours !== '' &&
      index < changes.length - 1 &&
      pairs.some(({ from, to }) => from < offset && end < to);
    if (added || removed || isWithinValue) {
      if (!added) mine += text;
      if (!removed) yours += text;
    } else {
      flush();
      result += text;
    }
    offset = end;
  }
  flush();
  return result;
}
