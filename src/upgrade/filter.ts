import { saysCustomized } from '../rule/customized.ts';
import { listOf, objectOf } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';

/** Matched against the installed rule. */
export interface RuleFilter {
  /** A search term: words of the name, of an index pattern, or of an ATT&CK id or name. */
  readonly name?: string | undefined;
  /** The rule has all of these. */
  readonly tags?: readonly string[] | undefined;
  readonly customization_status?: 'CUSTOMIZED' | 'NOT_CUSTOMIZED' | undefined;
}

export function matchesFilter(rule: Rule, filter: RuleFilter): boolean {
  const { name, tags = [], customization_status: status } = filter;
  if (status && saysCustomized(rule) !== (status === 'CUSTOMIZED')) return false;
  if (!tags.every((tag) => listOf(rule.tags).includes(tag))) return false;
  return !name?.trim() || matchesTerm(rule, name.trim());
}

function matchesTerm(rule: Rule, term: string): boolean {
  if (!/\s/.test(term) && rule.name.toLowerCase().includes(term.toLowerCase())) return true;
  if (hasPhrase(rule.name, term)) return true;
  if (listOf(rule.index).includes(term)) return true;
  return attackNodes(rule).some(({ id, name }) => id === term || name === term);
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Whether a text has the words of a phrase in sequence, whatever their case and punctuation. */
export function hasPhrase(text: string, phrase: string): boolean {
  return ` ${wordsOf(text).join(' ')} `.includes(` ${wordsOf(phrase).join(' ')} `);
}

function attackNodes(rule: Rule): Record<string, unknown>[] {
  return listOf(rule.threat)
    .map(objectOf)
    .flatMap(({ tactic, technique }) => [tactic, ...listOf(technique)])
    .flatMap((node) => [node, ...listOf(objectOf(node).subtechnique)])
    .map(objectOf);
}
