import { WEEKDAYS } from '../recurrence/rule.ts';
import { buildDay } from './calendar.ts';
import { parseMonth, parseNumberWord, parseWeekday, UNITS } from './words.ts';

// Builds RFC 5545 rule text from the groups that the repeat grammar captures.

/** Placeholders for repeats that a todo cannot have. They make the whole phrase fail, so that no part of it is used. */
export const SUB_DAILY_RULE = 'FREQ=HOURLY';
export const UNSUPPORTED_RULE = '';

export const PERIODS: Record<string, [freq: string, times: number]> = {
  ...Object.fromEntries(Object.entries(UNITS).map(([unit, freq]) => [unit, [freq, 1]])),
  fortnight: ['WEEKLY', 2],
  quarter: ['MONTHLY', 3],
};

export function buildIntervalRule(unit: string, nth = ''): string {
  const [freq, multiplier = 1] = PERIODS[unit] ?? [];
  const interval = multiplier * (nth ? parseNumberWord(nth) : 1);
  return interval === 1 ? `FREQ=${freq}` : `FREQ=${freq};INTERVAL=${interval}`;
}

export function buildWeeklyRule(codes: string, nth?: string): string {
  return `${buildIntervalRule('week', nth)};BYDAY=${codes}`;
}

export function buildYearlyRule(month: string, date: string): string {
  const isValidDate = !Number.isNaN(buildDay(2000, parseMonth(month), Number(date)));
  return isValidDate ? `FREQ=YEARLY;BYMONTH=${parseMonth(month) + 1};BYMONTHDAY=${date}` : UNSUPPORTED_RULE;
}

function splitWords(list: string): string[] {
  return list.match(/\b(?!and\b)\w+/g) ?? [];
}

export function parseNumberList(list: string): number[] {
  return splitWords(list).map(parseNumberWord);
}

export function parseWeekdayCodes(days: string): string {
  return [...new Set(splitWords(days).map((day) => WEEKDAYS[parseWeekday(day)]))].join();
}

export function expandWeekdayRange(first: string, last: string): string {
  const length = ((parseWeekday(last) - parseWeekday(first) + 7) % 7) + 1;
  return Array.from({ length }, (_, offset) => WEEKDAYS[(parseWeekday(first) + offset) % 7]).join();
}
