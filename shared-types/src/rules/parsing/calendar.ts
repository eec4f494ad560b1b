import { DAY_MS, getMonthStart, getNextMonday, transformDay, truncateToDay } from '../../dates.ts';
import { UNRESOLVED } from './grammar.ts';

// A day is the wall clock value of its midnight. A date that does not exist is NaN (`UNRESOLVED`). Month indexes and
// weekdays count from 0, for January and Sunday.

export const WEEK_MS = 7 * DAY_MS;

/** The next 29 February may be eight years away. */
const MAX_YEARS_AHEAD = 8;

export function buildDay(year: number, month: number, date: number): number {
  return transformDay(0, () => new Temporal.PlainDate(year, month + 1, date));
}

/** Calls `selectDay` for each year from the current one, and returns the first result that is not in the past. */
export function findNextYearlyDay(now: number, selectDay: (year: number) => number): number {
  const year = new Date(now).getUTCFullYear();
  return findUpcomingDay(now, MAX_YEARS_AHEAD, (offset) => selectDay(year + offset));
}

/** Like `findNextYearlyDay`, but calls `selectDay` with the first day of each month. */
export function findNextMonthlyDay(now: number, selectDay: (month: number) => number): number {
  return findUpcomingDay(now, 12, (offset) => selectDay(getMonthStart(now, offset)));
}

function findUpcomingDay(now: number, maxOffset: number, getDayAtOffset: (offset: number) => number): number {
  for (let offset = 0; offset <= maxOffset; offset++) {
    const day = getDayAtOffset(offset);
    if (day >= truncateToDay(now)) return day;
  }
  return UNRESOLVED;
}

/** The day numbered `date` in the month whose first day is `month`. A `date` of -1 is the last day. */
export function getDayOfMonth(month: number, date: number): number {
  return transformDay(month, (first) =>
    first.with({ day: date === -1 ? first.daysInMonth : date }, { overflow: 'reject' }),
  );
}

/** The `nth` `weekday` of the month whose first day is `month`. An `nth` of -1 is the last. */
export function getNthWeekday(month: number, nth: number, weekday: number): number {
  const from = nth === -1 ? getMonthStart(month, 1) - WEEK_MS : month + (nth - 1) * WEEK_MS;
  const day = getWeekdayOnOrAfter(from, weekday);
  return getMonthStart(day) === month ? day : UNRESOLVED;
}

export function getWeekdayOnOrAfter(day: number, weekday: number): number {
  return truncateToDay(day) + ((weekday - new Date(day).getUTCDay() + 7) % 7) * DAY_MS;
}

export function getWeekdayNextWeek(now: number, weekday: number): number {
  return getWeekdayOnOrAfter(getNextMonday(now), weekday);
}

/** Adds `count` days, weeks, fortnights, months or years. A month after 31 January is the last day of February. */
export function addPeriods(day: number, count: number, unit: string): number {
  if (unit.startsWith('d')) return day + count * DAY_MS;
  if (unit.startsWith('w')) return day + count * WEEK_MS;
  if (unit.startsWith('f')) return day + count * 2 * WEEK_MS;
  return transformDay(day, (date) => date.add(unit.startsWith('y') ? { years: count } : { months: count }));
}

export function addWorkdays(day: number, count: number): number {
  const sinceMonday = (new Date(day).getUTCDay() + 6) % 7;
  const workdaysFromMonday = Math.min(sinceMonday, 4) + count;
  return day + (Math.floor(workdaysFromMonday / 5) * 7 + (workdaysFromMonday % 5) - sinceMonday) * DAY_MS;
}
