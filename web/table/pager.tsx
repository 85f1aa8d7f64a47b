import { Group, NativeSelect, Pagination, Text } from '@mantine/core';
import { useEffect, type ReactNode } from 'react';
import { digits } from '../../src/wording.ts';
import { PAGE_SIZES, type View } from './view.ts';

export function Pager({ view, total }: { view: View; total: number }): ReactNode {
  const { page, per_page } = view.paging;
  const last = Math.max(1, Math.ceil(total / per_page));
  // The rows of the last page may have gone.
  useEffect(() => {
    if (page > last) view.change({ page: last }, true);
  });
  if (total === 0) return null;
  const range = `${digits((Math.min(page, last) - 1) * per_page + 1)}–${digits(Math.min(page * per_page, total))} of ${digits(total)}`;
  return (
    <Group justify="space-between" className="table-footer">
      <Group gap="sm">
        <NativeSelect
          aria-label="Rows per page"
          size="xs"
          data={PAGE_SIZES.map((size) => ({ value: String(size), label: `${size} per page` }))}
          value={per_page}
          onChange={({ target }) => view.filter({ per_page: target.value })}
        />
        <Text size="sm" c="dimmed">
          {range}
        </Text>
      </Group>
      <Pagination
        total={last}
        value={page}
        size="sm"
        hideWithOnePage
        onChange={(next) => {
          view.change({ page: next });
          scrollTo({ top: 0 });
        }}
        getControlProps={(control) => ({ 'aria-label': `Go to the ${control} page` })}
        getItemProps={(number) => ({ 'aria-label': `Page ${number}` })}
      />
    </Group>
  );
}
