// Decides each scenario once, for any kind of value.
import type { Kind } from '../rule/field.ts';
import type { Algorithm } from './algorithm.ts';
import { describeChange } from './describe.ts';
import type { Change, Proposal, Values } from './scenario.ts';

export interface Merger {
  readonly kind: Kind;
  readonly algorithm: Algorithm;
  /** Whether the rule is tuned. It matters only when there is no base. */
  readonly isCustomized: boolean;
}

export function propose(values: Values, change: Change, merger: Merger): Proposal {
  const { base, current, target } = values;
  const did = (side: unknown): string => describeChange(merger.kind, base, side);
  switch (change) {
    case 'ABA':
      return take('CURRENT', `You ${did(current)}. Kept your change.`, values, merger);
    case 'ABB':
      return take('CURRENT', `You and the vendor both ${did(current)}.`, values, merger);
    case 'AAB':
      return take('TARGET', `The vendor ${did(target)}. Took that change.`, values, merger);
    case 'ABC': {
      const [mine, theirs] = [did(current), did(target)];
      const changes = mine === theirs ? `You both ${mine}.` : `You ${mine}. The vendor ${theirs}.`;
      return combine(changes, values, merger);
    }
    case '-AB':
      return withoutBase(values, merger);
  }
}

function take(
  outcome: 'CURRENT' | 'TARGET',
  explanation: string,
  values: Values,
  { algorithm }: Merger,
): Proposal {
  const side = outcome === 'CURRENT' ? values.current : values.target;
  const value = algorithm.tidy ? algorithm.tidy(side, values) : side;
  return { value, outcome, conflict: 'NONE', lossless: true, explanation };
}

function combine(changes: string, values: Values, merger: Merger): Proposal {
  const merged = merger.algorithm.combine(values);
  if (merged.kind === 'conflict') {
    const kept = take('CURRENT', `${changes} ${merged.reason}`, values, merger);
    return { ...kept, conflict: 'NON_SOLVABLE', lossless: false };
  }
  return {
    value: merged.value,
    outcome: 'MERGED',
    conflict: 'SOLVABLE',
    lossless: merged.loss === undefined,
    explanation:
      merged.loss === undefined && merged.explanation
        ? merged.explanation
        : `${changes} ${merged.loss ?? 'Merged both.'}`,
    warnings: merged.warnings ?? [],
  };
}

/** Nothing shows who made the difference, so in a tuned rule no proposal is lossless. */
function withoutBase(values: Values, merger: Merger): Proposal {
  if (!merger.isCustomized) {
    const explanation = "There is no base, but the rule is not tuned. Took the vendor's value.";
    return take('TARGET', explanation, values, merger);
  }
  const doubt = { conflict: 'SOLVABLE', lossless: false } as const;
  const { unite } = merger.algorithm;
  if (unite) {
    const explanation =
      'With no base, nothing shows who changed it. The proposal joins both lists, which brings back what either side removed.';
    return { ...doubt, value: unite(values), outcome: 'MERGED', explanation };
  }
  const explanation =
    "With no base, nothing shows who changed it. The proposal is the vendor's value, which drops any tuning of yours.";
  return { ...take('TARGET', explanation, values, merger), ...doubt };
}
