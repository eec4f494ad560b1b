import type { Todo } from '../contract/todo.ts';
import { parseInstant } from '../dates.ts';
import {
  computeOverdueReminderTimes,
  computeRelativeReminders,
  MINUTE_MS,
  type ReminderFields,
} from './reminder-times.ts';

/** Which of a todo's reminders have fired, and which are pending. */
export interface ReminderState {
  /** The instants of the reminders that have not fired yet. Of those for a series' later occurrences, only the next. */
  pending: number[];
  /** The time zone in which `dueDate` is interpreted, if it has no offset. */
  reminderZone?: string;
  /** The last `remindAt` that was processed, so that saving the same value does not fire it again. */
  remindedFor?: number;
  /** The instant of the last fired reminder that was not `remindAt`. */
  firedFor?: number;
  /** The `remindBefore` values that have fired for the current `dueDate`. A time zone change must not repeat them. */
  firedBefore?: number[];
}

/**
 * The source of a write, which determines whether a `remindAt` in the past fires immediately. It never does if it has
 * already fired, or if the source is `restore`: an import, a restore from the archive or an undone deletion.
 */
export type WriteSource = 'command' | 'restore';

function shouldFireLate(
  instant: number,
  previous: (Todo & ReminderState) | undefined,
  next: ReminderFields,
  writeSource: WriteSource,
): boolean {
  if (writeSource === 'restore') return false;
  if (!previous) return true;
  const hasFired = instant <= (previous.remindedFor ?? Number.NEGATIVE_INFINITY);
  const isDueDateChanged = next.dueDate !== previous.dueDate;
  return !hasFired && !isDueDateChanged;
}

/**
 * Returns the reminder state after a write from `previous` to `next`. An overdue reminder that was pending stays
 * pending. A new reminder in the past is dropped, except as `shouldFireLate` allows.
 */
export function rescheduleReminders(
  previous: (Todo & ReminderState) | undefined,
  next: ReminderFields,
  { now, zone, writeSource }: { now: number; zone: string | undefined; writeSource: WriteSource },
): ReminderState {
  const wasPending = (instant: number): boolean => previous?.pending.includes(instant) ?? false;
  function getPendingAbsoluteTimes(field: 'remindAt' | 'snoozedUntil'): number[] {
    const instant = parseInstant(next[field]);
    if (instant === undefined) return [];
    if (instant === parseInstant(previous?.[field])) return wasPending(instant) ? [instant] : [];
    return instant > now || (field === 'remindAt' && shouldFireLate(instant, previous, next, writeSource))
      ? [instant]
      : [];
  }
  const firedBefore = next.remindBefore && next.dueDate === previous?.dueDate ? previous?.firedBefore : undefined;
  const relativeTimes = computeRelativeReminders(next, zone)
    .filter(
      ({ minutes, instant }) => !next.done && !firedBefore?.includes(minutes) && (instant > now || wasPending(instant)),
    )
    .map(({ instant }) => instant);
  const firedUntil = Math.max(now, getMinuteEnd(previous?.firedFor ?? 0));
  const overdueTimes = computeOverdueReminderTimes(next, zone, firedUntil).filter(
    (instant) => instant > firedUntil || wasPending(instant),
  );
  const pending = [
    ...new Set([
      ...getPendingAbsoluteTimes('remindAt'),
      ...getPendingAbsoluteTimes('snoozedUntil'),
      ...relativeTimes,
      ...selectEarliest(overdueTimes),
    ]),
  ];
  return { pending, reminderZone: zone, firedBefore, remindedFor: previous?.remindedFor, firedFor: previous?.firedFor };
}

/**
 * Returns the state after firing the earliest reminder and any others in the same minute. Returns undefined if none is
 * due at `now`.
 */
export function markRemindersFired(todo: ReminderFields & ReminderState, now: number): ReminderState | undefined {
  const earliest = Math.min(...todo.pending);
  if (earliest > now) return undefined;
  const firing = todo.pending.filter((instant) => instant <= getMinuteEnd(earliest));
  const remindAt = firing.find((instant) => instant === parseInstant(todo.remindAt));
  const minutes = computeRelativeReminders(todo, todo.reminderZone).flatMap(({ minutes, instant }) =>
    firing.includes(instant) ? minutes : [],
  );
  // After an outage, an overdue series reminds once and not for each occurrence that was missed.
  const firedUntil = Math.max(now, getMinuteEnd(earliest));
  const overdueTimes = computeOverdueReminderTimes(todo, todo.reminderZone, firedUntil).filter(
    (instant) => instant > firedUntil,
  );
  const remaining = todo.pending.filter((instant) => !firing.includes(instant));
  return {
    pending: [...new Set([...remaining, ...selectEarliest(overdueTimes)])],
    reminderZone: todo.reminderZone,
    remindedFor: remindAt ?? todo.remindedFor,
    firedFor: remindAt === undefined ? earliest : todo.firedFor,
    firedBefore: minutes.length > 0 ? [...(todo.firedBefore ?? []), ...minutes] : todo.firedBefore,
  };
}

function getMinuteEnd(instant: number): number {
  return (Math.floor(instant / MINUTE_MS) + 1) * MINUTE_MS - 1;
}

function selectEarliest(instants: number[]): number[] {
  return instants.length > 0 ? [Math.min(...instants)] : [];
}
