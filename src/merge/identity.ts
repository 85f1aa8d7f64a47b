// A rule's type and version, which always follow the target.
import type { StoredRule } from '../rule/rule.ts';
import { quote } from '../wording.ts';
import type { Change, Proposal, Values } from './scenario.ts';

export function proposeType({ current, target }: Values, change: Change): Proposal {
  const explanations: Record<Change, string> = {
    AAB: `The vendor changed the rule type from ${quote(current)} to ${quote(target)}.`,
    ABA: `You changed the rule type to ${quote(current)}; the vendor's is still ${quote(target)}.`,
    ABB: `You and the vendor both changed the rule type to ${quote(target)}.`,
    ABC: `You changed the rule type to ${quote(current)}, and the vendor to ${quote(target)}.`,
    '-AB': `Your rule has the type ${quote(current)}, and the vendor's has ${quote(target)}.`,
  };
  return {
    value: target,
    outcome: 'TARGET',
    conflict: 'NON_SOLVABLE',
    lossless: false,
    explanation: explanations[change],
    warnings:
      current === target
        ? []
        : ["Kibana's import cannot change a rule's type. `rulegraft push` can."],
  };
}

export function proposeVersion(target: StoredRule): Proposal {
  return {
    value: target.version,
    outcome: 'TARGET',
    conflict: 'NONE',
    lossless: true,
    explanation: `Took the vendor's version number, ${target.version}.`,
    warnings: /^\s*Deprecated - /.test(target.name)
      ? ['The vendor has marked this rule as deprecated, and may drop it from a later package.']
      : [],
  };
}
