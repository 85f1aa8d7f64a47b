import { Group, Stack, Text } from '@mantine/core';
import { IconEqual } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import type { Update } from '../api/types.ts';
import { SECTIONS } from '../fields/sections.ts';
import { Disclosure } from '../kit/buttons.tsx';
import { Empty } from '../kit/states.tsx';
import { ToneIcon } from '../kit/tone.tsx';
import { RuleCallouts } from './callouts.tsx';
import type { FieldDraft } from './drafts.ts';
import { Field, type Look } from './field.tsx';
import { isAccepted, type ReviewField } from './model.ts';

export function sectionOf(name: string): string {
  return SECTIONS.find(({ fields }) => fields.includes(name))?.title ?? 'Other keys';
}

interface UpdatesTabProps {
  readonly update: Update;
  readonly fields: readonly ReviewField[];
  /** By the name of a field, or the title of a section. */
  readonly looks: ReadonlyMap<string, Look>;
  readonly onLook: (key: string, look: Look) => void;
  readonly onChange: (field: ReviewField, state: FieldDraft) => void;
}

function InfoBar({ fields }: { fields: readonly ReviewField[] }): ReactNode {
  const count = (test: (field: ReviewField) => boolean): number => fields.filter(test).length;
  const open = count((field) => !isAccepted(field));
  const conflicts = count(
    ({ diff, kind, name }) => diff.conflict !== 'NONE' && (kind !== 'fixed' || name === 'type'),
  );
  return (
    <Group className="info-bar" gap="lg">
      <Group role="status" gap="lg">
        <span>
          {counted(
            count(({ diff }) => diff.has_update),
            'field',
          )}{' '}
          with updates
        </span>
        <span>{counted(conflicts, 'field')} with conflicts</span>
        <Group gap={6}>
          <ToneIcon tone={open > 0 ? 'bad' : 'good'} />
          {counted(open, 'field')} not yet accepted
        </Group>
      </Group>
      <Text size="xs" c="dimmed" ml="auto">
        Enabled state, actions and exceptions are kept.
      </Text>
    </Group>
  );
}

export function UpdatesTab({
  update,
  fields,
  looks,
  onLook,
  onChange,
}: UpdatesTabProps): ReactNode {
  const titles = [...new Set(fields.map(({ name }) => sectionOf(name)))];
  return (
    <Stack>
      <InfoBar fields={fields} />
      <RuleCallouts update={update} />
      {fields.length === 0 && <Empty icon={IconEqual} title="Only the version changes" />}
      {titles.map((title) => {
        const isOpen = looks.get(title)?.isOpen ?? true;
        return (
          <Stack key={title} gap="xs">
            <h3 className="section-title">
              <Disclosure isOpen={isOpen} onToggle={(next) => onLook(title, { isOpen: next })}>
                {title}
              </Disclosure>
            </h3>
            {isOpen &&
              fields
                .filter(({ name }) => sectionOf(name) === title)
                .map((field) => (
                  <Field
                    key={field.name}
                    field={field}
                    target={update.target_rule}
                    look={looks.get(field.name) ?? {}}
                    onLook={(look) => onLook(field.name, look)}
                    onChange={(state) => onChange(field, state)}
                  />
                ))}
          </Stack>
        );
      })}
    </Stack>
  );
}
