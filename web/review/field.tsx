// One field of a review: an accordion with the comparison on the left and the result on the right.
import { Button, Group, Stack, Text } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import { useId, type ReactNode } from 'react';
import { jsonEqual } from '../../src/rule/json.ts';
import type { Schedule } from '../../src/rule/schedule.ts';
import type { Rule } from '../api/types.ts';
import { useSession } from '../app/session.ts';
import { FieldDiff } from '../fields/field-diff.tsx';
import { labelOf } from '../fields/labels.ts';
import { ScheduleWarning } from '../fields/schedule.tsx';
import { normalValue } from '../fields/values.ts';
import { Disclosure } from '../kit/buttons.tsx';
import { Sentences } from '../kit/text.tsx';
import { Badge, Callout, ToneIcon } from '../kit/tone.tsx';
import { Modified } from '../table/cells.tsx';
import { Comparison } from './comparison.tsx';
import { ConflictBadge } from './conflict-badge.tsx';
import type { FieldDraft } from './drafts.ts';
import { FinalVersion } from './final-version.tsx';
import type { ReviewField } from './model.ts';

/** How a field is looked at, which is no part of a draft. */
export interface Look {
  readonly isOpen?: boolean;
  readonly pair?: string;
}

interface FieldProps {
  readonly field: ReviewField;
  readonly target: Rule;
  readonly look: Look;
  readonly onLook: (look: Look) => void;
  readonly onChange: (state: FieldDraft) => void;
}

function ChangeBadge({ field: { diff } }: { field: ReviewField }): ReactNode {
  if (diff.conflict !== 'NONE') return <ConflictBadge {...diff} />;
  if (diff.has_update) return <Badge>No conflict</Badge>;
  return <Badge>{diff.diff_outcome.endsWith('TARGET=B') ? 'Matching update' : 'No update'}</Badge>;
}

const STATUSES = {
  automatic: [<ToneIcon key="icon" tone="good" />, 'Auto-accepted'],
  saved: [<ToneIcon key="icon" tone="good" />, 'Accepted'],
  editing: [<IconPencil key="icon" size={16} aria-hidden />, 'Editing'],
  required: [<ToneIcon key="icon" tone="bad" />, 'Action required'],
};

function Notes({ field: { name, diff, state, kind } }: { field: ReviewField }): ReactNode {
  // A new type takes every field whole, so what a merge would have done is beside the point.
  const isMerged = kind !== 'fixed' || name === 'type';
  const isOwn =
    kind === 'editable' &&
    diff.conflict !== 'NON_SOLVABLE' &&
    !jsonEqual(state.value, diff.merged_version);
  const isUnusable =
    kind === 'editable' && state.status === 'required' && diff.conflict === 'SOLVABLE';
  const schedules =
    name === 'rule_schedule'
      ? {
          'The final': state.value,
          'The current': diff.current_version,
          "The vendor's": diff.target_version,
        }
      : {};
  const distinct = Object.entries(schedules).filter(
    ([, value], index, all) => all.findIndex(([, other]) => jsonEqual(other, value)) === index,
  );
  return (
    <Stack gap="xs" className="field-notes">
      {isMerged && (
        <Text size="sm" className="wraps">
          {isOwn && <strong>The final version is now your own. Of the proposal: </strong>}
          <Sentences text={diff.explanation} />
        </Text>
      )}
      {isUnusable && (
        <Callout tone="bad">The merged value is not valid, so you have to decide.</Callout>
      )}
      {isMerged &&
        diff.warnings.map((warning) => (
          <Callout key={warning} tone="warn">
            <Sentences text={warning} />
          </Callout>
        ))}
      {distinct.map(([whose, value]) => (
        <ScheduleWarning key={whose} whose={whose} schedule={value as Schedule} />
      ))}
    </Stack>
  );
}

/** A key that we do not know has no editor. */
function SidePicker({
  field: { diff, state },
  onChange,
}: Pick<FieldProps, 'field' | 'onChange'>): ReactNode {
  if (!useSession().mayEdit) return null;
  return (
    <Group gap="xs" justify="flex-end">
      {Object.entries({
        'Keep Current': diff.current_version,
        'Take Target': diff.target_version,
      }).map(([label, value]) => {
        const isChosen = state.status === 'saved' && jsonEqual(state.value, value);
        return (
          <Button
            key={label}
            size="xs"
            variant={isChosen ? 'filled' : 'default'}
            aria-pressed={isChosen}
            onClick={() => onChange({ status: 'saved', value })}
          >
            {label}
          </Button>
        );
      })}
    </Group>
  );
}

export function Field({ field, target, look, onLook, onChange }: FieldProps): ReactNode {
  const { name, diff, state, kind } = field;
  const body = useId();
  const needsLook = diff.conflict !== 'NONE' || kind === 'fixed';
  const isOpen =
    look.isOpen ?? (state.status === 'automatic' ? needsLook : state.status !== 'saved');
  const hasOwnStatus = kind !== 'fixed';
  return (
    <section
      className="field"
      aria-label={labelOf(name)}
      data-field={name}
      data-status={state.status}
    >
      <div className="field-header">
        <h4>
          <Disclosure isOpen={isOpen} controls={body} onToggle={(next) => onLook({ isOpen: next })}>
            {labelOf(name)}
          </Disclosure>
        </h4>
        {(hasOwnStatus || name === 'type') && <ChangeBadge field={field} />}
        {diff.diff_outcome.includes('CURRENT=B') && <Modified />}
        {field.isEdited && <Badge tone="info">Edited</Badge>}
        {field.mayDropTuning && <Badge tone="bad">May drop your tuning</Badge>}
        {diff.warnings.length > 0 && !isOpen && <Badge tone="warn">Warning</Badge>}
        <span className="field-status">
          {hasOwnStatus ? STATUSES[state.status] : 'Takes Target'}
        </span>
      </div>
      {isOpen && (
        <div id={body}>
          <Notes field={field} />
          {kind === 'editable' ? (
            <div className="field-sides">
              <Comparison
                name={name}
                diff={diff}
                final={normalValue(target, name, state.value)}
                pair={look.pair}
                onPair={(pair) => onLook({ pair })}
              />
              <FinalVersion field={field} onChange={onChange} />
            </div>
          ) : (
            <div className="field-side">
              <FieldDiff
                name={name}
                before={diff.current_version}
                after={diff.target_version}
                sides={['Current', 'Target']}
              />
              {kind === 'unknown' && <SidePicker field={field} onChange={onChange} />}
            </div>
          )}
        </div>
      )}
    </section>
  );
}
