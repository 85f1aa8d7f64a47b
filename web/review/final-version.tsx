// The right side of a field: what will be saved, to read or to edit.
import { Button, Group, Text } from '@mantine/core';
import { IconCheck, IconPencil } from '@tabler/icons-react';
import { useRef, type KeyboardEvent, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useSession } from '../app/session.ts';
import { fill, readTyping, type Typing } from '../editors/editors.ts';
import { FieldEditor, focusEditor } from '../editors/field-editor.tsx';
import { Value } from '../fields/views.tsx';
import type { FieldDraft } from './drafts.ts';
import type { ReviewField } from './model.ts';

interface FinalVersionProps {
  readonly field: ReviewField;
  readonly onChange: (state: FieldDraft) => void;
}

function prefillsOf({ diff }: ReviewField): [label: string, value: unknown][] {
  return Object.entries({
    Current: diff.current_version,
    Target: diff.target_version,
    ...(diff.has_base_version && { Base: diff.base_version }),
    ...(diff.conflict === 'SOLVABLE' && { Merged: diff.merged_version }),
  });
}

export function FinalVersion({ field, onChange }: FinalVersionProps): ReactNode {
  const { name, diff, state, setting } = field;
  const { mayEdit } = useSession();
  const side = useRef<HTMLDivElement>(null);
  const editing =
    mayEdit && (state.status === 'editing' || state.status === 'required') ? state : undefined;
  const reading = editing && readTyping(name, editing, setting);

  function type(typing: Typing): void {
    const before = editing ?? {
      status: 'editing' as const,
      opened: state.value,
      value: state.value,
    };
    const { value, problems } = readTyping(name, typing, setting);
    onChange({ ...before, ...typing, value: problems.length === 0 ? value : before.value });
  }

  function edit(): void {
    flushSync(() => type(fill(name, state.value)));
    focusEditor(side.current);
  }

  function save(): void {
    if (!reading?.problems.length)
      onChange({ status: 'saved', value: reading ? reading.value : state.value });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!editing || event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!event.repeat) save();
  }

  return (
    <div
      className="field-side"
      role="group"
      aria-label="Final version"
      ref={side}
      onKeyDown={onKeyDown}
    >
      <div className="field-side-header">
        <Text size="sm" fw={600} mr="auto" className="nowrap">
          Final version
        </Text>
        {mayEdit && (
          <Group gap={6} role="group" aria-label="Prefill" wrap="nowrap">
            <Text size="xs" c="dimmed">
              Prefill
            </Text>
            <Button.Group>
              {prefillsOf(field).map(([label, value]) => (
                <Button
                  key={label}
                  variant="default"
                  size="compact-xs"
                  h={26}
                  px={8}
                  fw={500}
                  onClick={() => type(fill(name, value))}
                >
                  {label}
                </Button>
              ))}
            </Button.Group>
          </Group>
        )}
      </div>
      {editing && reading ? (
        <FieldEditor
          name={name}
          form={editing.form}
          problems={reading.problems}
          setting={setting}
          onChange={(form) => type({ filled: editing.filled, form })}
        />
      ) : (
        <div className="final-value scrolls" tabIndex={0}>
          <Value name={name} value={state.value} sources={setting.sources} />
        </div>
      )}
      {mayEdit && (
        <Group gap="xs" justify="flex-end">
          {editing ? (
            <>
              <Button
                key="reset"
                variant="default"
                size="xs"
                onClick={() => type(fill(name, editing.opened))}
              >
                Reset
              </Button>
              <Button key="save" size="xs" disabled={reading?.problems.length !== 0} onClick={save}>
                Save
              </Button>
            </>
          ) : (
            <>
              <Button
                key="edit"
                variant="default"
                size="xs"
                leftSection={<IconPencil size={14} />}
                data-edit
                onClick={edit}
              >
                Edit
              </Button>
              {state.status === 'automatic' && diff.conflict === 'SOLVABLE' && (
                <Button key="accept" size="xs" leftSection={<IconCheck size={14} />} onClick={save}>
                  Accept
                </Button>
              )}
            </>
          )}
        </Group>
      )}
    </div>
  );
}
