import { Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { differingParts } from '../../src/show/parts.ts';
import { Diff } from '../kit/diff.tsx';
import { labelOf } from './labels.ts';

interface FieldDiffProps {
  readonly name: string;
  readonly before: unknown;
  readonly after: unknown;
  /** The headings of a side-by-side diff. */
  readonly sides?: readonly [string, string];
}

/** A diff for each part of the field that differs. */
export function FieldDiff({ name, before, after, sides }: FieldDiffProps): ReactNode {
  const all = differingParts(name, before, after);
  // The kind of a query or data source that only one side has goes without saying.
  const parts = all.filter(
    (part) => part.label !== 'type' || all.length === 1 || (part.before && part.after),
  );
  if (parts.length === 0)
    return (
      <Text size="sm" c="dimmed">
        No changes
      </Text>
    );
  return (
    <Stack gap="xs">
      {parts.map((part, index) => (
        <Diff
          key={JSON.stringify(part)}
          {...part}
          isSplit={sides !== undefined}
          sides={index === 0 ? sides : undefined}
        />
      ))}
    </Stack>
  );
}

/** One field of a list of them. */
export function TitledDiff(props: FieldDiffProps): ReactNode {
  return (
    <section aria-label={labelOf(props.name)}>
      <Title order={3} fz="sm" mb={6}>
        {labelOf(props.name)}
      </Title>
      <FieldDiff {...props} />
    </section>
  );
}
