// Edits the rules of a JSON file where they stand: alone, in a list or a response, or one a line.
import { createScanner } from 'jsonc-parser';
import { groupBy } from '../../group-by.ts';
import { InputError } from '../../input-error.ts';
import { compact, jsonEqual, objectOf, withoutNulls } from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';
import type { InputRule } from '../../upgrade/input.ts';
import { parseJson } from '../json-value.ts';
import { edited, JSON_DIALECT } from './dialects.ts';
import { applyEdits, type Edit } from './edits.ts';
import { checkDocumentSize, type TextFile } from './text-file.ts';

interface Place {
  readonly ruleId: string;
  readonly line: number;
  readonly from: number;
  readonly to: number;
}

/** Each object that has a `rule_id`. It builds no tree, so the file may be large, or damaged elsewhere. */
function* placesIn(text: string): Generator<Place> {
  const scanner = createScanner(text, true);
  const open: { ruleId?: string; line: number; from: number }[] = [];
  let [lastString, previous] = ['', ''];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const at = scanner.getTokenOffset();
    const [sign, inner] = [text.charAt(at), open.at(-1)];
    if (sign === '{') open.push({ line: scanner.getTokenStartLine() + 1, from: at });
    if (sign === '}' && open.pop() && inner?.ruleId !== undefined)
      yield { ...inner, ruleId: inner.ruleId, to: at + 1 };
    if (sign === '"') {
      if (inner && previous === ':' && lastString === 'rule_id')
        inner.ruleId = scanner.getTokenValue();
      lastString = scanner.getTokenValue();
    }
    previous = sign;
  }
}

export function editJsonRules(
  { path, text }: TextFile,
  changes: readonly { readonly entry: InputRule; readonly to: Rule }[],
): string {
  const places = groupBy([...placesIn(text)], ({ ruleId }) => ruleId);
  const edits = changes.map(({ entry: { rule, line }, to }): Edit => {
    for (const place of places.get(rule.rule_id ?? '') ?? []) {
      const source = text.slice(place.from, place.to);
      checkDocumentSize(source, path);
      const value = objectOf(parseJson(Buffer.from(source)).value);
      // A review names a rule several times. A wrapping may add to what the object says.
      const isIt =
        'type' in value && jsonEqual({ ...rule, ...objectOf(withoutNulls(value, 1)) }, rule);
      if (place.line < line || !isIt) continue;
      const next = compact(
        JSON_DIALECT.documentOf({ from: rule, to, settle: () => 'current' }, { current: value }),
      );
      return { ...place, insert: edited(JSON_DIALECT, path, { text: source, value }, next) };
    }
    throw new InputError({
      code: 'cannot-write',
      file: path,
      reason: 'The rule cannot be edited where it stands.',
      remedy: 'Put each object on a line of its own, or use --out.',
    });
  });
  return applyEdits(text, edits);
}
