// The page "API keys".
import { Button, Checkbox, CopyButton, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { IconKey, IconPlus } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Roles } from '../../src/manage/roles.ts';
import type { ApiKey } from '../../src/store/accounts.ts';
import { ask, OWN, SPACE } from '../api/client.ts';
import { read } from '../api/queries.ts';
import { RowButton } from '../kit/buttons.tsx';
import { Dialog, FormDialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { Page } from '../kit/page.tsx';
import { Empty, Loaded } from '../kit/states.tsx';
import { Time } from '../kit/text.tsx';
import { ListTable } from './list-table.tsx';
import { RoleBadges, RolesInput } from './roles-input.tsx';

const PATH = `${OWN}/api_keys`;
const DAY_MS = 86_400_000;
const LIFETIMES = [
  { value: '', label: 'Never' },
  ...[30, 90, 365].map((days) => ({ value: String(days), label: `In ${days} days` })),
];

function NewKey({
  onMade,
  onClose,
}: {
  onMade: (token: string) => void;
  onClose: () => void;
}): ReactNode {
  const [name, setName] = useState('');
  const [days, setDays] = useState('');
  const [roles, setRoles] = useState<Roles>();
  async function create(): Promise<void> {
    const expires_at = days
      ? new Date(Date.now() + Number(days) * DAY_MS).toISOString()
      : undefined;
    onMade(
      (
        await writing(() =>
          ask<{ encoded: string }>('POST', PATH, { body: { name, roles, expires_at } }),
        )
      ).encoded,
    );
  }
  return (
    <FormDialog
      title="New API key"
      action="Create key"
      isValid={name.trim() !== ''}
      onSubmit={create}
      onClose={onClose}
    >
      <TextInput
        label="Name"
        maxLength={200}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <NativeSelect
        label="Expires"
        data={LIFETIMES}
        value={days}
        onChange={({ target }) => setDays(target.value)}
      />
      <Checkbox
        label="Give it fewer roles than I have"
        checked={roles !== undefined}
        onChange={({ target }) => setRoles(target.checked ? { [SPACE]: 'viewer' } : undefined)}
      />
      {roles && <RolesInput roles={roles} onChange={setRoles} />}
    </FormDialog>
  );
}

function Token({ token, onClose }: { token: string; onClose: () => void }): ReactNode {
  return (
    <Dialog title="Copy the key now" size={620} onClose={onClose}>
      <TextInput
        label="API key"
        readOnly
        classNames={{ input: 'code' }}
        value={token}
        description="It is shown only this once. Send it as Authorization: ApiKey KEY."
        onFocus={({ target }) => target.select()}
      />
      <Group justify="flex-end" gap="xs">
        {isSecureContext && (
          <CopyButton value={token}>
            {({ copied, copy }) => (
              <Button variant="default" onClick={copy}>
                {copied ? 'Copied' : 'Copy'}
              </Button>
            )}
          </CopyButton>
        )}
        <Button onClick={onClose}>Done</Button>
      </Group>
    </Dialog>
  );
}

export function ApiKeys(): ReactNode {
  const query = useQuery(read<{ data: ApiKey[] }>(PATH));
  const [isAdding, setAdding] = useState(false);
  const [token, setToken] = useState<string>();
  const [revoking, setRevoking] = useState<ApiKey>();
  return (
    <Page
      title="API keys"
      isNarrow
      about="A key lets a script act as its owner."
      actions={
        <Button leftSection={<IconPlus size={16} />} onClick={() => setAdding(true)}>
          New API key
        </Button>
      }
    >
      <div className="panel rule-table">
        <Loaded query={query}>
          {({ data }) =>
            data.length === 0 ? (
              <Empty icon={IconKey} title="There are no API keys" />
            ) : (
              <ListTable
                label="API keys"
                titles={['Name', 'Owner', 'Roles', 'Created', 'Expires']}
                rows={data.map((key) => ({
                  key: key.id,
                  cells: [
                    key.name,
                    key.owner,
                    key.roles ? <RoleBadges key="roles" roles={key.roles} /> : "The owner's",
                    <Time key="created" at={key.created_at} />,
                    key.expires_at ? <Time key="expires" at={key.expires_at} /> : 'Never',
                  ],
                  actions: <RowButton onClick={() => setRevoking(key)}>Revoke</RowButton>,
                }))}
              />
            )
          }
        </Loaded>
      </div>
      {isAdding && <NewKey onMade={setToken} onClose={() => setAdding(false)} />}
      {token && !isAdding && <Token token={token} onClose={() => setToken(undefined)} />}
      {revoking && (
        <FormDialog
          title="Revoke this key?"
          action="Revoke key"
          isDangerous
          onSubmit={() => writing(() => ask('DELETE', `${PATH}/${revoking.id}`))}
          onClose={() => setRevoking(undefined)}
        >
          <Text size="sm" className="wraps">
            Whatever uses "{revoking.name}" stops working at once.
          </Text>
        </FormDialog>
      )}
    </Page>
  );
}
