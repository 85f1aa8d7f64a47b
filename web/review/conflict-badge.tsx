import { IconAlertTriangle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Conflict } from '../../src/merge/diff.ts';
import { Badge } from '../kit/tone.tsx';

export const CONFLICT_LABELS: Record<Conflict, string> = {
  NONE: 'No conflict',
  SOLVABLE: 'Auto-resolved conflict',
  NON_SOLVABLE: 'Unresolved conflict',
};

interface ConflictBadgeProps {
  readonly conflict: Conflict;
  readonly lossless: boolean;
}

export function ConflictBadge({ conflict, lossless }: ConflictBadgeProps): ReactNode {
  if (conflict === 'NONE') return null;
  const label = CONFLICT_LABELS[conflict];
  if (conflict === 'NON_SOLVABLE')
    return (
      <Badge tone="bad" hint="The changes could not be merged safely. You decide what is saved.">
        {label}
      </Badge>
    );
  const hint = lossless
    ? "Your change and the vendor's were merged, and the result holds both. Have a look at it."
    : 'There is a proposal, but it may drop your tuning. Check it before you update.';
  return (
    <Badge tone="warn" hint={hint}>
      {!lossless && <IconAlertTriangle size={13} role="img" aria-label="May drop tuning" />}
      {label}
    </Badge>
  );
}
