import type { Todo } from '../../contract/todo.ts';
import { DAY_MS, truncateToDay } from '../../dates.ts';
import { Series } from '../recurrence/series.ts';
import { getAnchorDate } from './series.ts';
import type { FieldPatch } from './steps.ts';

/** Bounds the cost for a daily series that is years overdue. */
const MAX_PASSED_DAYS = 3660;

/**
 * The occurrences that a late completion at the instant `now` passed over, oldest first. `before` and `after` are the todo
 * before and after that completion.
 */
export function listPassedOccurrences(before: Todo, after: Todo, now: number): string[] {
  const { repeat, dueDate } = before;
  if (repeat?.from !== 'due' || !dueDate || !after.dueDate) return [];
  const series = new Series(repeat, getAnchorDate({ ...before, repeat, dueDate }));
  const end = after.done ? now : series.zone.parse(after.dueDate).instant;
  const firstDay = truncateToDay(Math.max(series.due.wallClock, end - MAX_PASSED_DAYS * DAY_MS));
  const dates: string[] = [];
  for (let date = series.findNextDueDate(firstDay, series.due.instant); date;) {
    const { instant, wallClock } = series.zone.parse(date);
    if (instant >= end) break;
    dates.push(date);
    date = series.findNextDueDate(truncateToDay(wallClock) + DAY_MS, instant);
  }
  return dates;
}

/** Makes the passed occurrence on `dueDate` the current one. If the completion ended the series, it is reopened. */
export function buildKeepOccurrencePatch({ done }: Todo, dueDate: string): FieldPatch {
  return done ? { done: false, dueDate } : { dueDate };
}
