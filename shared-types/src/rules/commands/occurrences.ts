import type { Todo } from '../../contract/todo.ts';
import { DAY_MS, truncateToDay } from '../../dates.ts';
import { getNextDueDate } from '../recurrence/index.ts';
import { Series } from '../recurrence/series.ts';
import { getAnchorDate } from './series.ts';

/** A series that counts from completion cannot skip ahead, so the iteration is bounded. */
const MAX_ITERATIONS = 1000;

/** The due dates after `dueDate` from the instant `from` up to `before`, if each occurrence is completed on time. */
export function listFutureOccurrences(
  todo: Pick<Todo, 'repeat' | 'dueDate' | 'movedFrom' | 'done'>,
  { now, from, before }: { now: number; from: number; before: number },
): string[] {
  const { repeat, movedFrom, done } = todo;
  if (!repeat || !todo.dueDate || done) return [];
  const dueDate = getAnchorDate({ repeat, movedFrom, dueDate: todo.dueDate });
  const series = new Series(repeat, dueDate);
  const hasFixedSchedule = repeat.from === 'due';
  const dates: string[] = [];
  let next = getNextDueDate(
    repeat,
    dueDate,
    Math.max(now, series.due.instant, hasFixedSchedule ? from - 2 * DAY_MS : now),
  );
  for (let iteration = 0; next && iteration < MAX_ITERATIONS; iteration++) {
    const { instant, wallClock } = series.zone.parse(next);
    if (instant >= before) break;
    if (instant >= from) dates.push(next);
    next = hasFixedSchedule
      ? series.findNextDueDate(truncateToDay(wallClock) + DAY_MS, instant)
      : getNextDueDate(repeat, next, instant);
  }
  return dates;
}
