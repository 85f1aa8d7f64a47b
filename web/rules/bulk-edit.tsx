import { Checkbox, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { listOf, objectOf } from '../../src/rule/json.ts';
import { counted } from '../../src/wording.ts';
import { ChipsInput, settled } from '../editors/chips.tsx';
import { durationProblems } from '../editors/duration.tsx';
import { Interval, Lookback } from '../editors/schedule.tsx';
import { SlotContext } from '../editors/slot.tsx';
import { FormDialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { act, type Subject } from './actions.tsx';

export const BULK_EDITS = {
  add_tags: 'Add tags',
  delete_tags: 'Remove tags',
  add_index_patterns: 'Add index patterns',
  delete_index_patterns: 'Remove index patterns',
  set_schedule: 'Set schedule',
};

export type BulkEdit = keyof typeof BULK_EDITS;

interface BulkEditProps {
  readonly type: BulkEdit;
  readonly subject: Subject;
  readonly onClose: () => void;
}

export function BulkEditDialog({ type, subject, onClose }: BulkEditProps): ReactNode {
  const isSchedule = type === 'set_schedule';
  const [form, setForm] = useState<unknown>(isSchedule ? { interval: '5m', lookback: '1m' } : []);
  const [overwrite_data_views, setOverwrite] = useState(false);
  const value = settled(form);
  const problems = Object.entries(objectOf(value)).flatMap(([key, text]) =>
    durationProblems(text, [key]),
  );
  const save = (): Promise<void> =>
    writing(() => act(subject, 'edit', { edit: [{ type, value, overwrite_data_views }] }));
  return (
    <FormDialog
      title={BULK_EDITS[type]}
      action={`Edit ${counted(subject.count, 'rule')}`}
      isValid={isSchedule ? problems.length === 0 : listOf(value).length > 0}
      onSubmit={save}
      onClose={onClose}
    >
      <SlotContext value={{ value: form, set: setForm, problems }}>
        {isSchedule ? (
          <>
            <Interval />
            <Lookback min={1} />
          </>
        ) : (
          <ChipsInput label={type.endsWith('tags') ? 'Tags' : 'Index patterns'} />
        )}
      </SlotContext>
      {type === 'add_index_patterns' && (
        <Checkbox
          label="Also in rules that use a data view, in place of the view"
          checked={overwrite_data_views}
          onChange={({ target }) => setOverwrite(target.checked)}
        />
      )}
      <Text size="sm" c="dimmed">
        {isSchedule && 'This replaces the whole schedule, also one with its own time range. '}A
        prebuilt rule that changes counts as modified.
      </Text>
    </FormDialog>
  );
}
