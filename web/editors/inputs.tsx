// Inputs of one value each.
import { Input, NativeSelect, SegmentedControl, Switch, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { withLineFeeds } from '../../src/rule/normal.ts';
import { textOf } from '../../src/show/parts.ts';
import { errorOf, useSlot, type At } from './slot.tsx';

export interface Common {
  readonly at?: At;
  readonly label: string;
  /** For where a heading says it already. */
  readonly isLabelHidden?: boolean | undefined;
  readonly description?: ReactNode;
}

function labelling({ label, isLabelHidden, description }: Common): {
  label?: string;
  'aria-label'?: string;
  description: ReactNode;
} {
  return { [isLabelHidden ? 'aria-label' : 'label']: label, description };
}

interface LineProps extends Common {
  /** Whether clearing it removes the value. */
  readonly isOptional?: boolean;
  readonly placeholder?: string;
  readonly grow?: number;
}

export function Line(props: LineProps): ReactNode {
  const { value, set, problems } = useSlot(props.at);
  return (
    <TextInput
      {...labelling(props)}
      style={{ flexGrow: props.grow }}
      placeholder={props.placeholder}
      spellCheck={false}
      value={textOf(value)}
      error={errorOf(problems)}
      onChange={({ target }) => set(props.isOptional ? target.value || undefined : target.value)}
    />
  );
}

/** A browser edits text with line feeds alone. */
export function withLineEndsOf(old: unknown, text: string): string {
  return textOf(old).includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

export function Area(
  props: Common & { readonly isCode?: boolean; readonly rows?: number },
): ReactNode {
  const { value, set, problems } = useSlot(props.at);
  return (
    <Textarea
      {...labelling(props)}
      autosize
      minRows={props.rows ?? 1}
      maxRows={18}
      spellCheck={!props.isCode}
      classNames={{ input: props.isCode ? 'code' : undefined }}
      value={withLineFeeds(textOf(value))}
      error={errorOf(problems)}
      onChange={({ target }) => set(withLineEndsOf(value, target.value))}
    />
  );
}

/** What is no whole number stays in the form as text, for the schema to object to. */
export function Whole(props: Common): ReactNode {
  const { value, set, problems } = useSlot(props.at);
  return (
    <TextInput
      {...labelling(props)}
      inputMode="numeric"
      styles={{ wrapper: { maxWidth: 160 } }}
      value={textOf(value)}
      error={typeof value === 'string' ? 'Must be a whole number' : errorOf(problems)}
      onChange={({ target: { value: text } }) =>
        set(/^(?:\d{1,15}|-[1-9]\d{0,14})$/.test(text) ? Number(text) : text || undefined)
      }
    />
  );
}

interface ChoiceProps extends Common {
  /** Labels by value. The first stands for an absent one. */
  readonly options: Readonly<Record<string, string>>;
}

function dataOf({ options }: ChoiceProps): { value: string; label: string }[] {
  return Object.entries(options).map(([value, label]) => ({ value, label }));
}

export function Choice(props: ChoiceProps): ReactNode {
  const { value, set, problems } = useSlot(props.at);
  return (
    <NativeSelect
      {...labelling(props)}
      maw={280}
      data={dataOf(props)}
      value={textOf(value) || dataOf(props)[0]?.value}
      error={errorOf(problems)}
      onChange={({ target }) => set(target.value)}
    />
  );
}

/** A choice that decides which other inputs there are. */
export function Mode(props: ChoiceProps): ReactNode {
  const { value, set } = useSlot(props.at);
  return (
    <SegmentedControl
      aria-label={props.label}
      size="xs"
      w="fit-content"
      data={dataOf(props)}
      value={textOf(value)}
      onChange={set}
    />
  );
}

interface ToggleProps extends Common {
  /** What it sets when it is switched on, and off. */
  readonly on?: unknown;
  readonly off?: unknown;
}

export function Toggle({ at, label, on = true, off }: ToggleProps): ReactNode {
  const { value, set } = useSlot(at);
  return (
    <Switch
      label={label}
      checked={Boolean(value)}
      onChange={({ target }) => set(target.checked ? on : off)}
    />
  );
}

export function GroupError({ error }: { error: string | undefined }): ReactNode {
  return error && <Input.Error>{error}</Input.Error>;
}
