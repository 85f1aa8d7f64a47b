// The page "Users". An admin of all spaces manages users, and an admin of one its members.
import { Button, Text, TextInput } from '@mantine/core';
import { IconLock, IconPlus } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { USER_NAME, type Roles } from '../../src/manage/roles.ts';
import { ask, OWN, SPACE } from '../api/client.ts';
import { read } from '../api/queries.ts';
import type { User } from '../api/types.ts';
import { isPassword, NewPassword } from '../app/new-password.tsx';
import { useSession } from '../app/session.ts';
import { RowButton } from '../kit/buttons.tsx';
import { FormDialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { Page } from '../kit/page.tsx';
import { Empty, Loaded } from '../kit/states.tsx';
import { ListTable } from './list-table.tsx';
import { Members } from './members.tsx';
import { RoleBadges, RolesInput } from './roles-input.tsx';

interface UserDialogProps {
  /** Undefined for a new one. */
  readonly user: User | undefined;
  readonly taken: readonly string[];
  readonly onClose: () => void;
}

function UserDialog({ user, taken, onClose }: UserDialogProps): ReactNode {
  const [name, setName] = useState(user?.username ?? '');
  const [password, setPassword] = useState('');
  const [roles, setRoles] = useState<Roles>(user?.roles ?? { [SPACE]: 'viewer' });
  // The route creates or replaces, so a name that is taken would change that user.
  const problem =
    !user && taken.includes(name)
      ? 'There is a user of that name'
      : !USER_NAME.test(name) && 'Up to 100 letters, digits and . _ @ -';
  const save = (): Promise<unknown> =>
    writing(() =>
      ask('PUT', `${OWN}/users/${name}`, { body: { roles, password: password || undefined } }),
    );
  return (
    <FormDialog
      title={user ? `Edit ${user.username}` : 'New user'}
      action={user ? 'Save' : 'Create user'}
      isValid={!problem && (isPassword(password) || (user !== undefined && password === ''))}
      onSubmit={save}
      onClose={onClose}
    >
      {!user && (
        <TextInput
          label="User name"
          autoComplete="off"
          value={name}
          error={name !== '' && problem}
          onChange={({ target }) => setName(target.value)}
        />
      )}
      <NewPassword value={password} onChange={setPassword} isOptional={user !== undefined} />
      <RolesInput roles={roles} onChange={setRoles} />
    </FormDialog>
  );
}

function AllUsers(): ReactNode {
  const query = useQuery(read<{ data: User[] }>(`${OWN}/users`));
  const [editing, setEditing] = useState<{ user?: User }>();
  const [deleting, setDeleting] = useState<string>();
  return (
    <Page
      title="Users"
      isNarrow
      about="A viewer reads and exports. An editor also writes. An admin also gives roles."
      actions={
        <Button
          leftSection={<IconPlus size={16} />}
          disabled={!query.data}
          onClick={() => setEditing({})}
        >
          New user
        </Button>
      }
    >
      <div className="panel rule-table">
        <Loaded query={query}>
          {({ data }) => (
            <ListTable
              label="Users"
              titles={['Name', 'Roles', 'Password']}
              rows={data.map((user) => ({
                key: user.username,
                cells: [
                  user.username,
                  <RoleBadges key="roles" roles={user.roles} />,
                  user.has_password ? 'Set' : 'None',
                ],
                actions: (
                  <>
                    <RowButton onClick={() => setEditing({ user })}>Edit</RowButton>
                    <RowButton onClick={() => setDeleting(user.username)}>Delete</RowButton>
                  </>
                ),
              }))}
            />
          )}
        </Loaded>
      </div>
      {editing && (
        <UserDialog
          user={editing.user}
          taken={query.data?.data.map(({ username }) => username) ?? []}
          onClose={() => setEditing(undefined)}
        />
      )}
      {deleting && (
        <FormDialog
          title={`Delete ${deleting}?`}
          action="Delete user"
          isDangerous
          onSubmit={() => writing(() => ask('DELETE', `${OWN}/users/${deleting}`))}
          onClose={() => setDeleting(undefined)}
        >
          <Text size="sm">
            The user's sessions and API keys end too. The history keeps the name.
          </Text>
        </FormDialog>
      )}
    </Page>
  );
}

export function Users(): ReactNode {
  const { isOverallAdmin, isSpaceAdmin } = useSession();
  if (isOverallAdmin) return <AllUsers />;
  return isSpaceAdmin ? <Members /> : <Empty icon={IconLock} title="Only an admin manages users" />;
}
