import {
  computeRemindAt,
  computeReminderLead,
  getNextDueDate,
  isDueDateAfter,
} from '@todo-stack/shared-types/recurrence';
import { UID_SUFFIX } from '../../export/calendar.ts';
import { type CalendarTask, findProperty, getPropertyText, readComponents } from '../calendar/components.ts';
import { readDateProperty } from '../calendar/times.ts';
import { createUnreadableFileError } from '../text/errors.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft, ReaderEntry } from '../values/draft.ts';
import { toUtcTimestamp } from '../values/zones.ts';
import { readCalendarTask } from './icalendar-task.ts';

export function* readCalendar(text: string, context: ReadContext): Generator<ReaderEntry> {
  const { tasks, others } = readComponents(text);
  // Our feed repeats each due todo as an event.
  const foreignEntries = others.filter(({ uid }) => !uid?.endsWith(UID_SUFFIX.event));
  if (foreignEntries[0]) {
    if (tasks.length === 0) {
      throw createUnreadableFileError(
        'This calendar has events but no tasks (VTODO). Export the task or reminder list instead.',
      );
    }
    yield {
      line: foreignEntries[0].line,
      message: `Only tasks are imported. Other entries left out: ${foreignEntries.length}.`,
    };
  }

  const getUid = (task: CalendarTask): string => getPropertyText(task, 'UID').trim();
  const occurrences = new Set(tasks.filter((task) => findProperty(task, 'RECURRENCE-ID')));
  const byUid = new Map(
    [...occurrences, ...tasks.filter((task) => !occurrences.has(task))].map((task) => [getUid(task), task]),
  );
  byUid.delete('');

  const drafts = new Map<CalendarTask | undefined, Draft>();
  for (const task of tasks) {
    if (task.error) yield { line: task.line, message: task.error };
    else drafts.set(task, readCalendarTask(task, byUid, context));
  }
  for (const task of occurrences) {
    const [occurrence, series] = [drafts.get(task), drafts.get(byUid.get(getUid(task)))];
    if (!occurrence || !series?.repeat) continue;
    const isMerged = mergeOccurrence(
      occurrence,
      readDateProperty(findProperty(task, 'RECURRENCE-ID'), context),
      series,
      context,
    );
    if (isMerged) drafts.delete(task);
    else
      occurrence.warnings?.push({
        cause: 'A changed occurrence became a todo beside its series',
        value: occurrence.description,
      });
  }
  yield* drafts.values();
}

/** Advances `series` past a completed `occurrence`. Returns false if `occurrence` must remain a separate todo. */
function mergeOccurrence(occurrence: Draft, date: string | undefined, series: Draft, context: ReadContext): boolean {
  const { repeat, dueDate, remindAt } = series;
  if (!repeat || !dueDate || !date || !occurrence.done) return false;
  if (!isDueDateAfter(dueDate, date, repeat.timeZone)) {
    const instant = Date.parse(toUtcTimestamp(date, context.findZone(repeat.timeZone) ?? context.zone) ?? '');
    const advanced = context.runWithinBudget(() => ({ next: getNextDueDate(repeat, dueDate, instant) }));
    if (!advanced) return false;
    const { next } = advanced;
    if (next && remindAt)
      series.remindAt = computeRemindAt(
        next,
        computeReminderLead(remindAt, dueDate, repeat.timeZone),
        remindAt,
        repeat.timeZone,
      );
    Object.assign(series, next ? { dueDate: next } : { done: true });
  }
  return (
    [series.description, ''].includes(occurrence.description) && [series.notes, undefined].includes(occurrence.notes)
  );
}
