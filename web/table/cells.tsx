// Cells and columns that the tables share.
import { Popover, Stack, UnstyledButton } from '@mantine/core';
import { IconTag, type Icon as IconType } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import type { Rule } from '../api/types.ts';
import { capitalized } from '../kit/text.tsx';
import { Badge } from '../kit/tone.tsx';
import type { Column } from './rule-table.tsx';

export function Severity({ level }: { level: string }): ReactNode {
  return (
    <span className="severity" data-level={level}>
      {capitalized(level)}
    </span>
  );
}

export function Modified({
  hint,
  onClick,
}: {
  hint?: string;
  onClick?: (() => void) | undefined;
}): ReactNode {
  return (
    <Badge tone="mine" hint={hint} onClick={onClick}>
      Modified
    </Badge>
  );
}

/** A count that opens its list. */
export function Counter({
  icon: Icon,
  noun,
  items,
}: {
  icon: IconType;
  noun: string;
  items: readonly string[];
}): ReactNode {
  if (items.length === 0) return null;
  return (
    <Popover shadow="md" withArrow>
      <Popover.Target>
        <UnstyledButton
          className="badge"
          data-tone="plain"
          aria-label={counted(items.length, noun)}
        >
          <Icon size={12} aria-hidden /> {items.length}
        </UnstyledButton>
      </Popover.Target>
      <Popover.Dropdown p="xs" maw={380}>
        <Stack gap={4} align="flex-start">
          {items.map((item, index) => (
            <span key={index} className="chip">
              {item}
            </span>
          ))}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}

export function ratingColumns<T>(ruleOf: (row: T) => Rule): Column<T>[] {
  return [
    {
      title: 'Tags',
      width: 64,
      cell: (row) => <Counter icon={IconTag} noun="tag" items={ruleOf(row).tags} />,
    },
    { title: 'Risk score', sort: 'risk_score', width: 96, cell: (row) => ruleOf(row).risk_score },
    {
      title: 'Severity',
      sort: 'severity',
      width: 90,
      cell: (row) => <Severity level={ruleOf(row).severity} />,
    },
  ];
}
