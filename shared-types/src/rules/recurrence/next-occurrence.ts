import type { Repeat } from '../../contract/repeat.ts';
import { DAY_MS, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import { Series } from './series.ts';

/** The due date after completing the occurrence `dueDate` at the instant `now`. Undefined if the series has ended. */
export function getNextDueDate(repeat: Repeat, dueDate: string, now: number): string | undefined {
  const fromCompletion = repeat.from === 'completion';
  const series = new Series(repeat, dueDate, fromCompletion ? now : undefined);
  const { zone, due } = series;
  const today = truncateToDay(zone.toWallClock(now));
  const earliest = Math.max(truncateToDay(due.wallClock), fromCompletion || !due.hasTime ? today + DAY_MS : today);
  return series.findNextDueDate(earliest, Math.max(due.instant, now));
}

/** The due date after skipping the occurrence `dueDate`: the first later one that is not before the day of `now`. */
export function getDueDateAfterSkip(repeat: Repeat, dueDate: string, now: number): string | undefined {
  const zone = new TimeZone(repeat.timeZone);
  const due = zone.parse(dueDate);
  const series = new Series(repeat, dueDate, repeat.from === 'completion' ? due.instant : undefined);
  return series.findNextDueDate(truncateToDay(Math.max(due.wallClock, zone.toWallClock(now))), due.instant);
}

/** The occurrence on the day of `date`, formatted like it. A series that counts from completion has no fixed days. */
export function findOccurrenceOnDay(repeat: Repeat, date: string): string | undefined {
  if (repeat.from === 'completion') return undefined;
  const series = new Series(repeat, date);
  const day = truncateToDay(series.due.wallClock);
  const occurrence = series.findNextDueDate(day, Number.NEGATIVE_INFINITY);
  return series.zone.parseDay(occurrence) === day ? occurrence : undefined;
}

/** The next `count` due dates, if each occurrence is completed when it is due. */
export function listUpcomingDueDates(repeat: Repeat, dueDate: string, count: number): string[] {
  const zone = new TimeZone(repeat.timeZone);
  const dates: string[] = [];
  let next = getNextDueDate(repeat, dueDate, zone.parse(dueDate).instant);
  while (next && dates.push(next) < count) next = getNextDueDate(repeat, next, zone.parse(next).instant);
  return dates;
}

/** Whether `dueDate` is after `other`. If either has no time, only their days are compared. */
export function isDueDateAfter(dueDate: string, other: string, timeZone: string): boolean {
  const zone = new TimeZone(timeZone);
  const [a, b] = [zone.parse(dueDate), zone.parse(other)];
  return a.hasTime && b.hasTime ? a.instant > b.instant : truncateToDay(a.wallClock) > truncateToDay(b.wallClock);
}
