// Prose, merged line by line.
import { digits, quote } from '../wording.ts';
import type { Algorithm } from './algorithm.ts';
import { diff3 } from './diff3.ts';

const LINE_BREAK = /(\r\n|\n|\r)/;
const MAX_LINE_BREAKS = 2000;
const MAX_TOKENS = 2 * MAX_LINE_BREAKS + 1;

/** Each line and each line break is a token. Splitting stops just past the limit. */
function tokensOf(text: unknown): string[] {
  return (typeof text === 'string' ? text : '').split(LINE_BREAK, MAX_TOKENS + 1);
}

export const lines: Algorithm = {
  combine(values) {
    const base = tokensOf(values.base);
    const current = tokensOf(values.current);
    const target = tokensOf(values.target);
    if (Math.max(base.length, current.length, target.length) > MAX_TOKENS) {
      const reason = `A text with over ${digits(MAX_LINE_BREAKS)} line breaks is not merged.`;
      return { kind: 'conflict', reason };
    }
    const merged = diff3(base, current, target);
    if (!merged.clean) {
      const line = Math.floor(merged.at / 2) + 1;
      return { kind: 'conflict', reason: `The two edits meet at line ${line} of the base.` };
    }
    const value = merged.tokens.join('');
    const after = value.split(LINE_BREAK);
    return { kind: 'merged', value, loss: lineLoss({ base, current, target, merged: after }) };
  },
};

/**
 * A clean merge can still be wrong when a side moved a line: the other side's deletion of it is
 * undone, or it ends up twice. Counting each line in all four texts shows that.
 */
function lineLoss(
  texts: Record<'base' | 'current' | 'target' | 'merged', string[]>,
): string | undefined {
  const base = tally(texts.base);
  const current = tally(texts.current);
  const target = tally(texts.target);
  const merged = tally(texts.merged);
  for (const line of new Set([...current.keys(), ...target.keys(), ...merged.keys()])) {
    const before = base.get(line) ?? 0;
    const byUser = (current.get(line) ?? 0) - before;
    const byVendor = (target.get(line) ?? 0) - before;
    const byMerge = (merged.get(line) ?? 0) - before;
    // Where both added the line, or both removed it, they may have meant the same change.
    const shared = byUser * byVendor > 0 ? Math.min(Math.abs(byUser), Math.abs(byVendor)) : 0;
    const sum = byUser + byVendor;
    const overlapping = sum - Math.sign(sum) * shared;
    if (byMerge > Math.max(sum, overlapping)) {
      const fault = byUser < 0 ? 'brings back a line that you removed' : 'has a line too often';
      return `The merged text ${fault}: ${quote(line)}.`;
    }
    if (byMerge < Math.min(sum, overlapping)) return `The merged text lacks ${quote(line)}.`;
  }
  return undefined;
}

function tally(tokens: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const token of tokens) {
    if (token.trim() !== '') counts.set(token, (counts.get(token) ?? 0) + 1);
  }
  return counts;
}
