import { Button, NativeSelect, TextInput } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { USER_NAME } from '../../src/manage/roles.ts';
import { ask, OWN } from '../api/client.ts';
import { read } from '../api/queries.ts';
import { RowButton } from '../kit/buttons.tsx';
import { FormDialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { Page } from '../kit/page.tsx';
import { Loaded } from '../kit/states.tsx';
import { capitalized } from '../kit/text.tsx';
import { ListTable } from './list-table.tsx';
import { ROLE_OPTIONS } from './roles-input.tsx';

interface Member {
  readonly username: string;
  readonly role: string;
}

export function Members(): ReactNode {
  const query = useQuery(read<{ data: Member[] }>(`${OWN}/members`));
  const [member, setMember] = useState<Member>();
  return (
    <Page
      title="Users of this space"
      isNarrow
      about="An admin of all spaces creates users. You give them a role here."
      actions={
        <Button
          leftSection={<IconPlus size={16} />}
          onClick={() => setMember({ username: '', role: 'viewer' })}
        >
          Give a role
        </Button>
      }
    >
      <div className="panel rule-table">
        <Loaded query={query}>
          {({ data }) => (
            <ListTable
              label="Users"
              titles={['Name', 'Role']}
              rows={data.map((row) => ({
                key: row.username,
                cells: [row.username, capitalized(row.role)],
                actions: <RowButton onClick={() => setMember(row)}>Edit</RowButton>,
              }))}
            />
          )}
        </Loaded>
      </div>
      {member && (
        <FormDialog
          title="Role in this space"
          action="Save"
          isValid={USER_NAME.test(member.username)}
          onSubmit={() =>
            writing(() =>
              ask('PUT', `${OWN}/members/${member.username}`, {
                body: { role: member.role || null },
              }),
            )
          }
          onClose={() => setMember(undefined)}
        >
          <TextInput
            label="User name"
            value={member.username}
            onChange={({ target }) => setMember({ ...member, username: target.value })}
          />
          <NativeSelect
            label="Role"
            data={ROLE_OPTIONS}
            value={member.role}
            onChange={({ target }) => setMember({ ...member, role: target.value })}
          />
        </FormDialog>
      )}
    </Page>
  );
}
