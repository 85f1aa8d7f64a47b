import { Pill, PillsInput } from '@mantine/core';
import { useRef, type KeyboardEvent, type ReactNode } from 'react';
import { isList, isObject, listOf, objectOf, unique } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import type { Common } from './inputs.tsx';
import { errorOf, useSlot } from './slot.tsx';

/** What is typed and not yet entered stands last in the list, as an object with this key. */
const TYPING = '(typing)';

function partsOf(list: unknown): [items: unknown[], typing: string] {
  const typing = objectOf(listOf(list).at(-1))[TYPING];
  return typeof typing === 'string' ? [listOf(list).slice(0, -1), typing] : [listOf(list), ''];
}

function adding(items: readonly unknown[], texts: readonly string[]): unknown[] {
  const fresh = unique(texts.map((text) => text.trim())).filter(
    (text) => text && !items.includes(text),
  );
  return [...items, ...fresh];
}

/** A form in which each chip that is still being typed counts as entered. */
export function settled(form: unknown): unknown {
  if (isObject(form))
    return Object.fromEntries(Object.entries(form).map(([key, part]) => [key, settled(part)]));
  if (!isList(form)) return form;
  const [items, typing] = partsOf(form);
  return adding(items.map(settled), [typing]);
}

/** A list of short texts, with no blanks or repeats. Enter adds one, and a paste one for each line. */
export function ChipsInput({ at, label, isLabelHidden, description }: Common): ReactNode {
  const { value, set, problems } = useSlot(at);
  const field = useRef<HTMLInputElement>(null);
  const [items, typing] = partsOf(value);
  const show = (list: readonly unknown[], text: string): void =>
    set(text === '' ? list : [...list, { [TYPING]: text }]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Backspace' && typing === '' && !event.repeat) set(items.slice(0, -1));
    if (event.key !== 'Enter' || event.nativeEvent.isComposing || event.ctrlKey || event.metaKey)
      return;
    event.preventDefault();
    set(adding(items, [typing]));
  }

  return (
    <PillsInput
      label={isLabelHidden ? undefined : label}
      description={
        items.includes(typing.trim()) && typing ? 'That is in the list already.' : description
      }
      error={errorOf(problems)}
    >
      <Pill.Group>
        {items.map((item, index) => (
          <Pill
            key={index}
            withRemoveButton
            title={textOf(item)}
            removeButtonProps={{
              'aria-label': `Remove ${textOf(item)}`,
              'aria-hidden': false,
              tabIndex: 0,
            }}
            onRemove={() => {
              show(items.toSpliced(index, 1), typing);
              field.current?.focus();
            }}
          >
            {textOf(item)}
          </Pill>
        ))}
        <PillsInput.Field
          ref={field}
          aria-label={isLabelHidden ? label : undefined}
          placeholder="Type, then Enter"
          spellCheck={false}
          value={typing}
          onChange={({ target }) => show(items, target.value)}
          onKeyDown={onKeyDown}
          onPaste={(event) => {
            const lines = event.clipboardData.getData('text').trim().split(/\r?\n/);
            if (lines.length < 2) return;
            event.preventDefault();
            show(adding(items, lines), typing);
          }}
        />
      </Pill.Group>
    </PillsInput>
  );
}
