import type { Preferences } from '../../contract/account.ts';
import { DAY_MS, getMonthStart, getWeekStart } from '../../dates.ts';
import { addPeriods, getWeekdayOnOrAfter, WEEK_MS } from '../parsing/calendar.ts';
import { parseDayText } from '../parsing/date-text.ts';
import type { DateOrder } from '../parsing/grammar.ts';
import { DAY, MONTH, ORDINAL_SUFFIX, parseMonth } from '../parsing/words.ts';

/** The days from `start` up to, but not including, `end`. */
export interface Period {
  start: number;
  end: number;
}

export interface PeriodContext {
  /** The wall clock value of today's midnight. */
  today: number;
  dateOrder?: DateOrder;
  weekStart: Preferences['weekStart'];
}

/** Whether "friday" or "january" means the next one or the last one. Either includes the current one. */
export type Direction = 'future' | 'past';

const OFFSETS: Record<string, number> = { last: -1, this: 0, next: 1 };
const MONTH_NAME = new RegExp(`^(?:(last|this|next) )?(${MONTH})(?: (\\d{4}))?$`, 'i');
/** The days that recur, by their period. A day that matches none of them, such as "tomorrow", has one meaning. */
const RECURRING_DAYS: [unit: string, pattern: RegExp][] = [
  ['week', new RegExp(`^${DAY}$`)],
  ['month', new RegExp(`^(?:the )?\\d\\d?${ORDINAL_SUFFIX}$`)],
  [
    'year',
    new RegExp(`^(?!.*\\d{4})(?:.*(?<![a-z])${MONTH}(?![a-z]).*|\\d\\d?[./]\\d\\d?\\.?|christmas.*|halloween)$`, 'i'),
  ],
];

/** Parses a week, a weekend, a month, a year, a number of days or one day. `words` is in lower case. */
export function parsePeriod(words: string, direction: Direction, context: PeriodContext): Period | undefined {
  return (
    parseRelativePeriod(words, context) ??
    parseMonthName(words, direction, context.today) ??
    parseSingleDay(words, direction, context)
  );
}

function parseRelativePeriod(words: string, { today, weekStart }: PeriodContext): Period | undefined {
  const [, side, dayCount] = /^(last|past|next) (\d{1,3}) days$/.exec(words) ?? [];
  if (side) {
    const length = Number(dayCount) * DAY_MS;
    return side === 'next'
      ? { start: today, end: today + length }
      : { start: today + DAY_MS - length, end: today + DAY_MS };
  }
  const [, which = '', unit] = /^(last|this|next) (weekend|week|month|year)$/.exec(words) ?? [];
  const offset = OFFSETS[which];
  if (!unit || offset === undefined) return undefined;
  if (unit === 'weekend') {
    const saturday = getWeekdayOnOrAfter(today - DAY_MS, 6) + offset * WEEK_MS;
    return { start: saturday, end: saturday + 2 * DAY_MS };
  }
  const monthsIntoPeriod = unit === 'year' ? new Date(today).getUTCMonth() : 0;
  const currentStart = unit === 'week' ? getWeekStart(today, weekStart) : getMonthStart(today, -monthsIntoPeriod);
  return { start: addPeriods(currentStart, offset, unit), end: addPeriods(currentStart, offset + 1, unit) };
}

function parseMonthName(words: string, direction: Direction, today: number): Period | undefined {
  const [, which, name, year] = MONTH_NAME.exec(words) ?? [];
  if (!name) return undefined;
  const monthsAhead = (parseMonth(name) - new Date(today).getUTCMonth() + 12) % 12;
  const defaultOffset = direction === 'past' && monthsAhead > 0 ? monthsAhead - 12 : monthsAhead;
  const offset = which === 'last' ? monthsAhead - 12 : which === 'next' ? monthsAhead || 12 : defaultOffset;
  const start = year
    ? Date.parse(`${year}-${String(parseMonth(name) + 1).padStart(2, '0')}`)
    : getMonthStart(today, offset);
  return { start, end: getMonthStart(start, 1) };
}

function parseSingleDay(words: string, direction: Direction, { today, dateOrder }: PeriodContext): Period | undefined {
  const [unit] = (direction === 'past' && RECURRING_DAYS.find(([, pattern]) => pattern.test(words))) || [];
  // The grammar finds the next such day, so the last one is the next as seen from one period ago.
  const day = parseDayText(words, { now: unit ? addPeriods(today, -1, unit) + DAY_MS : today, dateOrder });
  return day === undefined ? undefined : { start: day, end: day + DAY_MS };
}
