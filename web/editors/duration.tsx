import { Group, Input, NativeSelect } from '@mantine/core';
import { useId, useState, type ReactNode } from 'react';
import { formatDuration, parseDuration } from '../../src/rule/schedule.ts';
import { textOf } from '../../src/show/parts.ts';
import { problemIf, type Problem } from './editor.ts';
import type { Common } from './inputs.tsx';
import { errorOf, useSlot } from './slot.tsx';

const UNITS = { s: 'Seconds', m: 'Minutes', h: 'Hours', d: 'Days' };
type Unit = keyof typeof UNITS;

/** For an input that has no days: the largest whole unit, with a day as 24h. */
export function inHours(duration: string): string {
  const seconds = parseDuration(duration);
  if (seconds === undefined) return duration;
  return formatDuration(seconds).endsWith('d') ? `${seconds / 3600}h` : formatDuration(seconds);
}

/** A number that was cleared, or one too large to be exact in seconds, is no duration. */
export function durationProblems(text: unknown, path: Problem['path']): Problem[] {
  const problem = /\d/.test(textOf(text)) ? 'is too long' : 'needs a number';
  return problemIf(parseDuration(textOf(text)) === undefined, path, problem);
}

interface DurationProps extends Common {
  readonly min: number;
  readonly units?: readonly Unit[];
}

/** Edits text such as `5m`. A number out of bounds becomes the bound, and so a sign is never dropped. */
export function Duration({
  at,
  label,
  isLabelHidden,
  description,
  min,
  units = ['s', 'm', 'h'],
}: DurationProps): ReactNode {
  const { value, set, problems } = useSlot(at);
  const id = useId();
  const [count, unit] = [textOf(value).slice(0, -1), textOf(value).slice(-1)];
  // While it has the focus, the input shows what was typed, so that `-15` does not turn into `05`.
  const [typed, setTyped] = useState<string>();
  function type(text: string): void {
    if (!/^-?\d*$/.test(text)) return;
    setTyped(text);
    set(
      `${/\d/.test(text) ? Math.min(Math.max(Number(text), min), Number.MAX_SAFE_INTEGER) : text}${unit}`,
    );
  }
  const isClamped = typed !== undefined && /\d/.test(typed) && Number(typed) !== Number(count);
  return (
    <Input.Wrapper
      id={id}
      label={isLabelHidden ? undefined : label}
      description={isClamped ? `That is out of bounds, and counts as ${count}.` : description}
      error={errorOf(problems)}
    >
      <Group gap={6} wrap="nowrap" mb={5}>
        <Input
          id={id}
          w={110}
          inputMode="numeric"
          aria-label={isLabelHidden ? label : undefined}
          error={problems.length > 0}
          value={typed ?? count}
          onBlur={() => setTyped(undefined)}
          onChange={({ target }) => type(target.value)}
        />
        <NativeSelect
          aria-label={`Unit of ${label.toLowerCase()}`}
          data={units.map((name) => ({ value: name, label: UNITS[name] }))}
          value={unit}
          onChange={({ target }) => set(count + target.value)}
        />
      </Group>
    </Input.Wrapper>
  );
}
