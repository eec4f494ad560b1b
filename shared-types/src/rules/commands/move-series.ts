import type { Repeat } from '../../contract/repeat.ts';
import type { Todo } from '../../contract/todo.ts';
import { DAY_MS, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import { formatPattern, type Pattern, parseRule, WEEKDAYS } from '../recurrence/rule.ts';
import { Series } from '../recurrence/series.ts';
import { getOriginalDate } from './series.ts';
import type { FieldPatch } from './steps.ts';

// A change of `dueDate` moves one occurrence. To move the series, a client also sends the `repeat` that is built here.

type SeriesFields = Pick<Todo, 'dueDate' | 'repeat' | 'movedFrom'>;

/** What a new date applies to. */
export type MoveScope = 'occurrence' | 'series';

const PERIOD_DAYS = { DAILY: 1, WEEKLY: 7, MONTHLY: 31, YEARLY: 366 } as const;

/** Whether `pattern` names its days, and does not take them from the series' start. */
function hasExplicitDays({ byDay, byMonthDay }: Pattern): boolean {
  return byDay !== undefined || byMonthDay !== undefined;
}

/** The scope of moving `todo` to `dueDate` at the instant `now`. Returns undefined if only the user can tell. */
export function inferMoveScope(todo: SeriesFields, dueDate: string, now: number): MoveScope | undefined {
  const { repeat } = todo;
  if (!repeat || !todo.dueDate || !buildMovedRepeat(todo, dueDate)) return 'occurrence';
  const series = new Series(repeat, todo.dueDate);
  const { zone, due, rule } = series;
  const target = zone.parse(dueDate);
  const isSameDay = truncateToDay(target.wallClock) === truncateToDay(due.wallClock);
  // All occurrences have the same form, so one alone cannot gain or lose its time.
  if (target.hasTime !== due.hasTime) return isSameDay ? 'series' : undefined;
  if ((target.wallClock - due.wallClock) % DAY_MS !== 0) return undefined;
  const isEveryDay = rule.pattern.freq === 'DAILY' && rule.pattern.interval === 1;
  if (isSameDay || isEveryDay || repeat.from === 'completion') return 'occurrence';

  // Until its first occurrence is closed or overdue, the date of a rule like "every month" is only being set up.
  const isFirstOccurrence = !todo.movedFrom && truncateToDay(series.start.wallClock) >= truncateToDay(due.wallClock);
  const [today, targetDay] = [truncateToDay(zone.toWallClock(now)), truncateToDay(target.wallClock)];
  const isOverdue = truncateToDay(due.wallClock) < today;
  if (isFirstOccurrence && !isOverdue && !hasExplicitDays(rule.pattern)) return 'series';
  // Moving an overdue occurrence to today is catching up. On one of the series' own days, both scopes give the same dates.
  const isSeriesDay = series.days.findOnOrAfter(targetDay) === targetDay;
  return (isOverdue && targetDay === today) || isSeriesDay ? 'occurrence' : undefined;
}

/**
 * The `repeat` with which all occurrences follow the current one to `dueDate`. A rule that names several days keeps them,
 * and only takes the new time. Returns undefined if the series cannot follow.
 */
export function buildMovedRepeat(todo: SeriesFields, dueDate: string): Repeat | undefined {
  const { repeat } = todo;
  if (!repeat || !todo.dueDate) return undefined;
  const series = new Series(repeat, todo.dueDate);
  const { zone, due, rule } = series;
  const target = zone.parse(dueDate);
  const targetDay = truncateToDay(target.wallClock);
  const pattern = targetDay === truncateToDay(due.wallClock) ? undefined : retargetPattern(rule.pattern, targetDay);
  if (!pattern) {
    const time = target.wallClock - targetDay;
    const start = zone.format(truncateToDay(series.start.wallClock) + time, dueDate);
    const isSameTime = time === series.time && target.hasTime === due.hasTime;
    return start && !isSameTime ? { ...repeat, start } : undefined;
  }
  if (rule.until && targetDay > series.getUntilDay(rule.until)) return undefined;

  // COUNT counts from `start`, so it becomes the number of occurrences that remain.
  const originalDay = truncateToDay(zone.parse(getOriginalDate({ ...todo, dueDate: todo.dueDate })).wallClock);
  const count = rule.count && Math.max(1, series.days.countRemaining(rule.count, originalDay));
  const ruleEnd = count ? `COUNT=${count}` : /UNTIL=\w+/i.exec(repeat.rule)?.[0];
  return { ...repeat, rule: [formatPattern(pattern), ruleEnd ?? []].flat().join(';'), start: dueDate };
}

/** Returns `pattern` with its one day replaced by `day`, or undefined if it names several. */
function retargetPattern(pattern: Pattern, day: number): Pattern | undefined {
  const { freq, byDay, byMonth, byMonthDay, bySetPos } = pattern;
  const date = new Date(day);
  const namedDays = [...(byDay ?? []), ...(byMonthDay ?? [])];
  const hasFixedMonths = byMonth && (freq !== 'YEARLY' || byMonth.length > 1);
  if (namedDays.length > 1 || bySetPos || hasFixedMonths) return undefined;
  const monthPattern = { ...pattern, byMonth: byMonth && [date.getUTCMonth() + 1] };
  if (!byDay) return { ...monthPattern, byMonthDay: byMonthDay && [date.getUTCDate()] };

  const weekday = WEEKDAYS[date.getUTCDay()];
  if (!/\d/.test(byDay.join())) return { ...monthPattern, byDay: [`${weekday}`] };
  // Without BYMONTH, a yearly rule numbers the weekdays of the whole year.
  if (freq === 'YEARLY' && !byMonth) return undefined;
  const weekNumber = Math.ceil(date.getUTCDate() / 7);
  const isLastWeek = new Date(day + 7 * DAY_MS).getUTCMonth() !== date.getUTCMonth();
  const countsFromEnd = weekNumber === 5 || (isLastWeek && byDay.join().startsWith('-'));
  return { ...monthPattern, byDay: [`${countsFromEnd ? -1 : weekNumber}${weekday}`] };
}

/**
 * The day from which `newRule` counts when it replaces the rule of `todo`. If it names its days, the first may precede
 * `dueDate`, but not `today` or the previous occurrence. Returns undefined if `todo` does not repeat.
 */
export function findRuleChangeDay(todo: SeriesFields, newRule: string, today: number): number | undefined {
  const { repeat, dueDate } = todo;
  if (!repeat || !dueDate) return undefined;
  const dueDay = truncateToDay(new TimeZone(repeat.timeZone).parse(dueDate).wallClock);
  if (dueDay <= today || !hasExplicitDays(parseRule(newRule).pattern)) return dueDay;
  const { days, rule } = new Series(repeat, dueDate);
  let earliestDay = Math.max(today, dueDay - (PERIOD_DAYS[rule.pattern.freq] * rule.pattern.interval - 1) * DAY_MS);
  for (let day = days.findOnOrAfter(earliestDay); day !== undefined && day < dueDay;) {
    earliestDay = day + DAY_MS;
    day = days.findOnOrAfter(earliestDay);
  }
  return earliestDay;
}

/** Extends a `patch` that moves the current occurrence of `todo`, so that it has `scope`. */
export function withMoveScope(todo: SeriesFields, patch: FieldPatch, scope: MoveScope | undefined): FieldPatch {
  const repeat = scope === 'series' && patch.dueDate && !patch.repeat && buildMovedRepeat(todo, patch.dueDate);
  return repeat ? { ...patch, repeat } : patch;
}
