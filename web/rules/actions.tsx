// What can be done to installed rules, one or many.
import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import { ask, askFile, RULES } from '../api/client.ts';
import type { Page } from '../api/types.ts';
import { bulkAction, refuseOtherCount, type Target } from '../api/writes.ts';
import { FormDialog } from '../kit/layers.tsx';
import { tell, writing } from '../kit/outcome.tsx';
import { withProgress } from '../kit/progress.tsx';
import { saveFile } from '../kit/save-file.ts';

export interface Subject {
  readonly target: Target;
  readonly count: number;
  /** If it is one rule. */
  readonly name?: string;
}

const WORDS = {
  enable: ['Enabling', 'enabled'],
  disable: ['Disabling', 'disabled'],
  delete: ['Deleting', 'deleted'],
  duplicate: ['Duplicating', 'duplicated'],
  edit: ['Editing', 'edited'],
} as const;

export async function act(
  { target, count, name }: Subject,
  action: keyof typeof WORDS,
  more?: object,
): Promise<void> {
  const [doing, done] = WORDS[action];
  if ('query' in target) {
    const query = { filter: target.query, per_page: 0 };
    refuseOtherCount(count, (await ask<Page<unknown>>('GET', `${RULES}/_find`, { query })).total);
  }
  const outcome = await withProgress(`${doing} ${counted(count, 'rule')}`, count, () =>
    bulkAction(target, { action, ...more }),
  );
  tell(done, outcome, name);
}

export function duplicate(subject: Subject): Promise<void> {
  return act(subject, 'duplicate', { duplicate: { include_exceptions: true } });
}

export async function exportRules({ target, count }: Subject): Promise<void> {
  const file = await withProgress(`Exporting ${counted(count, 'rule')}`, undefined, () =>
    askFile(`${RULES}/_bulk_action`, { body: { ...target, action: 'export' } }),
  );
  saveFile(file, 'rules_export.ndjson');
}

interface DeleteDialogProps {
  readonly subject: Subject;
  readonly onClose: () => void;
  /** Runs before what is shown is refreshed. */
  readonly onDeleted?: () => unknown;
}

export function DeleteDialog({ subject, onClose, onDeleted }: DeleteDialogProps): ReactNode {
  const what = counted(subject.count, 'rule');
  const remove = (): Promise<void> =>
    writing(async () => {
      await act(subject, 'delete');
      await onDeleted?.();
    });
  return (
    <FormDialog
      title={`Delete ${what}?`}
      action={`Delete ${what}`}
      isDangerous
      onSubmit={remove}
      onClose={onClose}
    >
      {subject.name && (
        <Text size="sm" fw={600} className="wraps">
          {subject.name}
        </Text>
      )}
      <Text size="sm">Any tuning goes too. You can undo this under Activity.</Text>
    </FormDialog>
  );
}
