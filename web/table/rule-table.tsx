// The table of every list of rules. The server pages, sorts and filters.
import { Button, Checkbox, Table, Text, UnstyledButton, VisuallyHidden } from '@mantine/core';
import { IconArrowDown, IconArrowUp, IconSearchOff, IconSelector } from '@tabler/icons-react';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import { Empty, Outdated, Unloaded } from '../kit/states.tsx';
import { Pager } from './pager.tsx';
import type { Selection } from './selection.ts';
import type { View } from './view.ts';

export interface Column<T> {
  readonly title: string;
  readonly isTitleHidden?: boolean;
  /** The server's name for what it sorts by. */
  readonly sort?: string;
  /** The one column with none takes the rest. */
  readonly width?: number;
  readonly cell: (row: T) => ReactNode;
}

interface RuleTableProps<T> {
  readonly label: string;
  readonly view: View;
  readonly query: UseQueryResult<{ readonly total: number }>;
  readonly rows: readonly T[];
  readonly columns: readonly (Column<T> | false)[];
  readonly nameOf: (row: T) => string;
  readonly selection: Selection<T> | undefined;
  /** What can be done with the rows, above them. */
  readonly actions: ReactNode;
  /** For a table that has no rows whatever the filters. */
  readonly empty: ReactNode;
}

function Heading<T>({ column, view }: { column: Column<T>; view: View }): ReactNode {
  const { title, sort, width, isTitleHidden } = column;
  const order = view.sort.field === sort ? view.sort.order : undefined;
  const Icon = { asc: IconArrowUp, desc: IconArrowDown, none: IconSelector }[order ?? 'none'];
  return (
    <Table.Th w={width} aria-sort={order && (order === 'asc' ? 'ascending' : 'descending')}>
      {sort ? (
        <UnstyledButton
          className="sorter"
          onClick={() => view.filter({ sort, order: order === 'asc' ? 'desc' : 'asc' })}
        >
          {title}
          <Icon size={13} aria-hidden />
        </UnstyledButton>
      ) : isTitleHidden ? (
        <VisuallyHidden>{title}</VisuallyHidden>
      ) : (
        title
      )}
    </Table.Th>
  );
}

function Rows<T extends { readonly rule_id: string }>(props: RuleTableProps<T>): ReactNode {
  const { label, view, query, rows, nameOf, selection } = props;
  const columns = props.columns.filter((column) => column !== false);
  const isEvery = selection?.rows.length === rows.length;
  return (
    <Table
      aria-label={label}
      aria-busy={query.isPlaceholderData}
      layout="fixed"
      highlightOnHover
      horizontalSpacing={8}
      verticalSpacing={7}
    >
      <Table.Thead>
        <Table.Tr>
          {selection && (
            <Table.Th w={38}>
              <Checkbox
                size="xs"
                aria-label="Select this page"
                checked={isEvery}
                indeterminate={!isEvery && selection.rows.length > 0}
                onChange={() => selection.set(isEvery ? [] : rows)}
              />
            </Table.Th>
          )}
          {columns.map((column) => (
            <Heading key={column.title} column={column} view={view} />
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map((row) => (
          <Table.Tr key={row.rule_id} data-selected={selection?.has(row) || undefined}>
            {selection && (
              <Table.Td>
                <Checkbox
                  size="xs"
                  aria-label={`Select ${nameOf(row)}`}
                  checked={selection.has(row)}
                  onChange={({ target }) =>
                    selection.set(
                      rows.filter((other) =>
                        other === row ? target.checked : selection.has(other),
                      ),
                    )
                  }
                />
              </Table.Td>
            )}
            {columns.map(({ title, cell }) => (
              <Table.Td key={title}>{cell(row)}</Table.Td>
            ))}
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

export function RuleTable<T extends { readonly rule_id: string }>(
  props: RuleTableProps<T>,
): ReactNode {
  const { view, query, rows, actions, empty } = props;
  if (!query.data)
    return (
      <div className="panel">
        <Unloaded query={query} />
      </div>
    );
  const { total } = query.data;
  const clear = (
    <Button variant="default" onClick={view.clear}>
      Clear filters
    </Button>
  );
  const noMatch = (
    <Empty icon={IconSearchOff} title="No rules match these filters" actions={clear} />
  );
  return (
    <>
      <Outdated query={query} />
      <div className="panel rule-table">
        {total > 0 && (
          <div className="panel-header">
            <Text size="sm" fw={600} role="status">
              {counted(total, 'rule')}
            </Text>
            {view.isFiltered && (
              <Button variant="subtle" size="compact-sm" onClick={view.clear}>
                Clear filters
              </Button>
            )}
            {/* Until the rows of a new filter are here, the count is the old one. */}
            <fieldset className="table-actions" disabled={query.isPlaceholderData}>
              {actions}
            </fieldset>
          </div>
        )}
        {total === 0 ? (
          view.isFiltered ? (
            noMatch
          ) : (
            empty
          )
        ) : (
          <div className="table-scroll">{rows.length > 0 && <Rows {...props} />}</div>
        )}
        {!query.isPlaceholderData || total > 0 ? <Pager view={view} total={total} /> : null}
      </div>
    </>
  );
}
