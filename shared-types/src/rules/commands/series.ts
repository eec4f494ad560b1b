import type { Repeat } from '../../contract/repeat.ts';
import { DAY_MS, formatIsoDay, parseInstant } from '../../dates.ts';
import {
  computeRemindAt,
  computeReminderLead,
  getDueDateAfterSkip,
  getNextDueDate,
  isDueDateAfter,
} from '../recurrence/index.ts';
import { createCommandException } from './command-error.ts';
import { clearSnooze, isSameRepeat, markDone, restoreSnooze } from './fields.ts';
import { countDaysBetween } from './reschedule.ts';
import type { Completion, RuleState, TodoState } from './state.ts';

// Advances a repeating todo to its next occurrence, and reverts that. An occurrence is identified by its original date,
// as by RFC 5545's RECURRENCE-ID. It is closed once it has been completed, skipped, or passed over by a late completion.

export type RepeatingTodo = TodoState & { repeat: Repeat; dueDate: string };

export function isRepeating(todo: TodoState): todo is RepeatingTodo {
  return todo.repeat !== undefined && todo.dueDate !== undefined;
}

export function isDateAfter({ repeat }: RepeatingTodo, date: string, other: string): boolean {
  return isDueDateAfter(date, other, repeat.timeZone);
}

export function isSameDate(todo: RepeatingTodo, date: string, other: string): boolean {
  return !isDateAfter(todo, date, other) && !isDateAfter(todo, other, date);
}

export function getOriginalDate({ movedFrom, dueDate }: Pick<RepeatingTodo, 'movedFrom' | 'dueDate'>): string {
  return movedFrom ?? dueDate;
}

/** Returns `lastCompletion`, unless it has been undone. */
export function getEffectiveCompletion(todo: RepeatingTodo): Completion | undefined {
  const completion = todo.lastCompletion;
  if (!completion || completion.undone) return undefined;
  const completedDates = [completion.dueDate, getOriginalDate(completion)];
  return completedDates.some((date) => isDateAfter(todo, getAnchorDate(todo), date)) ? completion : undefined;
}

export function markCompletionUndone(todo: TodoState): TodoState {
  return { ...todo, lastCompletion: todo.lastCompletion && { ...todo.lastCompletion, undone: true } };
}

/** Whether `date` belongs to a closed occurrence, and not to the current one. */
export function isOccurrenceClosed(todo: RepeatingTodo, date: string): boolean {
  if (isSameDate(todo, date, todo.dueDate)) return false;
  const completion = getEffectiveCompletion(todo);
  return (
    (completion !== undefined && !isDateAfter(todo, date, completion.dueDate)) ||
    isDateAfter(todo, todo.openSince ?? date, date)
  );
}

/** Whether a `complete` with this `date` closes at most one occurrence, even if it is resent under new command ids. */
export function isCompletionIdempotent(todo: TodoState, date: string | undefined): boolean {
  return todo.done || !isRepeating(todo) || (date !== undefined && !isDateAfter(todo, date, todo.dueDate));
}

export function hasCurrentLead({ reminderLead, remindAt }: TodoState): boolean {
  return reminderLead !== undefined && parseInstant(reminderLead.remindAt) === parseInstant(remindAt);
}

export function getReminderLead(todo: RepeatingTodo): RuleState['reminderLead'] {
  const { remindAt, dueDate, repeat } = todo;
  if (hasCurrentLead(todo)) return todo.reminderLead;
  return remindAt ? { remindAt, lead: computeReminderLead(remindAt, dueDate, repeat.timeZone) } : undefined;
}

/** Sets `dueDate`, and moves `remindAt` to keep its lead, or to `remindAtOverride` if that is given. */
function moveToDate(todo: RepeatingTodo, dueDate: string, remindAtOverride?: string): RepeatingTodo {
  const { lead, remindAt: previousRemindAt } = getReminderLead(todo) ?? {};
  if (lead === undefined || previousRemindAt === undefined) return { ...todo, dueDate };
  const remindAt =
    remindAtOverride ?? computeRemindAt(dueDate, lead, todo.remindAt ?? previousRemindAt, todo.repeat.timeZone);
  return { ...todo, dueDate, remindAt, reminderLead: remindAt ? { remindAt, lead } : undefined };
}

