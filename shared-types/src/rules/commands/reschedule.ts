import type { Todo } from '../../contract/todo.ts';
import { DAY_MS, formatIsoDay, formatUtcOffset, parseIsoDateTime, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import type { FieldPatch } from './steps.ts';

// Patches that change a due date and its dependent fields. Days and durations are in the user's wall clock time.

type DateFields = Pick<Todo, 'dueDate' | 'remindAt' | 'remindBefore' | 'repeat'>;

/** Sets `dueDate`, and shifts `remindAt` by the same duration, or by whole days if either due date has no time. */
export function buildReschedulePatch(todo: DateFields, dueDate: string, timeZone: string): FieldPatch {
  if (!todo.dueDate || !todo.remindAt) return { dueDate };
  const zone = new TimeZone(timeZone);
  const [from, to] = [zone.parse(todo.dueDate), zone.parse(dueDate)];
  const shift =
    from.hasTime && to.hasTime
      ? to.wallClock - from.wallClock
      : truncateToDay(to.wallClock) - truncateToDay(from.wallClock);
  return { dueDate, remindAt: zone.format(zone.parse(todo.remindAt).wallClock + shift, todo.remindAt) };
}

/** Moves `todo` to `day` and keeps its time. An undefined `day` clears the due date and the repeat. */
export function buildDayPatch(todo: DateFields, day: number | undefined, timeZone: string): FieldPatch {
  if (day === undefined) return { dueDate: null, ...(todo.repeat && { repeat: null }) };
  const date = formatIsoDay(day);
  return todo.dueDate
    ? buildShiftPatch(todo, countDaysBetween(todo.dueDate, date, timeZone), timeZone)
    : { dueDate: date };
}

/** A date that the user chose: a day, a wall clock time, or none. */
export interface Schedule extends Pick<Todo, 'dueDate' | 'repeat' | 'duration'> {
  /** The user named only a time or a repeat, so a todo that is due after the day of `dueDate` keeps its day. */
  keepsLaterDay?: boolean;
}

/**
 * Moves `todo` to a chosen date. A date without a time keeps the todo's time. A todo that gains a time gets
 * `defaultReminders`.
 */
export function buildSchedulePatch(
  todo: DateFields & Pick<Todo, 'listId'>,
  { dueDate: chosenDate, repeat, duration, keepsLaterDay }: Schedule,
  timeZone: string,
  defaultReminders: readonly number[],
): FieldPatch {
  const due = parseIsoDateTime(chosenDate ?? '');
  if (!chosenDate || !due || !(due.hasTime || repeat)) return buildDayPatch(todo, due?.wallClock, timeZone);
  const dayCount = keepsLaterDay ? Math.max(0, countDaysBetween(chosenDate, todo.dueDate, timeZone)) : 0;
  const patch = due.hasTime
    ? buildShiftPatch({ dueDate: chosenDate }, dayCount, timeZone)
    : buildDayPatch(todo, due.wallClock + dayCount * DAY_MS, timeZone);
  const dueDate = (due.hasTime && dayCount === 0 ? chosenDate : patch.dueDate) ?? chosenDate;
  const remindBefore = todo.remindBefore ? [] : resolveRemindBefore(todo, dueDate, defaultReminders);
  return {
    ...buildReschedulePatch(todo, formatDueDateForList(todo.listId, dueDate, timeZone), timeZone),
    ...(remindBefore.length > 0 && { remindBefore }),
    ...(repeat && { repeat: { ...repeat, start: dueDate } }),
    ...(duration && { duration }),
  };
}

/** Shifts the due date by `dayCount` days. The patch is empty if `todo` has no due date. */
export function buildShiftPatch(todo: DateFields, dayCount: number, timeZone: string): FieldPatch {
  const zone = new TimeZone(timeZone);
  const dueDate = todo.dueDate && zone.format(zone.parse(todo.dueDate).wallClock + dayCount * DAY_MS, todo.dueDate);
  return dueDate ? buildReschedulePatch(todo, dueDate, timeZone) : {};
}

export function countDaysBetween(from: string | undefined, to: string | undefined, timeZone: string): number {
  const zone = new TimeZone(timeZone);
  return from && to
    ? (truncateToDay(zone.parse(to).wallClock) - truncateToDay(zone.parse(from).wallClock)) / DAY_MS
    : 0;
}

/** In a shared list, adds the UTC offset to a time that has none, so that it is the same instant for every member. */
export function formatDueDateForList(listId: string | undefined, dueDate: string, timeZone: string): string {
  const due = parseIsoDateTime(dueDate);
  if (!listId || !due?.hasTime || due.instant !== undefined) return dueDate;
  return dueDate + formatUtcOffset(due.wallClock - new TimeZone(timeZone).toInstant(due.wallClock));
}

/** The `remindBefore` of `todo` at `dueDate`: `defaultReminders` if it gains a time and has no reminder. */
export function resolveRemindBefore(
  todo: DateFields,
  dueDate: string | undefined,
  defaultReminders: readonly number[],
): number[] {
  const hasTime = (date = ''): boolean => parseIsoDateTime(date)?.hasTime ?? false;
  const gainsTime = hasTime(dueDate) && !hasTime(todo.dueDate);
  return todo.remindBefore ?? (gainsTime && !todo.remindAt ? [...defaultReminders] : []);
}
