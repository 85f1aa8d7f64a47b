// The tab "Copies": which custom rules began as duplicates of prebuilt ones.
import { Button, Group, Stack, Table, Text, VisuallyHidden } from '@mantine/core';
import { IconCopy } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import { useSession } from '../app/session.ts';
import { tell, useWrite } from '../kit/outcome.tsx';
import { Empty, Loaded } from '../kit/states.tsx';
import { Pager } from '../table/pager.tsx';
import { useView } from '../table/view.ts';
import { CopyRow, STATUSES } from './copy-row.tsx';
import { OriginDialog } from './origin-dialog.tsx';
import { copies, link, type Kinship } from './queries.ts';

const ORDER = Object.keys(STATUSES);

function CopyTable({ all }: { all: readonly Kinship[] }): ReactNode {
  const { mayEdit } = useSession();
  const view = useView({ sorts: [], filters: {} });
  const [setting, setSetting] = useState<string>();
  if (all.length === 0) return <Empty icon={IconCopy} title="This space has no custom rules" />;
  const { page, per_page } = view.paging;
  const rows = all.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  const open = all.find(({ id }) => id === setting);
  return (
    <>
      <Table aria-label="Custom rules" horizontalSpacing="md" verticalSpacing="xs" layout="fixed">
        <Table.Thead>
          <Table.Tr>
            <Table.Th w="26%">Custom rule</Table.Th>
            <Table.Th w={116}>Status</Table.Th>
            <Table.Th>Copied from</Table.Th>
            {mayEdit && (
              <Table.Th w={280}>
                <VisuallyHidden>Actions</VisuallyHidden>
              </Table.Th>
            )}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.slice((page - 1) * per_page, page * per_page).map((copy) => (
            <CopyRow key={copy.id} copy={copy} onSet={() => setSetting(copy.id)} />
          ))}
        </Table.Tbody>
      </Table>
      <Pager view={view} total={all.length} />
      {open && <OriginDialog copy={open} onClose={() => setSetting(undefined)} />}
    </>
  );
}

export function Copies(): ReactNode {
  const { mayEdit } = useSession();
  const query = useQuery(copies);
  const found = query.data?.data.filter(({ status }) => status === 'found') ?? [];
  const linkAll = useWrite(async () =>
    tell('linked', await link(found.map(({ id, revision, origin }) => ({ id, revision, origin })))),
  );
  return (
    <Stack gap="sm">
      <Group justify="space-between" wrap="nowrap" mih={36}>
        <Text size="sm">
          A copy that is linked to its origin gets that rule's updates, under Rule updates. It stays
          a custom rule, with its own name.
        </Text>
        {mayEdit && found.length > 0 && (
          <Button flex="none" loading={linkAll.isPending} onClick={() => linkAll.mutate()}>
            Link {counted(found.length, 'found copy', 'found copies')}
          </Button>
        )}
      </Group>
      <div className="panel rule-table">
        <Loaded query={query}>{({ data }) => <CopyTable all={data} />}</Loaded>
      </div>
    </Stack>
  );
}
