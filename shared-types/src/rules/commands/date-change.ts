import { parseInstant } from '../../dates.ts';
import { findOccurrenceOnDay } from '../recurrence/index.ts';
import { incrementVersion } from './fields.ts';
import { buildReschedulePatch } from './reschedule.ts';
import {
  getEffectiveCompletion,
  getOriginalDate,
  getReminderLead,
  hasCurrentLead,
  isDateAfter,
  isRepeating,
  isSameDate,
  type RepeatingTodo,
  restoreOccurrence,
} from './series.ts';
import type { AppliedResult, RuleContext, TodoState } from './state.ts';

/**
 * Returns `edited`, which is `before` with an edit merged in, with the consequences of a new `dueDate`, `remindAt` or
 * `repeat`. `remindAt` moves as far as `dueDate`, unless the edit changes it.
 */
export function applyDateChange(before: TodoState, edited: TodoState, timeZone: string): TodoState {
  const isMoved = edited.dueDate !== before.dueDate;
  const patch =
    isMoved && edited.dueDate ? buildReschedulePatch(before, edited.dueDate, before.repeat?.timeZone ?? timeZone) : {};
  const shiftedRemindAt = patch.remindAt ?? before.remindAt;
  const keepsReminder = parseInstant(edited.remindAt) === parseInstant(before.remindAt);
  const after = keepsReminder && patch.remindAt ? { ...edited, remindAt: patch.remindAt } : edited;
  if (!isRepeating(after)) return { ...after, movedFrom: undefined };
  if (!isRepeating(before))
    return { ...after, reminderLead: getReminderLead(after), openSince: undefined, movedFrom: undefined };

  const isSameSeries = after.repeat === before.repeat;
  // Later occurrences keep their reminder's time if this one's only follows its due date.
  const keepsLead = (isSameSeries || !isMoved) && parseInstant(after.remindAt) === parseInstant(shiftedRemindAt);
  const { remindAt, dueDate, openSince } = after;
  const lead = getReminderLead(keepsLead ? { ...before, repeat: after.repeat } : after)?.lead;
  const updated = {
    ...after,
    reminderLead: remindAt && lead !== undefined ? { remindAt, lead } : undefined,
    openSince: openSince && isDateAfter(after, openSince, dueDate) ? dueDate : openSince,
  };
  if (isMoved && isClosedOccurrenceDate(before, dueDate)) {
    const restored = restoreOccurrence(updated, dueDate, hasCurrentLead(before));
    return keepsReminder ? restored : { ...restored, remindAt, reminderLead: updated.reminderLead };
  }
  const originalDate = (isMoved && findPassedOccurrence(before, dueDate)) || getOriginalDate(before);
  return { ...updated, movedFrom: isSameSeries && originalDate !== dueDate ? originalDate : undefined };
}

/** Makes a series follow `timeZone`. Its current occurrence keeps its dates and its identity. */
export function applySeriesTimeZone(todo: TodoState, context: Pick<RuleContext, 'now' | 'timeZone'>): AppliedResult {
  const repeat = todo.repeat && { ...todo.repeat, timeZone: context.timeZone };
  return { outcome: 'applied', todo: incrementVersion({ ...todo, repeat }, context), cascades: [] };
}

/** Whether `date` is exactly that of a completed or skipped occurrence, so that moving there undoes the completion. */
function isClosedOccurrenceDate(todo: RepeatingTodo, date: string): boolean {
  const completion = todo.lastCompletion;
  if (!completion || !isDateAfter(todo, todo.dueDate, date)) return false;
  if (isSameDate(todo, date, completion.dueDate)) return true;
  const occurrence = findOccurrenceOnDay(todo.repeat, date);
  return (
    occurrence !== undefined &&
    isSameDate(todo, occurrence, date) &&
    !isDateAfter(todo, date, getOriginalDate(completion))
  );
}

/** The occurrence on the day of `date`, if it is before the current one and was neither completed nor skipped. */
function findPassedOccurrence(todo: RepeatingTodo, date: string): string | undefined {
  const occurrence = findOccurrenceOnDay(todo.repeat, date);
  if (!occurrence || !isDateAfter(todo, getOriginalDate(todo), occurrence)) return undefined;
  const completion = getEffectiveCompletion(todo);
  return !completion || isDateAfter(todo, occurrence, getOriginalDate(completion)) ? occurrence : undefined;
}