/** Completes or skips the current occurrence. If there is no later one, the todo becomes done. */
export function closeOccurrence(
  todo: RepeatingTodo,
  completion: { completedAt: string; completedBy: string | undefined },
  skipped?: true,
): TodoState {
  const { version, dueDate, remindAt, movedFrom, openSince, lastCompletedAt, lastCompletedBy } = todo;
  const lastCompletion = {
    version: version + 1,
    dueDate,
    remindAt,
    movedFrom,
    openSince,
    lastCompletedAt,
    lastCompletedBy,
    skipped,
  };
  const findNextDueDate = skipped ? getDueDateAfterSkip : getNextDueDate;
  const nextDueDate = findNextDueDate(todo.repeat, getAnchorDate(todo), Date.parse(completion.completedAt));
  if (!nextDueDate) return { ...markDone(todo, completion), lastCompletion };
  return {
    ...clearSnooze(moveToDate(todo, nextDueDate)),
    ...(!skipped && { lastCompletedAt: completion.completedAt, lastCompletedBy: completion.completedBy }),
    lastCompletion,
    openSince: nextDueDate,
    movedFrom: undefined,
  };
}

/** The date from which the next occurrence is computed. For an occurrence that was moved earlier, its original date. */
export function getAnchorDate({
  movedFrom,
  dueDate,
  repeat,
}: Pick<RepeatingTodo, 'movedFrom' | 'dueDate' | 'repeat'>): string {
  return movedFrom && repeat.from === 'due' && isDueDateAfter(movedFrom, dueDate, repeat.timeZone)
    ? movedFrom
    : dueDate;
}

/** Makes the closed occurrence on `date` the current one, and restores its reminder and snooze. */
export function restoreOccurrence(todo: RepeatingTodo, date: string, isReminderSame = hasCurrentLead(todo)): TodoState {
  const completion = todo.lastCompletion;
  const matchingCompletion = completion && isSameDate(todo, date, completion.dueDate) ? completion : undefined;
  return {
    // The occurrence may have had a reminder of its own, so restore the recorded `remindAt` and not the lead.
    ...restoreSnooze(
      markCompletionUndone(moveToDate(todo, date, isReminderSame ? matchingCompletion?.remindAt : undefined)),
    ),
    openSince: matchingCompletion ? matchingCompletion.openSince : date,
    movedFrom: matchingCompletion?.movedFrom,
    lastCompletedAt: matchingCompletion?.lastCompletedAt,
    lastCompletedBy: matchingCompletion?.lastCompletedBy,
  };
}

/** Reopens the occurrence on `date`, or the last closed one. Returns undefined if there is none to reopen. */
export function reopenOccurrence(todo: RepeatingTodo, date: string | undefined): TodoState | undefined {
  const completion = getEffectiveCompletion(todo);
  if (!completion) return date && isOccurrenceClosed(todo, date) ? restoreOccurrence(todo, date) : undefined;
  if (
    date &&
    isDateAfter(todo, date, getAnchorDate({ ...todo, dueDate: completion.dueDate, movedFrom: completion.movedFrom }))
  )
    return undefined;
  if (date && isDateAfter(todo, completion.openSince ?? date, date)) throw createLaterOccurrenceConflict();
  return restoreOccurrence(todo, completion.dueDate);
}

export function createLaterOccurrenceConflict(): Error {
  return createCommandException('later_occurrence_closed', 'A later occurrence has been completed or skipped since.');
}

/** The days between the original dates of the current occurrences. Zero unless both belong to one series. */
export function countOccurrenceShift(before: TodoState, after: TodoState): number {
  if (!isRepeating(before) || !isRepeating(after) || !isSameRepeat(before.repeat, after.repeat)) return 0;
  // A move to another list may add an offset to the dates, but stays with the same occurrence.
  if (before.listId !== after.listId) return 0;
  return countDaysBetween(getOriginalDate(before), getOriginalDate(after), after.repeat.timeZone);
}

export function shiftDeadline(todo: TodoState, dayCount: number): TodoState {
  if (!todo.deadline || dayCount === 0) return todo;
  const day = Math.min(Date.parse(todo.deadline) + dayCount * DAY_MS, Date.UTC(9999, 11, 31));
  return { ...todo, deadline: formatIsoDay(day) };
}
