// How much is ready, merged, or needs a decision. A part of the bar filters the table.
import { UnstyledButton } from '@mantine/core';
import type { ReactNode } from 'react';
import { digits } from '../../src/wording.ts';
import type { UpdateStats } from '../api/types.ts';
import { ToneIcon } from '../kit/tone.tsx';
import type { View } from '../table/view.ts';

export const STAGES = {
  ready: { label: 'Ready', hint: 'No conflict', tone: 'good' },
  merged: {
    label: 'Merged',
    hint: "Both sides' changes, with nothing lost",
    tone: 'info',
  },
  decision: {
    label: 'Need a decision',
    hint: 'Unresolved, or the proposal may drop tuning',
    tone: 'bad',
  },
} as const;

export type Stage = keyof typeof STAGES;

export function Overview({ stats, view }: { stats: UpdateStats; view: View }): ReactNode {
  const { num_rules_with_conflicts: conflicts, num_rules_with_lossless_conflicts: merged } = stats;
  const counts = {
    ready: stats.num_rules_to_upgrade_total - conflicts,
    merged,
    decision: conflicts - merged,
  };
  const [active] = view.chosen.stage ?? [];
  const stages = Object.keys(STAGES) as Stage[];
  const pick = (stage: Stage): void =>
    view.filter({ stage: stage === active ? undefined : stage, conflict: undefined });
  return (
    <div
      className="overview"
      role="group"
      aria-label="Overview of the updates"
      data-filtered={active}
    >
      {stages.map((stage) => (
        <UnstyledButton
          key={stage}
          data-tone={STAGES[stage].tone}
          data-empty={counts[stage] === 0 || undefined}
          style={{ flexGrow: (counts[stage] / stats.num_rules_to_upgrade_total) * 100 }}
          aria-pressed={stage === active}
          onClick={() => pick(stage)}
        >
          <span className="overview-bar" />
          <span className="overview-count">
            <ToneIcon tone={STAGES[stage].tone} /> <strong>{digits(counts[stage])}</strong>{' '}
            {STAGES[stage].label}
          </span>
          <span className="overview-hint">{STAGES[stage].hint}</span>
        </UnstyledButton>
      ))}
    </div>
  );
}
