import { Anchor, Group, Stack, Title } from '@mantine/core';
import { IconChevronLeft } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';

interface PageProps {
  readonly title: string;
  readonly back?: { readonly to: string; readonly label: string };
  /** Under the title. */
  readonly about?: ReactNode;
  readonly actions?: ReactNode;
  readonly isNarrow?: boolean;
  readonly children: ReactNode;
}

export function Page({ title, back, about, actions, isNarrow, children }: PageProps): ReactNode {
  return (
    <Stack maw={isNarrow ? 980 : 1680} mx="auto">
      <title>{`${title} · rulegraft`}</title>
      <div>
        {back && (
          <Anchor component={Link} to={back.to} size="sm" className="back">
            <IconChevronLeft size={14} aria-hidden /> <span className="cut">{back.label}</span>
          </Anchor>
        )}
        <Group justify="space-between" align="flex-start" wrap="nowrap">
          <Title order={1} className="wraps">
            {title}
          </Title>
          <Group gap="xs" wrap="nowrap" flex="none">
            {actions}
          </Group>
        </Group>
        {about && (
          <Group gap="xs" mt={6} fz="sm" c="dimmed">
            {about}
          </Group>
        )}
      </div>
      {children}
    </Stack>
  );
}

interface PanelProps {
  readonly title: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Panel({ title, actions, children }: PanelProps): ReactNode {
  return (
    <section className="panel" aria-label={title}>
      <div className="panel-header">
        <Title order={2} size="h3">
          {title}
        </Title>
        {actions}
      </div>
      <div className="panel-body">{children}</div>
    </section>
  );
}
