import { upgradeRules } from '../../src/upgrade/upgrade-rules.ts';
import { inputOf, installed, packageOf, rule } from './rules.js';

/**
 * Upgrades a customized rule from version 1 to 2. Each side gives only the keys that it changed.
 * The answer is the rule's entry in the report, with the upgraded `rule` if there is one.
 */
export function upgradeOf({ base = {}, current = {}, target = {} }, options) {
  const assets = [rule(base), rule({ ...base, ...target, version: 2 })];
  const input = inputOf([installed({ ...base, ...current }, true)]);
  const { report, upgraded } = upgradeRules(input, [packageOf('1.0.0', assets)], options);
  return { ...report.rules[0], rule: upgraded.get('r1') };
}

/** The same for three values of one flat key. `keys` are those that all three versions have. */
export function upgradeKey(key, [base, current, target], keys = {}) {
  return upgradeOf({
    base: { ...keys, [key]: base },
    current: { [key]: current },
    target: { [key]: target },
  });
}

export const MERGED = { merge_outcome: 'MERGED', conflict: 'SOLVABLE', lossless: true };

export const CONFLICT = { merge_outcome: 'CURRENT', conflict: 'NON_SOLVABLE', lossless: false };
