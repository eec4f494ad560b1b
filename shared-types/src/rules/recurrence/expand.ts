import { DAY_MS } from '../../dates.ts';
import { type Pattern, WEEKDAYS } from './rule.ts';

// Expands a standard RFC 5545 pattern into days. Libraries take seconds to count a sparse rule, since they work in
// times and zones. The tests compare this code with the rrule package.

/** The start of the day, week, month or year that is `periodIndex` periods after the one that contains `firstDay`. */
function getPeriodStart({ freq, wkst = 'MO' }: Pattern, firstDay: number, periodIndex: number): number {
  if (freq === 'DAILY') return firstDay + periodIndex * DAY_MS;
  const date = new Date(firstDay);
  if (freq === 'WEEKLY')
    return firstDay + (7 * periodIndex - ((date.getUTCDay() - WEEKDAYS.indexOf(wkst) + 7) % 7)) * DAY_MS;
  return date.setUTCMonth(freq === 'YEARLY' ? 12 * periodIndex : date.getUTCMonth() + periodIndex, 1);
}

const EPOCH_WEEKDAY = WEEKDAYS.indexOf('TH');
const WEEK_MS = 7 * DAY_MS;
const LONGEST_PERIOD_DAYS = { DAILY: 1, WEEKLY: 7, MONTHLY: 31, YEARLY: 366 };

/** A month or a year. `end` is the start of the next. */
interface DayRange {
  start: number;
  end: number;
}

function getMonthRange(day: number): DayRange & { number: number; year: DayRange } {
  const month = new Date(day).getUTCMonth();
  const getStartOfMonth = (monthIndex: number): number => new Date(day).setUTCMonth(monthIndex, 1);
  return {
    start: getStartOfMonth(month),
    end: getStartOfMonth(month + 1),
    number: month + 1,
    year: { start: getStartOfMonth(0), end: getStartOfMonth(12) },
  };
}

/** The matcher caches the last month's range, since consecutive days are mostly in the same month. */
function createDayMatcher({ freq, byMonth, byMonthDay, byDay }: Pattern, firstDay: number): (day: number) => boolean {
  const monthDays = new Set(byMonthDay);
  /** The BYDAY ordinals of each weekday: 1 is the first, -1 the last, and 0 all. */
  const ordinalsByWeekday = WEEKDAYS.map((name) =>
    byDay?.filter((day) => day.endsWith(name)).map((day) => Number(day.slice(0, -2))),
  );
  let month = getMonthRange(firstDay);
  return (day) => {
    if (day < month.start || day >= month.end) month = getMonthRange(day);
    if (byMonth && !byMonth.includes(month.number)) return false;
    if (byMonthDay && !monthDays.has((day - month.start) / DAY_MS + 1) && !monthDays.has((day - month.end) / DAY_MS))
      return false;
    const ordinals = ordinalsByWeekday.at((day / DAY_MS + EPOCH_WEEKDAY) % 7);
    if (!ordinals || ordinals.includes(0)) return true;
    const { start, end } = freq === 'YEARLY' && !byMonth ? month.year : month;
    return (
      ordinals.includes(Math.floor((day - start) / WEEK_MS) + 1) || ordinals.includes(Math.floor((day - end) / WEEK_MS))
    );
  };
}

/** Yields the days of a `pattern` that starts on `firstDay`, in order, from `from` to `until` inclusive. */
export function* expandPattern(pattern: Pattern, firstDay: number, from: number, until: number): Generator<number> {
  const { freq, interval, bySetPos } = pattern;
  const [matchesDay, positions] = [createDayMatcher(pattern, firstDay), new Set(bySetPos)];
  const skippedPeriods = Math.floor((from - firstDay) / DAY_MS / LONGEST_PERIOD_DAYS[freq] / interval) * interval;
  for (
    let periodIndex = skippedPeriods;
    getPeriodStart(pattern, firstDay, periodIndex) <= until;
    periodIndex += interval
  ) {
    const end = getPeriodStart(pattern, firstDay, periodIndex + 1);
    if (end <= from) continue;
    const days: number[] = [];
    for (let day = getPeriodStart(pattern, firstDay, periodIndex); day < end; day += DAY_MS)
      if (matchesDay(day)) days.push(day);
    for (const [index, day] of days.entries()) {
      const isSelected = !bySetPos || positions.has(index + 1) || positions.has(index - days.length);
      if (isSelected && day >= from && day <= until) yield day;
    }
  }
}
