// A schedule is edited in the form that it has: simple, or with its own from and to.
import { Button, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { objectOf } from '../../src/rule/json.ts';
import {
  fromSimpleSchedule,
  isDateMath,
  toSimpleSchedule,
  type Schedule,
  type SimpleSchedule,
} from '../../src/rule/schedule.ts';
import { textOf } from '../../src/show/parts.ts';
import { Duration, durationProblems, inHours } from './duration.tsx';
import { problemIf, type Editor, type Problem } from './editor.ts';
import { Line } from './inputs.tsx';
import { useSlot } from './slot.tsx';

function isSimple(form: unknown): form is SimpleSchedule {
  return 'lookback' in objectOf(form);
}

function open(value: unknown): Schedule | SimpleSchedule {
  const schedule = value as Schedule;
  const [interval, simple] = [inHours(schedule.interval), toSimpleSchedule(schedule)];
  return simple ? { interval, lookback: inHours(simple.lookback) } : { ...schedule, interval };
}

function read(form: unknown): Schedule | undefined {
  return isSimple(form) ? fromSimpleSchedule(form) : (form as Schedule);
}

function check(form: unknown): Problem[] {
  const parts = objectOf(form);
  const keys = isSimple(form) ? ['interval', 'lookback'] : ['interval'];
  const problems = keys.flatMap((key) => durationProblems(parts[key], [key]));
  if (isSimple(form)) return problems;
  const advice = 'must be date math, such as now, now-3h or now+2m';
  return [
    ...problems,
    ...['from', 'to'].flatMap((key) => problemIf(!isDateMath(textOf(parts[key])), [key], advice)),
  ];
}

export function Interval(): ReactNode {
  return (
    <Duration at="interval" label="Runs every" min={1} description="How often the rule searches." />
  );
}

export function Lookback({ min }: { min: number }): ReactNode {
  return (
    <Duration
      at="lookback"
      label="Additional look-back time"
      min={min}
      description="How far each run reaches back into the one before, for events that arrive late."
    />
  );
}

function ScheduleInput(): ReactNode {
  const { value: form, set, problems } = useSlot();
  const schedule = problems.length === 0 ? read(form) : undefined;
  const other =
    schedule && (isSimple(form) ? schedule : toSimpleSchedule(schedule) && open(schedule));
  return (
    <Stack gap="xs">
      <Interval />
      {isSimple(form) ? (
        <Lookback min={0} />
      ) : (
        <>
          <Line
            at="from"
            label="From"
            description="Where the analyzed time range starts, such as now-6m."
          />
          <Line at="to" label="To" description="Where it ends. now is the time of the run." />
        </>
      )}
      {other && (
        <Button variant="subtle" size="compact-sm" w="fit-content" onClick={() => set(other)}>
          {isSimple(form) ? 'Use a time range instead' : 'Use a look-back instead'}
        </Button>
      )}
    </Stack>
  );
}

export const schedule: Editor = { Input: ScheduleInput, open, read, check };
