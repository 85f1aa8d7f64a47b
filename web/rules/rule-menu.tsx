import { ActionIcon, Menu } from '@mantine/core';
import { IconCopy, IconDots, IconDownload, IconPencil, IconTrash } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Rule } from '../api/types.ts';
import { rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { useWrite } from '../kit/outcome.tsx';
import { DeleteDialog, duplicate, exportRules, type Subject } from './actions.tsx';

interface RuleMenuProps {
  readonly rule: Rule;
  /** On the details page it stands among buttons. */
  readonly isLarge?: boolean;
  readonly onDeleted?: () => unknown;
}

export function RuleMenu({ rule: { id, name }, isLarge, onDeleted }: RuleMenuProps): ReactNode {
  const { mayEdit } = useSession();
  const [isDeleting, setDeleting] = useState(false);
  const subject = { target: { ids: [id] }, count: 1, name };
  const write = useWrite((work: (subject: Subject) => Promise<void>) => work(subject));
  return (
    <>
      <Menu position="bottom-end">
        <Menu.Target>
          <ActionIcon
            variant={isLarge ? 'default' : 'subtle'}
            color="gray"
            size={isLarge ? 36 : 26}
            aria-label={`Actions for ${name}`}
          >
            <IconDots size={18} />
          </ActionIcon>
        </Menu.Target>
        <Menu.Dropdown>
          {mayEdit && (
            <Menu.Item
              component={Link}
              to={`${rulePath(id)}/edit`}
              leftSection={<IconPencil size={15} />}
            >
              Edit
            </Menu.Item>
          )}
          {mayEdit && (
            <Menu.Item
              leftSection={<IconCopy size={15} />}
              disabled={write.isPending}
              onClick={() => write.mutate(duplicate)}
            >
              Duplicate
            </Menu.Item>
          )}
          <Menu.Item
            leftSection={<IconDownload size={15} />}
            disabled={write.isPending}
            onClick={() => write.mutate(exportRules)}
          >
            Export
          </Menu.Item>
          {mayEdit && (
            <Menu.Item leftSection={<IconTrash size={15} />} onClick={() => setDeleting(true)}>
              Delete
            </Menu.Item>
          )}
        </Menu.Dropdown>
      </Menu>
      {isDeleting && (
        <DeleteDialog subject={subject} onClose={() => setDeleting(false)} onDeleted={onDeleted} />
      )}
    </>
  );
}
