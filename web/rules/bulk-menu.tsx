import { Button, Menu, Text } from '@mantine/core';
import { IconChevronDown } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { digits } from '../../src/wording.ts';
import type { Rule } from '../api/types.ts';
import { useSession } from '../app/session.ts';
import { useWrite } from '../kit/outcome.tsx';
import type { Selection } from '../table/selection.ts';
import { act, DeleteDialog, exportRules, type Subject } from './actions.tsx';
import { BULK_EDITS, BulkEditDialog, type BulkEdit } from './bulk-edit.tsx';

interface BulkMenuProps {
  readonly selection: Selection<Rule>;
  /** The table's filter, and how many rules match it. */
  readonly query: string;
  readonly total: number;
}

export function BulkMenu({ selection, query, total }: BulkMenuProps): ReactNode {
  const { mayEdit } = useSession();
  const { isAll, rows } = selection;
  const subject: Subject = isAll
    ? { target: { query }, count: total }
    : { target: { ids: rows.map(({ id }) => id) }, count: rows.length };
  const [dialog, setDialog] = useState<{ type: BulkEdit | 'delete'; subject: Subject }>();
  const close = (): void => setDialog(undefined);
  const write = useWrite((work: () => Promise<void>) => work());
  return (
    <>
      {subject.count > 0 && <Text size="sm">{digits(subject.count)} selected</Text>}
      <Button
        variant="subtle"
        size="compact-sm"
        onClick={isAll ? () => selection.set([]) : selection.widen}
      >
        {isAll ? 'Clear selection' : `Select all ${digits(total)}`}
      </Button>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button
            variant="default"
            size="xs"
            disabled={subject.count === 0}
            loading={write.isPending}
            rightSection={<IconChevronDown size={14} />}
          >
            Bulk actions
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Item onClick={() => write.mutate(() => exportRules(subject))}>Export</Menu.Item>
          {mayEdit && (
            <>
              <Menu.Item onClick={() => write.mutate(() => act(subject, 'enable'))}>
                Enable
              </Menu.Item>
              <Menu.Item onClick={() => write.mutate(() => act(subject, 'disable'))}>
                Disable
              </Menu.Item>
              <Menu.Divider />
              {Object.entries(BULK_EDITS).map(([type, label]) => (
                <Menu.Item
                  key={type}
                  onClick={() => setDialog({ type: type as BulkEdit, subject })}
                >
                  {label}
                </Menu.Item>
              ))}
              <Menu.Divider />
              <Menu.Item onClick={() => setDialog({ type: 'delete', subject })}>Delete</Menu.Item>
            </>
          )}
        </Menu.Dropdown>
      </Menu>
      {dialog?.type === 'delete' && (
        <DeleteDialog
          subject={dialog.subject}
          onClose={close}
          onDeleted={() => selection.set([])}
        />
      )}
      {dialog && dialog.type !== 'delete' && (
        <BulkEditDialog type={dialog.type} subject={dialog.subject} onClose={close} />
      )}
    </>
  );
}
