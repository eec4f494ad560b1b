import type { Todo } from '../contract/todo.ts';
import { DAY_MS, parseInstant, parseIsoDateTime, truncateToDay } from '../dates.ts';
import { TimeZone } from '../time-zone.ts';
import { getAnchorDate } from './commands/series.ts';
import { getNextDueDate } from './recurrence/index.ts';

export const MINUTE_MS = 60_000;
/** A plain date counts as 09:00. */
const DEFAULT_DUE_TIME_MS = 9 * 60 * MINUTE_MS;
/** An overdue series reminds for the occurrences up to this many days after its `dueDate`. */
const OVERDUE_REMINDER_DAYS = 30;

export type ReminderFields = Pick<
  Todo,
  'dueDate' | 'done' | 'remindAt' | 'remindBefore' | 'snoozedUntil' | 'repeat' | 'movedFrom'
>;

/** Whether the times of a todo's reminders depend on a zone. */
export function dependsOnTimeZone({ dueDate = '', remindBefore }: ReminderFields): boolean {
  const due = remindBefore && parseIsoDateTime(dueDate);
  return due !== undefined && due.instant === undefined;
}

/** The instant from which `remindBefore` counts. Returns undefined if `dueDate` is no date. */
function resolveDueInstant(dueDate: string, timeZone: string): number | undefined {
  const due = parseIsoDateTime(dueDate);
  if (!due) return undefined;
  return due.instant ?? new TimeZone(timeZone).toInstant(due.wallClock + (due.hasTime ? 0 : DEFAULT_DUE_TIME_MS));
}

export function computeRelativeReminders(
  { dueDate = '', remindBefore }: Pick<Todo, 'dueDate' | 'remindBefore'>,
  timeZone = 'UTC',
): { minutes: number; instant: number }[] {
  const dueAt = remindBefore && resolveDueInstant(dueDate, timeZone);
  if (!remindBefore || dueAt === undefined) return [];
  return remindBefore.map((minutes) => ({ minutes, instant: dueAt - minutes * MINUTE_MS }));
}

/** Returns the instants of all reminders for the todo's current occurrence, including past ones. */
export function computeReminderTimes(todo: ReminderFields, timeZone: string): number[] {
  const absoluteTimes = [todo.remindAt, todo.snoozedUntil].flatMap((time) => parseInstant(time) ?? []);
  return [...absoluteTimes, ...computeRelativeReminders(todo, timeZone).map(({ instant }) => instant)];
}

/**
 * Returns the instants at which a series reminds for its later occurrences, if the current one stays open past its due
 * time. The result has all of them up to `until`, and at least the first after it.
 */
export function computeOverdueReminderTimes(
  todo: ReminderFields,
  timeZone: string | undefined,
  until: number,
): number[] {
  const { repeat, dueDate, remindAt, remindBefore } = todo;
  if (!repeat || !dueDate || todo.done || !(remindAt || remindBefore)) return [];
  const seriesZone = new TimeZone(repeat.timeZone);
  const due = seriesZone.parse(dueDate);
  const overdueSince = resolveDueInstant(dueDate, (remindBefore && timeZone) ?? repeat.timeZone) ?? due.instant;
  const lastDay = truncateToDay(due.wallClock) + OVERDUE_REMINDER_DAYS * DAY_MS;
  const remindAtOffsets = remindAt ? [seriesZone.parse(remindAt).wallClock - due.wallClock] : [];
  const findNextDate = (date: string): string | undefined =>
    getNextDueDate(repeat, date, seriesZone.parse(date).instant);

  const times: number[] = [];
  for (let date = findNextDate(getAnchorDate({ ...todo, repeat, dueDate })); date; date = findNextDate(date)) {
    const { wallClock } = seriesZone.parse(date);
    if (truncateToDay(wallClock) > lastDay) break;
    const occurrenceTimes = [
      ...remindAtOffsets.map((offset) => seriesZone.toInstant(wallClock + offset)),
      ...computeRelativeReminders({ dueDate: date, remindBefore }, timeZone).map(({ instant }) => instant),
    ];
    times.push(...occurrenceTimes.filter((instant) => instant > overdueSince));
    if (Math.min(...occurrenceTimes) > Math.max(until, overdueSince)) break;
  }
  return times;
}
