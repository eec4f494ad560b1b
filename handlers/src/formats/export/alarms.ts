import { computeReminderTimes, formatBasicDateTime, parseInstant, type Todo } from '@todo-stack/shared-types';
import { formatComponent, formatContentLine, formatTextLine } from './content-line.ts';

const REFERENCE_DATE = '2001-01-01';

/**
 * Returns each reminder's offset from the due date, in milliseconds. For a date with no time, iCalendar counts from
 * midnight, whereas `remindBefore` counts from 09:00.
 */
export function computeAlarmOffsets(remindBefore: number[] | undefined, hasTime: boolean): number[] {
  const dueDate = hasTime ? `${REFERENCE_DATE}T00:00` : REFERENCE_DATE;
  return computeReminderTimes({ dueDate, done: false, remindBefore }, 'UTC').map(
    (instant) => instant - Date.parse(REFERENCE_DATE),
  );
}

/** Relative alarms fire for each occurrence. `related` is END for a task's due date, and START for an event's. */
export function formatRelativeAlarms(todo: Todo, hasTime: boolean, related: 'START' | 'END'): string {
  const durations = computeAlarmOffsets(todo.remindBefore, hasTime).map(
    (ms) => `${ms < 0 ? '-' : ''}PT${Math.abs(ms) / 60_000}M`,
  );
  return formatAlarms(todo, `TRIGGER;RELATED=${related}`, durations);
}

export function formatAbsoluteAlarms(todo: Todo): string {
  const instants = [todo.remindAt, todo.snoozedUntil].flatMap((time) => parseInstant(time) ?? []);
  const times = instants.map((instant) => `${formatBasicDateTime(instant)}Z`);
  return formatAlarms(todo, 'TRIGGER;VALUE=DATE-TIME', times);
}

function formatAlarms({ done, description }: Todo, triggerProperty: string, triggers: string[]): string {
  if (done) return '';
  const formatAlarm = (trigger: string): string =>
    formatComponent('VALARM', [
      formatContentLine('ACTION', 'DISPLAY'),
      formatTextLine('DESCRIPTION', description),
      formatContentLine(triggerProperty, trigger),
    ]);
  return triggers.map(formatAlarm).join('');
}
