// A whole rule, to read.
import { Stack } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import type { Rule } from '../api/types.ts';
import { Panel } from '../kit/page.tsx';
import { Modified } from '../table/cells.tsx';
import { labelOf } from './labels.ts';
import { SECTIONS, type Section } from './sections.ts';
import { isUnset, valueIn } from './values.ts';
import { Value } from './views.tsx';

interface RuleSectionsProps {
  readonly rule: Rule;
  readonly sections?: readonly Section[];
  /** The fields that differ from the base, and what shows how. */
  readonly modified?: readonly string[];
  readonly onModified?: () => void;
}

/** With the vendor's keys under About. */
export const WHOLE_RULE: readonly Section[] = SECTIONS.map((section, index) =>
  index === 0 ? { ...section, fields: [...section.fields, 'author', 'license'] } : section,
);

export const ATTACHMENTS: Section = {
  title: 'Actions and exceptions',
  fields: ['actions', 'exceptions_list'],
};

export function RuleSections({
  rule,
  sections = WHOLE_RULE,
  modified = [],
  onModified,
}: RuleSectionsProps): ReactNode {
  const isShown = (name: string): boolean =>
    modified.includes(name) || ATTACHMENTS.fields.includes(name) || !isUnset(valueIn(rule, name));
  return (
    <Stack>
      {sections
        .filter(({ fields }) => fields.some(isShown))
        .map(({ title, fields }) => (
          <Panel key={title} title={title}>
            <dl className="rule-fields">
              {fields.filter(isShown).map((name) => (
                <Fragment key={name}>
                  <dt>
                    {labelOf(name)} {modified.includes(name) && <Modified onClick={onModified} />}
                  </dt>
                  <dd>
                    <Value name={name} value={valueIn(rule, name)} />
                  </dd>
                </Fragment>
              ))}
            </dl>
          </Panel>
        ))}
    </Stack>
  );
}
