import type { Todo } from '../contract/todo.ts';
import { DAY_MS, parseInstant } from '../dates.ts';
import { computeOverdueReminderTimes, computeReminderTimes } from './reminder-times.ts';

// A client computes reminders from its replica, so that it needs no network. Two read-only fields make it agree with the
// server: `reminderZone` and `silencedUntil`.

/** How long a client shows a reminder that has fired. */
export const REMINDER_DISPLAY_MS = DAY_MS;

const SCHEDULE_FIELDS = ['dueDate', 'repeat', 'remindAt', 'remindBefore'] as const;

function listReminderTimes(todo: Todo, timeZone: string, until: number): number[] {
  const times = [...computeReminderTimes(todo, timeZone), ...computeOverdueReminderTimes(todo, timeZone, until)];
  return todo.done ? [] : times.filter((time) => time <= until);
}

/**
 * Returns the instants up to `until` at which `todo` reminds. It omits those that were already past when they were set,
 * except for a new todo's `remindAt`, which fires at once.
 */
export function listAlertTimes(todo: Todo, userTimeZone: string, until: number): number[] {
  const silencedUntil = parseInstant(todo.silencedUntil) ?? Number.NEGATIVE_INFINITY;
  return listReminderTimes(todo, todo.reminderZone ?? userTimeZone, until).filter(
    (time) => time > silencedUntil && (time > Date.parse(todo.createdAt) || time === parseInstant(todo.remindAt)),
  );
}

/**
 * Returns `silencedUntil` after a command at `commandTime` has changed `before` to `after`. It is that time if the command
 * snoozed a recent reminder, or set one that was already past and so does not fire.
 */
export function computeSilencedUntil(
  before: Todo,
  after: Todo,
  commandTime: string,
  userTimeZone: string,
): string | undefined {
  const isChanged = (field: keyof Todo): boolean => JSON.stringify(before[field]) !== JSON.stringify(after[field]);
  const isRescheduled = SCHEDULE_FIELDS.some(isChanged);
  if (!isRescheduled && !isChanged('snoozedUntil')) return before.silencedUntil;

  const now = Date.parse(commandTime);
  const isFuture = (time: string | undefined): boolean => (parseInstant(time) ?? now) > now;
  const firesLate = isChanged('remindAt') && !isChanged('dueDate') && after.remindAt && !isFuture(after.remindAt);
  const endsSnooze = !isRescheduled && isFuture(before.snoozedUntil) && !isFuture(after.snoozedUntil);
  if (firesLate || endsSnooze) return undefined;

  // The write may replace `reminderZone` with the user's zone, so both are checked.
  const listRecentTimes = (todo: Todo): number[] =>
    [...new Set([before.reminderZone ?? userTimeZone, userTimeZone])]
      .flatMap((timeZone) => listReminderTimes(todo, timeZone, now))
      .filter((time) => time > now - REMINDER_DISPLAY_MS);
  const recentTimes = listRecentTimes(after);
  if (recentTimes.length === 0) return undefined;
  const startsSnooze = isChanged('snoozedUntil') && isFuture(after.snoozedUntil);
  const previousTimes = listRecentTimes(before);
  const hasNewPastTime = recentTimes.some((time) => !previousTimes.includes(time));
  return startsSnooze || hasNewPastTime ? commandTime : before.silencedUntil;
}
