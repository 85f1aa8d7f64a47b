import { expect, test } from 'vitest';
import {
  fromSimpleSchedule,
  isDateMath,
  normalDateMath,
  normalDuration,
  parseDuration,
  toSimpleSchedule,
} from './schedule.ts';

test.each([
  ['120s', '2m'],
  ['2880m', '2d'],
  ['150m', '150m'],
  ['61s', '61s'],
  ['-180m', '-3h'],
  ['+5m', '5m'],
  ['0h', '0s'],
  ['99999999999999999999s', '99999999999999999999s'],
])('the duration %s is %s in normal form', (text, normal) => {
  expect(normalDuration(text)).toBe(normal);
});

test.each(['12', ' 5m', '5ms', '1M', '1H', '1w', ''])('%j is no duration', (text) => {
  expect(parseDuration(text)).toBeUndefined();
});

test.each([
  ['now-7200s', 'now-2h'],
  ['now-2w', 'now-14d'],
  ['now-1h-15m', 'now-75m'],
  ['now-h', 'now-1h'],
  ['now+120s', 'now+2m'],
  ['now-0m', 'now-0m'],
  ['now', 'now'],
  ['now-2M', 'now-2M'],
  ['now-24h/d', 'now-24h/d'],
  ['2026-01-31||-60m', '2026-01-31||-60m'],
])('the date math %s is valid, and %s in normal form', (text, normal) => {
  expect(isDateMath(text)).toBe(true);
  expect(normalDateMath(text)).toBe(normal);
});

test.each(['now-', 'now-3x', 'soon', 'now/2d', '2026-13-01', '2026-01-31-1d', 'now -5m', ''])(
  '%j is no date math',
  (text) => {
    expect(isDateMath(text)).toBe(false);
  },
);

test.each([
  ['5m', 'now-9m', 'now', { interval: '5m', lookback: '4m' }],
  ['120s', 'now-1h', 'now', { interval: '120s', lookback: '58m' }],
  ['2h', 'now-7200s', 'now', { interval: '2h', lookback: '0s' }],
  ['20m', 'now-14m', 'now', undefined],
  ['5m', 'now-9m', 'now-1m', undefined],
  ['5m', 'now+9m', 'now', undefined],
  ['5m', 'now-1d/d', 'now', undefined],
])('every %s from %s to %s has the simple form %j', (interval, from, to, simple) => {
  expect(toSimpleSchedule({ interval, from, to })).toEqual(simple);
});

test('a simple form goes back to a window that ends now', () => {
  const schedule = { interval: '50m', from: 'now-1h', to: 'now' };
  expect(fromSimpleSchedule({ interval: '50m', lookback: '600s' })).toEqual(schedule);
  expect(fromSimpleSchedule({ interval: '50m', lookback: 'some' })).toBeUndefined();
});
