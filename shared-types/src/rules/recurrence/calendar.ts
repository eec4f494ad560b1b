import type { Repeat } from '../../contract/repeat.ts';
import { DAY_MS, formatBasicDateTime, parseInstant, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import { withDefaults } from './month-ends.ts';
import { formatPattern, type Pattern } from './rule.ts';
import { Series } from './series.ts';

/** An RDATE lists dates, so it needs a horizon. A feed is read again long before that. */
const EXTRA_DATE_YEARS = 20;

/** A first occurrence, and the RRULE and RDATE that give the following ones. */
export interface CalendarRun {
  start: number;
  rule?: string;
  extraDates?: number[];
}

/** The remaining occurrences of a series, in standard RFC 5545. Times are wall clock values in the series' zone. */
export interface CalendarSeries {
  due: number;
  /** The first run starts at `due`, unless that occurrence was rescheduled or never matched the rule. */
  runs: CalendarRun[];
}

/** `movedFrom` is the original date of the current occurrence, on which the series no longer occurs. */
export function buildCalendarSeries(repeat: Repeat, dueDate: string, movedFrom = dueDate): CalendarSeries {
  const countedFrom = repeat.from === 'completion' ? new TimeZone(repeat.timeZone).parse(dueDate).instant : undefined;
  const series = new Series(repeat, dueDate, countedFrom);
  const { due, days, time, rule } = series;
  const dueDay = truncateToDay(due.wallClock);
  const original = series.zone.parse(movedFrom).wallClock;
  const isClosedDay = original > due.wallClock || dueDay + time < due.wallClock;
  const earliestDay = truncateToDay(Math.max(original, dueDay)) + (isClosedDay ? DAY_MS : 0);
  const firstDays = days.findNextPerPattern(earliestDay).filter(({ day }) => series.isWithinEnd(day));

  /** RFC 5545 requires UNTIL to have the value type of the start, and to be in UTC if the start has a zone. */
  function formatUntil(wallClock: number, instant = series.zone.toInstant(wallClock)): string {
    if (!due.hasTime) return `;UNTIL=${formatBasicDateTime(wallClock).slice(0, 8)}`;
    return `;UNTIL=${parseInstant(dueDate) === undefined ? formatBasicDateTime(wallClock) : `${formatBasicDateTime(instant)}Z`}`;
  }

  function formatRuleEnd(): string {
    if (rule.count && firstDays.length > 1) return formatUntil(Math.max(...days.listFirstDays(rule.count)) + time);
    if (rule.count) return `;COUNT=${days.countRemaining(rule.count, earliestDay)}`;
    if (!rule.until) return '';
    const { wallClock, instant, hasTime } = rule.until;
    if (!hasTime || !due.hasTime) return formatUntil(series.getUntilDay(rule.until) + DAY_MS - 1);
    return instant === undefined ? formatUntil(wallClock) : formatUntil(series.zone.toWallClock(instant), instant);
  }

  const ruleEnd = formatRuleEnd();
  const runs = firstDays.map(({ pattern, day }) => ({ start: day + time, rule: formatPattern(pattern) + ruleEnd }));
  const pattern = withDefaults(rule.pattern, new Date(series.start.wallClock));
  const regularStart = firstDays.find(({ day }) => new Date(day).getUTCMonth() !== 1)?.day;
  if (regularStart === undefined || !skipsOnlyFebruary(pattern)) return { due: due.wallClock, runs };

  // The rule is written as it is, and the February dates that it lacks are listed. A rule that expresses them needs
  // BYSETPOS or BYMONTH, which ical.js 2.2 expands wrongly in a monthly rule.
  const februaryDays = listFebruaryDays(series, earliestDay);
  const extraDays = februaryDays.filter((day) => day > regularStart && !matchesMonthDay(pattern, day));
  return {
    due: due.wallClock,
    runs: [
      ...februaryDays.filter((day) => day < regularStart).map((day) => ({ start: day + time })),
      {
        start: regularStart + time,
        rule: formatPattern(pattern) + ruleEnd,
        extraDates: extraDays.map((day) => day + time),
      },
    ],
  };
}

/** Whether `pattern` is monthly by day numbers alone, of which the highest is the 29th or the 30th. */
function skipsOnlyFebruary({ freq, byMonth, byDay, bySetPos, byMonthDay = [] }: Pattern): boolean {
  const isPlain = freq === 'MONTHLY' && !byMonth && !byDay && !bySetPos && byMonthDay.every((day) => day > 0);
  return isPlain && [29, 30].includes(Math.max(...byMonthDay));
}

function matchesMonthDay({ byMonthDay = [] }: Pattern, day: number): boolean {
  return byMonthDay.includes(new Date(day).getUTCDate());
}

/** The days of `series` in February, from `earliestDay` on. */
function listFebruaryDays(series: Series, earliestDay: number): number[] {
  const firstYear = new Date(earliestDay).getUTCFullYear();
  const findFebruaryDay = (from: number): number | undefined =>
    series.days.findNextPerPattern(from).find(({ day }) => new Date(day).getUTCMonth() === 1)?.day;
  const februaryDays: number[] = [];
  for (let day = findFebruaryDay(earliestDay); day !== undefined; day = findFebruaryDay(day + DAY_MS)) {
    if (new Date(day).getUTCFullYear() > firstYear + EXTRA_DATE_YEARS || !series.isWithinEnd(day)) break;
    februaryDays.push(day);
  }
  return februaryDays;
}
