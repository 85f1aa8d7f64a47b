// What git's three sides of a file merge into, if they are a rule.
import { InputError } from '../../input-error.ts';
import { describeFaults } from '../../rule/faults.ts';
import { isRuleType } from '../../rule/rule.ts';
import { storedForm } from '../../rule/stored.ts';
import { ruleFaults } from '../../rule/validate.ts';
import { quote } from '../../wording.ts';
import { withMarkers, type Markers } from './conflict-markers.ts';
import type { Dialect, RuleDocument, Sides } from './dialect.ts';
import { JSON_DIALECT, readsAs, TOML } from './dialects.ts';
import { mergeFiles } from './merge-files.ts';
import { ruleDocument } from './rule-document.ts';
import { inStyleOf, textOf } from './text-file.ts';

export interface Merged {
  /** Undefined if the file stays as it is. */
  readonly content: string | Buffer | undefined;
  readonly isClean: boolean;
  readonly notes: readonly string[];
}

export interface GitMerge {
  readonly name: string;
  /** `current` is git's "ours". */
  readonly sides: Sides<Buffer>;
  /** Whether "ours" is the vendor's side. */
  readonly isSwapped: boolean;
  readonly byLines: Merged;
  readonly markers: Markers;
}

const SIDE_NAMES = { base: 'The base', current: 'Our side', target: 'Their side' };

export async function mergeSides(merge: GitMerge): Promise<Merged> {
  try {
    const documents = await documentsOf(merge);
    return documents ? mergeRules(documents, merge) : merge.byLines;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A rule that was merged by lines may be wrong, so someone has to look.
    const { file = merge.name, line, reason } = error.problem;
    const place = file === merge.name ? '' : `${file}${line ? `, line ${line}` : ''}: `;
    const note = `${place}${reason} Merged it by lines, as git does: check the result.`;
    return { ...merge.byLines, isClean: false, notes: [note] };
  }
}

function refusal(reason: string, file?: string): InputError {
  return new InputError({ code: 'invalid', file, reason, remedy: '' });
}

/** git names its temporary files without an ending, so the content has to show the language. */
async function dialectOf(text: string): Promise<Dialect> {
  if (/^[ \t]*(?:rule\.)?["']?rule_id["']?[ \t]*=/m.test(text)) return TOML;
  return /^\s*\{/.test(text) ? JSON_DIALECT : (await import('./yaml.ts')).YAML;
}

async function documentOf(bytes: Buffer, side: string): Promise<RuleDocument | undefined> {
  const file = textOf(bytes, side);
  if (!file.text.includes('rule_id')) return undefined;
  const document = ruleDocument(file, await dialectOf(file.text));
  const faults = document
    ? ruleFaults(storedForm(document.rule)).filter(({ kind }) => kind === 'shape')
    : [];
  if (faults.length > 0) throw refusal(`It is no valid rule: ${describeFaults(faults)}.`, side);
  return document;
}

/** Undefined if no side is a rule. It throws unless all three are versions of one. */
async function documentsOf({ sides, markers }: GitMerge): Promise<Sides<RuleDocument> | undefined> {
  const errors: InputError[] = [];
  const found: Partial<Record<keyof typeof sides, RuleDocument>> = {};
  for (const side of ['base', 'current', 'target'] as const) {
    try {
      found[side] = await documentOf(sides[side], SIDE_NAMES[side]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
    }
  }
  const { base, current, target } = found;
  if (!(base ?? current ?? target)) return undefined;
  if (errors[0]) throw errors[0];
  if (sides.base.length === 0) throw refusal('Both sides added this file, so there is no base.');
  if (!base || !current || !target) throw refusal('It is a rule on some of the sides only.');
  for (const { dialect, rule } of [base, current, target]) {
    // git takes a deleted rule and a similar new one for a renamed file.
    if (rule.rule_id !== base.rule.rule_id)
      throw refusal('The two sides are different rules, by their rule_id.');
    if (dialect !== base.dialect)
      throw refusal(`It is ${base.dialect.name} on one side, and ${dialect.name} on another.`);
    if (!isRuleType(rule.type))
      throw refusal(`This release does not know the rule type ${quote(rule.type)}.`);
  }
  // Of several common ancestors git makes one, with any conflicts left in it. Within a long text they parse.
  const isMarked = ({ text }: RuleDocument): boolean =>
    text.includes(`\n${'<'.repeat(markers.size)}`);
  if (isMarked(base) && !(isMarked(current) && isMarked(target)))
    throw refusal('It has conflict markers.', SIDE_NAMES.base);
  return { base, current, target };
}

function mergeRules(
  { base, current: ours, target: theirs }: Sides<RuleDocument>,
  { name, isSwapped, byLines, markers }: GitMerge,
): Merged {
  const [current, target] = isSwapped ? [theirs, ours] : [ours, theirs];
  const { value, texts, conflicts, warnings } = mergeFiles({ base, current, target }, name);
  if (conflicts.length > 0) {
    const { current: users, target: vendors } = texts();
    const [left, right] = isSwapped ? [vendors, users] : [users, vendors];
    const text = withMarkers(left, right, ours.dialect === TOML, markers);
    return { content: inStyleOf(ours, text), isClean: false, notes: conflicts };
  }
  // Where git gets the same values, its text has the layout of both sides.
  const { content, isClean } = byLines;
  const agrees =
    isClean && Buffer.isBuffer(content) && readsAs(ours.dialect, textOf(content, name).text, value);
  return {
    content: agrees ? content : inStyleOf(ours, texts().current),
    isClean: true,
    notes: warnings,
  };
}
