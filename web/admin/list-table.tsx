import { Table, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';

interface ListTableProps {
  readonly label: string;
  readonly titles: readonly string[];
  /** Each has a cell for each title, and then its buttons. */
  readonly rows: readonly {
    readonly key: string;
    readonly cells: readonly ReactNode[];
    readonly actions: ReactNode;
  }[];
}

export function ListTable({ label, titles, rows }: ListTableProps): ReactNode {
  return (
    <Table aria-label={label} horizontalSpacing="md">
      <Table.Thead>
        <Table.Tr>
          {titles.map((title) => (
            <Table.Th key={title}>{title}</Table.Th>
          ))}
          <Table.Th>
            <VisuallyHidden>Actions</VisuallyHidden>
          </Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map(({ key, cells, actions }) => (
          <Table.Tr key={key}>
            {cells.map((cell, index) => (
              <Table.Td key={index} className={index === 0 ? 'wraps' : undefined}>
                {cell}
              </Table.Td>
            ))}
            <Table.Td>
              <div className="table-actions">{actions}</div>
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
