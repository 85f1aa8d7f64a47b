// What stands in for data that is on its way, absent, or could not be loaded.
import { Button, Group, Skeleton, Stack, Text } from '@mantine/core';
import { IconCloudOff, type Icon as IconType } from '@tabler/icons-react';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Callout } from './tone.tsx';

interface EmptyProps {
  readonly icon: IconType;
  readonly title: string;
  readonly actions?: ReactNode;
  readonly children?: ReactNode;
}

export function Empty({ icon: Icon, title, actions, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon size={40} stroke={1.3} aria-hidden />
      <Text fw={600} size="lg" role="status">
        {title}
      </Text>
      {children && (
        <Text c="dimmed" size="sm" maw={520}>
          {children}
        </Text>
      )}
      {actions && (
        <Group gap="xs" mt="xs">
          {actions}
        </Group>
      )}
    </div>
  );
}

export function Loading({ lines = 6 }: { lines?: number }): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" aria-busy p="md">
      {Array.from({ length: lines }, (_, line) => (
        <Skeleton key={line} h={26} />
      ))}
    </Stack>
  );
}

function Retry({ query }: { query: UseQueryResult }): ReactNode {
  return (
    <Button
      variant="default"
      size="xs"
      loading={query.isFetching}
      onClick={() => void query.refetch()}
    >
      Retry
    </Button>
  );
}

/** For data that is still shown, though loading it again has failed. */
export function Outdated({ query }: { query: UseQueryResult }): ReactNode {
  if (!query.error || query.data === undefined) return null;
  return (
    <Callout tone="warn" title="This may be out of date" actions={<Retry query={query} />}>
      {query.error.message}
    </Callout>
  );
}

/** For a query that has no data. */
export function Unloaded({ query }: { query: UseQueryResult }): ReactNode {
  if (!query.error) return <Loading />;
  return (
    <Empty icon={IconCloudOff} title="This could not be loaded" actions={<Retry query={query} />}>
      {query.error.message}
    </Empty>
  );
}

interface LoadedProps<T> {
  readonly query: UseQueryResult<T>;
  readonly children: (data: T) => ReactNode;
}

export function Loaded<T>({ query, children }: LoadedProps<T>): ReactNode {
  if (query.data === undefined) return <Unloaded query={query} />;
  return (
    <>
      <Outdated query={query} />
      {children(query.data)}
    </>
  );
}
