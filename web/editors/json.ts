// A list that is edited as JSON text.
import { isList } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { problemIf, type Problem } from './editor.ts';

export function listText(value: unknown): string {
  return JSON.stringify(value ?? [], undefined, 2);
}

function parse(text: unknown): { list: unknown; problem?: string } {
  try {
    const list: unknown = JSON.parse(textOf(text).trim() || '[]');
    return isList(list) ? { list } : { list, problem: 'must be a JSON array, in [ ]' };
  } catch (error) {
    return { list: text, problem: `is not valid JSON: ${(error as Error).message}` };
  }
}

/** No text is the empty list. */
export function listIn(text: unknown): unknown {
  return parse(text).list;
}

export function listProblems(text: unknown, path: Problem['path']): Problem[] {
  const { problem = '' } = parse(text);
  return problemIf(problem !== '', path, problem);
}
