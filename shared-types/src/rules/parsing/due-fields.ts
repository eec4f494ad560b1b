import type { Todo } from '../../contract/todo.ts';
import { formatIsoDay, formatUtcOffset } from '../../dates.ts';
import type { TimeZone } from '../../time-zone.ts';
import { getDueInstant, type ResolvedDue, toTimeZone } from './due.ts';

// Converts a resolved due date to a todo's fields.

export type DueFields = Pick<Todo, 'dueDate' | 'repeat' | 'duration'>;

/** False for a repeat with both COUNT and `from: completion`, or with a non-zero UTC offset in place of a named zone. */
export function isRepeatSupported({ repeat, zone }: ResolvedDue): boolean {
  const isCountFromCompletion = repeat?.from === 'completion' && repeat.rule.includes('COUNT');
  return !isCountFromCompletion && !(repeat && typeof zone === 'number' && zone !== 0);
}

export function buildDueFields(due: ResolvedDue, userZone: TimeZone, isShared: boolean): DueFields {
  const dueDate = formatDueDate(due, userZone, isShared);
  const timeZone = typeof due.zone === 'number' ? 'UTC' : (due.zone ?? userZone.name);
  return {
    dueDate,
    ...(due.duration && { duration: due.duration }),
    ...(due.repeat && { repeat: { ...due.repeat, start: dueDate, timeZone } }),
  };
}

/** In a shared list a time has its offset, so that it is the same instant for every member. */
function formatDueDate(due: ResolvedDue, userZone: TimeZone, isShared: boolean): string {
  if (!due.hasTime) return formatIsoDay(due.wallClock);
  if (due.zone === undefined && !isShared) return formatWithoutOffset(due.wallClock);
  const instant = getDueInstant(due, userZone);
  // A series in another zone follows that zone's days and DST transitions.
  if (due.repeat && due.zone !== undefined) return formatWithOffset(instant, toTimeZone(due.zone));
  return isShared ? formatWithOffset(instant, userZone) : formatWithoutOffset(userZone.toWallClock(instant));
}

function formatWithoutOffset(wallClock: number): string {
  return new Date(wallClock).toISOString().slice(0, 19);
}

export function formatWithOffset(instant: number, userZone: TimeZone): string {
  const wallClock = userZone.toWallClock(instant);
  return formatWithoutOffset(wallClock) + formatUtcOffset(wallClock - instant);
}
