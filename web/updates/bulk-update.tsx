import { Button } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { OnConflict } from '../../src/upgrade/picks.ts';
import { counted } from '../../src/wording.ts';
import type { Update } from '../api/types.ts';
import { tell, useWrite } from '../kit/outcome.tsx';
import { withProgress } from '../kit/progress.tsx';
import { toastError } from '../kit/toasts.tsx';
import { useDrafts } from '../review/drafts.ts';
import { BulkDialog } from './bulk-dialog.tsx';
import { perform, planFor, type Plan, type Planned } from './bulk-plan.ts';

interface BulkUpdateProps {
  readonly selected: readonly Update[];
  /** The table's. */
  readonly filter: object;
  /** How many rules the table counts within it. */
  readonly total: number;
}

export function BulkUpdate({ selected, filter, total }: BulkUpdateProps): ReactNode {
  const drafts = useDrafts();
  const [plan, setPlan] = useState<Plan>();
  const write = useWrite(
    async ([rules, onConflict, failed]: [readonly Planned[], OnConflict, Plan['failed']]) => {
      const outcome = await withProgress(
        `Updating ${counted(rules.length, 'rule')}`,
        rules.length,
        () => perform(rules, onConflict),
      );
      tell('updated', { ...outcome, failed: [...failed, ...outcome.failed] });
    },
  );
  const check = useMutation({
    mutationFn: (scope: 'selected' | 'all') =>
      withProgress('Checking the updates', undefined, () =>
        planFor(
          scope === 'all' ? filter : { rule_ids: selected.map(({ rule_id }) => rule_id) },
          (ruleId) => drafts.get(ruleId) !== undefined,
        ),
      ),
    onSuccess(found, scope) {
      const held = found.lossless.length + found.lossy.length + found.unresolved + found.drafts;
      const isMoreThanShown = scope === 'all' && found.clean.length > total;
      if (held > 0 || isMoreThanShown) setPlan(found);
      else write.mutate([found.clean, 'SKIP', found.failed]);
    },
    onError: toastError,
  });
  const busy = check.isPending || write.isPending ? check.variables : undefined;
  return (
    <>
      <Button
        variant="default"
        size="xs"
        disabled={selected.length === 0 || busy === 'all'}
        loading={busy === 'selected'}
        onClick={() => check.mutate('selected')}
      >
        Update selected ({selected.length})
      </Button>
      <Button
        size="xs"
        disabled={busy === 'selected'}
        loading={busy === 'all'}
        onClick={() => check.mutate('all')}
      >
        Update all
      </Button>
      {plan && (
        <BulkDialog
          plan={plan}
          onClose={() => setPlan(undefined)}
          onChoose={(rules, onConflict) => {
            setPlan(undefined);
            write.mutate([rules, onConflict, []]);
          }}
        />
      )}
    </>
  );
}
