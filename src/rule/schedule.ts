/** A rule runs every `interval` over the events between `from` and `to`. */
export interface Schedule {
  readonly interval: string;
  readonly from: string;
  readonly to: string;
}

/** How people think of a schedule. It is only a view: many valid schedules have none. */
export interface SimpleSchedule {
  readonly interval: string;
  readonly lookback: string;
}

const SECONDS = { w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 } as const;
const NORMAL_UNITS = ['d', 'h', 'm'] as const;

const DURATION = /^[+-]?\d+[smhd]$/;
const FIXED_OFFSET = /^now(?:[+-]\d*[smhdw])*$/;
const TERM = /([+-]?)(\d*)([smhdw])/g;

const TERMS = String.raw`(?:(?:[+-]\d*|/)(?:ms|[smhdwMy]))*`;
const DATE = String.raw`\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?`;
const TIME = String.raw`T\d\d(?::\d\d(?::\d\d(?:[.,]\d+)?)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?`;
const DATE_MATH = new RegExp(`^(?:now${TERMS}|${DATE}(?:${TIME})?(?:\\|\\|${TERMS})?)$`);

/** Longer text is no date math; the bound also keeps the patterns above within the stack. */
const MAX_LENGTH = 200;

export function isDateMath(text: string): boolean {
  return text.length <= MAX_LENGTH && DATE_MATH.test(text);
}

/** The seconds in a duration such as `90m`. */
export function parseDuration(text: string): number | undefined {
  return DURATION.test(text) ? sumTerms(text) : undefined;
}

/** Spells seconds in the largest unit that divides them evenly. */
export function formatDuration(seconds: number): string {
  if (seconds === 0) return '0s';
  const unit = NORMAL_UNITS.find((name) => seconds % SECONDS[name] === 0) ?? 's';
  return `${seconds / SECONDS[unit]}${unit}`;
}

export function normalDuration(text: string): string {
  const seconds = parseDuration(text);
  return seconds === undefined ? text : formatDuration(seconds);
}

/** Respells a fixed offset from now. Rounded, calendar and absolute dates stay as written. */
export function normalDateMath(text: string): string {
  const seconds = fixedOffset(text);
  if (seconds === undefined || seconds === 0) return text;
  return `now${seconds > 0 ? '+' : ''}${formatDuration(seconds)}`;
}

/** Undefined when the window does not end now, or is shorter than the interval. */
export function toSimpleSchedule({ interval, from, to }: Schedule): SimpleSchedule | undefined {
  const every = parseDuration(interval);
  const offset = fixedOffset(from);
  if (to !== 'now' || every === undefined || offset === undefined) return undefined;
  const lookback = -offset - every;
  return lookback >= 0 ? { interval, lookback: formatDuration(lookback) } : undefined;
}

/** Undefined when either part is no duration. */
export function fromSimpleSchedule({ interval, lookback }: SimpleSchedule): Schedule | undefined {
  const every = parseDuration(interval);
  const extra = parseDuration(lookback);
  if (every === undefined || extra === undefined || every + extra < 0) return undefined;
  return { interval, from: `now-${formatDuration(every + extra)}`, to: 'now' };
}

/** Seconds from now, negative in the past. Undefined for rounded, calendar and absolute dates. */
export function fixedOffset(text: string): number | undefined {
  return text.length <= MAX_LENGTH && FIXED_OFFSET.test(text)
    ? sumTerms(text.slice('now'.length))
    : undefined;
}

/** Undefined when the sum is too large to be exact, so that such text is never respelled. */
function sumTerms(text: string): number | undefined {
  let sum = 0;
  for (const [, sign, count, unit] of text.matchAll(TERM)) {
    const seconds = Number(count || 1) * SECONDS[unit as keyof typeof SECONDS];
    sum += sign === '-' ? -seconds : seconds;
    if (!Number.isSafeInteger(seconds) || !Number.isSafeInteger(sum)) return undefined;
  }
  return sum;
}
