import { Button } from '@mantine/core';
import { IconBug, IconMapOff } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useRouteError } from 'react-router';
import { Empty } from '../kit/states.tsx';
import { PATHS } from './paths.ts';

export function NotFound({
  title = 'There is no such page',
  children,
}: {
  title?: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <Empty
      icon={IconMapOff}
      title={title}
      actions={
        <Button component={Link} to={PATHS.rules}>
          Go to the rules
        </Button>
      }
    >
      {children}
    </Empty>
  );
}

/** Also shown when a part of the app could not be fetched. */
export function Crash(): ReactNode {
  const error = useRouteError();
  return (
    <Empty
      icon={IconBug}
      title="This page could not be shown"
      actions={<Button onClick={() => location.reload()}>Reload</Button>}
    >
      Check that the server is running, then reload. Your drafts are kept. The cause:{' '}
      {error instanceof Error ? error.message : 'unknown'}
    </Empty>
  );
}
