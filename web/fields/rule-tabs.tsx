// The tabs of a flyout that show a vendor's rule.
import { Tabs } from '@mantine/core';
import { IconBook } from '@tabler/icons-react';
import { type ReactNode } from 'react';
import { textOf } from '../../src/show/parts.ts';
import type { Rule } from '../api/types.ts';
import { FlyoutBody } from '../kit/layers.tsx';
import { Empty } from '../kit/states.tsx';
import { Markdown } from '../kit/markdown.tsx';
import { RuleSections, WHOLE_RULE } from './rule-sections.tsx';

const OVERVIEW = WHOLE_RULE.map((section) => ({
  ...section,
  fields: section.fields.filter((name) => name !== 'note'),
}));

export const FIRST_TAB = '0';

interface RuleTabsProps {
  readonly tab: string;
  readonly onTab: (tab: string) => void;
  readonly rule: Rule;
  /** By label. They come first. */
  readonly more?: Readonly<Record<string, ReactNode>>;
}

export function RuleTabs({ rule, more, tab: open, onTab }: RuleTabsProps): ReactNode {
  const note = textOf(rule.note);
  const tabs = Object.entries({
    ...more,
    Overview: <RuleSections rule={rule} sections={OVERVIEW} />,
    'Investigation guide': note ? (
      <Markdown text={note} />
    ) : (
      <Empty icon={IconBook} title="This rule has no investigation guide" />
    ),
  });
  return (
    <Tabs value={open} onChange={(tab) => onTab(tab ?? FIRST_TAB)} className="flyout-tabs">
      <Tabs.List px="md">
        {tabs.map(([label], index) => (
          <Tabs.Tab key={label} value={String(index)}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {tabs.map(([label, content], index) => (
        <Tabs.Panel
          key={label}
          value={String(index)}
          className={open === String(index) ? 'flyout-tabs' : undefined}
        >
          {open === String(index) && <FlyoutBody>{content}</FlyoutBody>}
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}
