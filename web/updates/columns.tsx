import { Anchor, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Update } from '../api/types.ts';
import { useSession } from '../app/session.ts';
import { RowButton } from '../kit/buttons.tsx';
import { tell, useWrite } from '../kit/outcome.tsx';
import { Badge } from '../kit/tone.tsx';
import { ConflictBadge } from '../review/conflict-badge.tsx';
import { useHasDraft } from '../review/drafts.ts';
import { Modified, ratingColumns } from '../table/cells.tsx';
import type { Column } from '../table/rule-table.tsx';
import { perform } from './bulk-plan.ts';
import { isModified, versionsOf } from './modified.ts';
import { CHANGES } from './query.ts';

interface CellProps {
  readonly update: Update;
  readonly onOpen: (ruleId: string) => void;
}

function Name({ update, onOpen }: CellProps): ReactNode {
  const hasDraft = useHasDraft(update.rule_id);
  return (
    <Group gap={6} wrap="nowrap">
      <Anchor
        component="button"
        className="rule-name"
        title={update.current_rule.name}
        onClick={() => onOpen(update.rule_id)}
      >
        {update.current_rule.name}
      </Anchor>
      {update.origin && <Badge>Copy</Badge>}
      {hasDraft && <Badge tone="info">Draft</Badge>}
    </Group>
  );
}

function Action({ update, onOpen }: CellProps): ReactNode {
  const {
    rule_id,
    revision,
    current_rule: { name },
    target_rule: { version },
  } = update;
  const { mayEdit } = useSession();
  const hasDraft = useHasDraft(rule_id);
  const write = useWrite(async () =>
    tell(
      'updated',
      await perform([{ rule_id, name, revision, version, overwritten: [] }], 'SKIP'),
      name,
    ),
  );
  const isAtOnce = mayEdit && update.conflict === 'NONE' && !hasDraft;
  return (
    <RowButton
      variant={isAtOnce ? 'light' : 'default'}
      fullWidth
      loading={write.isPending}
      onClick={() => (isAtOnce ? write.mutate() : onOpen(rule_id))}
    >
      {isAtOnce ? 'Update rule' : 'Review rule'}
    </RowButton>
  );
}

export function updateColumns(onOpen: CellProps['onOpen']): Column<Update>[] {
  return [
    { title: 'Rule', sort: 'name', cell: (update) => <Name update={update} onOpen={onOpen} /> },
    {
      title: 'Modified',
      isTitleHidden: true,
      width: 82,
      cell: (update) => isModified(update) && <Modified />,
    },
    {
      title: 'Conflict',
      sort: 'conflict',
      width: 178,
      cell: (update) => <ConflictBadge {...update} />,
    },
    { title: 'Changes', sort: 'change', width: 98, cell: ({ change }) => CHANGES[change] },
    {
      title: 'Enabled',
      sort: 'enabled',
      width: 84,
      cell: ({ current_rule }) => (current_rule.enabled ? 'Yes' : 'No'),
    },
    {
      title: 'Version',
      width: 94,
      cell: (update) => <span className="nowrap">{versionsOf(update)}</span>,
    },
    ...ratingColumns(({ current_rule }: Update) => current_rule),
    {
      title: 'Action',
      isTitleHidden: true,
      width: 112,
      cell: (update) => <Action update={update} onOpen={onOpen} />,
    },
  ];
}
