import { VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  fixedOffset,
  formatDuration,
  normalDateMath,
  normalDuration,
  parseDuration,
  toSimpleSchedule,
  type Schedule,
} from '../../src/rule/schedule.ts';
import { counted } from '../../src/wording.ts';
import { Callout } from '../kit/tone.tsx';
import { Facts } from './facts.tsx';

const UNITS: Readonly<Record<string, string>> = { s: 'second', m: 'minute', h: 'hour', d: 'day' };

/** Text with durations in it. A screen reader gets their units spelled out. */
export function Spoken({ text }: { text: string }): ReactNode {
  const spoken = text
    .replace(/^now-/, 'now minus ')
    .replace(/^now\+/, 'now plus ')
    .replace(/(\d+)([smhd])\b/g, (_, count: string, unit: string) =>
      counted(Number(count), UNITS[unit] ?? unit),
    );
  if (spoken === text) return text;
  return (
    <>
      <span aria-hidden>{text}</span>
      <VisuallyHidden>{spoken}</VisuallyHidden>
    </>
  );
}

export function ScheduleView({ schedule }: { schedule: Schedule }): ReactNode {
  const simple = toSimpleSchedule(schedule);
  const range = (
    <>
      from <Spoken text={normalDateMath(schedule.from)} /> to{' '}
      <Spoken text={normalDateMath(schedule.to)} />
    </>
  );
  return (
    <Facts
      items={{
        'Runs every': <Spoken text={normalDuration(schedule.interval)} />,
        'Additional look-back time': simple && <Spoken text={simple.lookback} />,
        'Analyzed time range': !simple && range,
      }}
    />
  );
}

function doubtsAbout({ interval, from, to }: Schedule): string[] {
  const [every, start, end] = [parseDuration(interval), fixedOffset(from), fixedOffset(to)];
  const doubts =
    to === 'now' ? [] : [`The analyzed range ends at ${to}, not at the time of the run.`];
  if (every === undefined || start === undefined || end === undefined)
    return [
      ...doubts,
      'The length of the range is not fixed. Check that it covers the time between runs.',
    ];
  const gap = every - Math.max(0, end - start);
  if (gap <= 0) return doubts;
  return [
    `The look-back is negative: ${formatDuration(gap)} of every ${formatDuration(every)} between runs goes unsearched.`,
    ...doubts,
  ];
}

export function ScheduleWarning({
  schedule,
  whose,
}: {
  schedule: Schedule;
  whose: string;
}): ReactNode {
  if (toSimpleSchedule(schedule)) return null;
  return (
    <Callout tone="warn" title={`${whose} schedule may miss events`}>
      {doubtsAbout(schedule).join(' ')}
    </Callout>
  );
}
