// The page "Activity": every request that wrote rules, and its undo.
import { Anchor, Table, Text, VisuallyHidden } from '@mantine/core';
import { IconHistory } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { counted, digits } from '../../src/wording.ts';
import { OWN } from '../api/client.ts';
import { read } from '../api/queries.ts';
import type { Entry, Operation, Page as PageOf } from '../api/types.ts';
import { rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { labelsOf } from '../fields/labels.ts';
import { RowButton } from '../kit/buttons.tsx';
import { Dialog, FormDialog } from '../kit/layers.tsx';
import { undoAndTell, writing } from '../kit/outcome.tsx';
import { Page } from '../kit/page.tsx';
import { Empty, Loaded } from '../kit/states.tsx';
import { Time } from '../kit/text.tsx';
import { Pager } from '../table/pager.tsx';
import { useView } from '../table/view.ts';
import { actionLabel, actorLabel } from './action-words.ts';

type Row = Operation & { readonly rules_count: number };

const MOST_NAMED = 1000;

function titleOf(operation: Row): string {
  return `${actionLabel(operation)}: ${counted(operation.rules_count, 'rule')}`;
}

function RulesOf({ operation }: { operation: Row }): ReactNode {
  const query = useQuery(
    read<PageOf<Entry>>(`${OWN}/history`, { operation_id: operation.id, per_page: MOST_NAMED }),
  );
  return (
    <Loaded query={query}>
      {({ data, total }) => (
        <ul className="mishaps" aria-label="Rules" tabIndex={0} data-tall>
          {data
            .toSorted((a, b) => a.name.localeCompare(b.name))
            .map(({ entry, id, name, change, overwritten }) => (
              <li key={entry}>
                {change === 'deleted' ? (
                  name
                ) : (
                  <Anchor
                    component={Link}
                    to={`${rulePath(id)}?tab=history`}
                    inherit
                    underline="always"
                  >
                    {name}
                  </Anchor>
                )}
                {overwritten && ` (replaced your ${labelsOf(overwritten)})`}
              </li>
            ))}
          {total > data.length && <li>and {digits(total - data.length)} more</li>}
        </ul>
      )}
    </Loaded>
  );
}

export function Activity(): ReactNode {
  const { mayEdit } = useSession();
  const view = useView({ sorts: [], filters: {} });
  const query = useQuery({
    ...read<PageOf<Row>>(`${OWN}/operations`, view.paging),
    placeholderData: keepPreviousData,
  });
  const [listed, setListed] = useState<Row>();
  const [undoing, setUndoing] = useState<Row>();
  return (
    <Page
      title="Activity"
      isNarrow
      about="Every change to the rules of this space, the newest first."
    >
      <div className="panel rule-table">
        <Loaded query={query}>
          {({ data, total }) => (
            <>
              {total === 0 ? (
                <Empty icon={IconHistory} title="Nothing has happened yet" />
              ) : (
                <Table aria-label="Activity" horizontalSpacing="md">
                  <Table.Thead>
                    <Table.Tr>
                      {['When', 'What', 'Rules', 'By'].map((title) => (
                        <Table.Th key={title}>{title}</Table.Th>
                      ))}
                      {mayEdit && (
                        <Table.Th w={90}>
                          <VisuallyHidden>Action</VisuallyHidden>
                        </Table.Th>
                      )}
                    </Table.Tr>
                  </Table.Thead>
                  <Table.Tbody>
                    {data.map((row) => (
                      <Table.Tr key={row.id}>
                        <Table.Td>
                          <Time at={row.at} />
                        </Table.Td>
                        <Table.Td className="wraps">
                          {actionLabel(row)}
                          {row.reason && (
                            <Text size="xs" c="dimmed">
                              {row.reason}
                            </Text>
                          )}
                        </Table.Td>
                        <Table.Td>
                          <Anchor
                            component="button"
                            inherit
                            className="nowrap"
                            onClick={() => setListed(row)}
                          >
                            {counted(row.rules_count, 'rule')}
                          </Anchor>
                        </Table.Td>
                        <Table.Td className="wraps">{actorLabel(row)}</Table.Td>
                        {mayEdit && (
                          <Table.Td>
                            {row.action !== 'find_base' && (
                              <RowButton onClick={() => setUndoing(row)}>Undo</RowButton>
                            )}
                          </Table.Td>
                        )}
                      </Table.Tr>
                    ))}
                  </Table.Tbody>
                </Table>
              )}
              <Pager view={view} total={total} />
            </>
          )}
        </Loaded>
      </div>
      {listed && (
        <Dialog title={titleOf(listed)} size={620} onClose={() => setListed(undefined)}>
          <RulesOf operation={listed} />
        </Dialog>
      )}
      {undoing && (
        <FormDialog
          title="Undo this change?"
          action="Undo"
          size={620}
          onSubmit={() => writing(() => undoAndTell([undoing.id], undoing.rules_count))}
          onClose={() => setUndoing(undefined)}
        >
          <Text size="sm">
            <strong>{titleOf(undoing)}.</strong> Each goes back to what it was before, and one that
            this change created is deleted. A rule that has been edited since is left alone.
          </Text>
          <RulesOf operation={undoing} />
        </FormDialog>
      )}
    </Page>
  );
}
