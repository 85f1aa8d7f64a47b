import { JSON_DIALECT, TOML, YAML } from '../formats/documents/dialects.ts';
import { mergeFiles, withMarkers, type Documents } from '../formats/documents/merge-files.ts';
import type { RuleDocument } from '../formats/documents/dialect.ts';
import { ruleDocument } from '../formats/documents/read-documents.ts';
import { inStyleOf, textOf } from '../formats/documents/text-file.ts';
import { readBytes } from '../formats/read-bytes.ts';
import { writeFiles } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import { jsonEqual } from '../rule/json.ts';
import { isRuleType } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { ruleFaults } from '../rule/validate.ts';
import { describeFaults } from '../rule/faults.ts';
import { visibleLine } from '../show/visible.ts';
import { EXIT } from './exit-codes.ts';
import type { DriverFlags } from './flags.ts';
import { isRebasing, LABELS, mergeLines, type Paths } from './git.ts';

interface Result {
  readonly content: string | Buffer | undefined;
  readonly isClean: boolean;
  readonly notes: readonly string[];
}

export async function mergeDriver(paths: Paths, flags: DriverFlags): Promise<number> {
  const name = flags.path ?? paths.current;
  const sides = await Promise.all(
    [paths.base, paths.current, paths.target].map((path) => readBytes(path, path)),
  );
  const byLines = mergeLines(paths, flags.markerSize);
  let result: Result = { content: byLines.bytes, isClean: byLines.isClean, notes: [] };
  try {
    const documents = documentsOf(sides, name);
    if (documents) result = mergeRules(documents, result, name, flags);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A rule that was merged by lines may be wrong, so someone has to look.
    const { file, line, reason } = error.problem;
    const place = file === name ? '' : `${file}${line ? `, line ${line}` : ''}: `;
    result = {
      ...result,
      isClean: false,
      notes: [`${place}${reason} Merged it by lines, as git does: check the result.`],
    };
  }
  if (result.content !== undefined)
    await writeFiles([{ path: paths.current, chunks: [result.content] }]);
  for (const note of result.notes) console.error(visibleLine(`rulegraft: ${name}: ${note}`));
  return result.isClean ? EXIT.done : EXIT.undecided;
}

/** git names its temporary files without an ending, so the content has to show the language. */
function documentOf(bytes: Buffer, side: string): RuleDocument | undefined {
  if (!/rule_id/.test(bytes.toString('latin1').replaceAll('\0', ''))) return undefined;
  const file = textOf(bytes, side);
  const dialect = /^[ \t]*(?:rule\.)?["']?rule_id["']?[ \t]*=/m.test(file.text)
    ? TOML
    : /^\s*\{/.test(file.text)
      ? JSON_DIALECT
      : YAML;
  const document = ruleDocument(file, dialect);
  const faults = document
    ? ruleFaults(storedForm(document.rule)).filter(({ kind }) => kind === 'shape')
    : [];
  if (faults.length === 0) return document;
  throw new InputError({
    code: 'invalid',
    file: side,
    reason: `It is no valid rule: ${describeFaults(faults)}.`,
    remedy: '',
  });
}

/** Undefined unless the three are versions of one rule. It throws if only some can be read. */
function documentsOf(sides: readonly Buffer[], name: string): Documents | undefined {
  const errors: InputError[] = [];
  const [base, current, target] = ['The base', 'Our side', 'Their side'].map((side, index) => {
    try {
      return documentOf(sides[index] ?? Buffer.of(), side);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return void errors.push(error);
    }
  });
  if (errors[0] && (base ?? current ?? target)) throw errors[0];
  if (!base || !current || !target) return undefined;
  const all = [base, current, target];
  if (!all.every(({ dialect, rule }) => dialect === base.dialect && isRuleType(rule.type)))
    return undefined;
  // git takes a deleted rule and a similar new one for a renamed file.
  if (all.every(({ rule }) => rule.rule_id === base.rule.rule_id)) return { base, current, target };
  throw new InputError({
    code: 'invalid',
    file: name,
    reason: 'The two sides are different rules, by their rule_id.',
    remedy: '',
  });
}

function mergeRules(
  { base, current: ours, target: theirs }: Documents,
  byLines: Result,
  name: string,
  { markerSize }: DriverFlags,
): Result {
  const isSwapped = isRebasing();
  const [current, target] = isSwapped ? [theirs, ours] : [ours, theirs];
  const { value, texts, conflicts, warnings } = mergeFiles({ base, current, target }, name);
  if (conflicts.length > 0) {
    const [left, right] = isSwapped ? [texts.target, texts.current] : [texts.current, texts.target];
    const text = withMarkers(left, right, ours.dialect === TOML, {
      size: markerSize,
      labels: LABELS,
    });
    return { content: inStyleOf(ours, text), isClean: false, notes: conflicts };
  }
  // Where git gets the same values, its text has the layout of both sides.
  const agrees =
    byLines.isClean && Buffer.isBuffer(byLines.content) && holds(byLines.content, value);
  return {
    content: agrees ? byLines.content : inStyleOf(ours, texts.current),
    isClean: true,
    notes: warnings,
  };
}

function holds(bytes: Buffer, value: unknown): boolean {
  try {
    return jsonEqual(documentOf(bytes, '')?.value, value);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
