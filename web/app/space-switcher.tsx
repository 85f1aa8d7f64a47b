import { Button, Menu, TextInput } from '@mantine/core';
import { IconCheck, IconChevronDown, IconPlus, IconStack2 } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { SPACE_ID } from '../../src/manage/roles.ts';
import { ask, SPACE } from '../api/client.ts';
import type { Space } from '../api/types.ts';
import { FormDialog } from '../kit/layers.tsx';
import { spacePath } from './paths.ts';
import { useSession } from './session.ts';

export function SpaceSwitcher({ spaces }: { spaces: readonly Space[] }): ReactNode {
  const { isOverallAdmin } = useSession();
  const [isAdding, setAdding] = useState(false);
  const name = spaces.find(({ id }) => id === SPACE)?.name ?? SPACE;
  return (
    <>
      <Menu position="bottom-start" width={260}>
        <Menu.Target>
          <Button
            variant="default"
            size="xs"
            maw={240}
            aria-label={`Space: ${name}`}
            leftSection={<IconStack2 size={15} />}
            rightSection={<IconChevronDown size={14} />}
          >
            <span className="cut">{name}</span>
          </Button>
        </Menu.Target>
        <Menu.Dropdown mah="70vh" className="scrolls">
          {spaces.map((space) => (
            <Menu.Item
              key={space.id}
              component="a"
              href={spacePath(space.id)}
              className="wraps"
              aria-current={space.id === SPACE}
              rightSection={space.id === SPACE && <IconCheck size={14} />}
            >
              {space.name}
            </Menu.Item>
          ))}
          {isOverallAdmin && (
            <Menu.Item leftSection={<IconPlus size={14} />} onClick={() => setAdding(true)}>
              New space
            </Menu.Item>
          )}
        </Menu.Dropdown>
      </Menu>
      {isAdding && <NewSpace onClose={() => setAdding(false)} />}
    </>
  );
}

function NewSpace({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useState('');
  const [typedId, setId] = useState<string>();
  const id =
    typedId ??
    name
      .trim()
      .toLowerCase()
      .replace(/[^a-z\d_]+/g, '-');
  async function create(): Promise<void> {
    await ask('POST', '/api/spaces/space', { body: { id, name: name.trim() } });
    location.assign(spacePath(id));
  }
  return (
    <FormDialog
      title="New space"
      action="Create space"
      isValid={name.trim() !== '' && SPACE_ID.test(id)}
      onSubmit={create}
      onClose={onClose}
    >
      <TextInput
        label="Name"
        description="A space has its own rules and history. Packages are shared."
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <TextInput
        label="Identifier"
        value={id}
        onChange={({ target }) => setId(target.value)}
        error={id !== '' && !SPACE_ID.test(id) && 'Up to 100 lower-case letters, digits, _ and -'}
      />
    </FormDialog>
  );
}
