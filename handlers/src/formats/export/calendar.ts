import {
  DAY_MS,
  formatBasicDateTime,
  type IsoDateTime,
  PERSONAL_LIST_NAME,
  parseInstant,
  parseIsoDateTime,
  type Todo,
} from '@todo-stack/shared-types';
import type { buildCalendarSeries, CalendarRun, CalendarSeries } from '@todo-stack/shared-types/recurrence';
import type { ListFormat } from '../../platform/http/list-format.ts';
import { formatAbsoluteAlarms, formatRelativeAlarms } from './alarms.ts';
import { formatComponent, formatContentLine, formatTextLine } from './content-line.ts';
import { getOwnPropertyName, STRUCTURE_FIELDS } from './fields.ts';
import { formatTimeZoneComponent } from './time-zone.ts';

/** The suffix after the todo's id in a UID. An import uses it to recognize entries that we exported. */
export const UID_SUFFIX = { todo: '@todo-stack', event: '@due.todo-stack' } as const;

const DAY_MINUTES = 1440;

const PRIORITY = { high: '1', normal: '5', low: '9' } as const;

/** A date or time. With `timeZone`, it is wall-clock time in that zone, so that a rule follows DST transitions. */
type CalendarDateTime = IsoDateTime & { timeZone?: string };

/**
 * Writes a VTODO for each todo. Most calendar apps ignore VTODOs, so each open todo with a due date also gets a VEVENT.
 * Use the result for one file only, since it tracks which VTIMEZONEs it has written.
 */
export function createCalendarFormat(
  buildSeries: typeof buildCalendarSeries,
  { name = PERSONAL_LIST_NAME, now = Date.now() }: { name?: string; now?: number } = {},
): ListFormat<Todo> {
  const emittedTimeZones = new Set(['UTC']);
  function formatTimeZoneOnce(timeZone: string | undefined): string {
    if (timeZone === undefined || emittedTimeZones.has(timeZone)) return '';
    emittedTimeZones.add(timeZone);
    return formatTimeZoneComponent(timeZone, now);
  }

  return {
    contentType: 'text/calendar; charset=utf-8',
    open: [
      formatContentLine('BEGIN', 'VCALENDAR'),
      formatContentLine('VERSION', '2.0'),
      formatContentLine('PRODID', '-//todo-stack//Todos//EN'),
      formatTextLine('X-WR-CALNAME', name),
      // RFC 5545 requires at least one component, even in a calendar with no todos.
      formatTimeZoneComponent('UTC', now),
    ].join(''),
    item(todo) {
      const { dueDate, repeat, movedFrom, done } = todo;
      const due = parseIsoDateTime(dueDate ?? '');
      if (!dueDate || !due || done) return formatTask(todo, due);
      if (!repeat) return formatTask(todo, due) + formatEvents(todo, due, []);
      const series = buildSeries(repeat, dueDate, movedFrom);
      const timeZone = due.instant === undefined ? undefined : repeat.timeZone;
      const localDue = { wallClock: series.due, hasTime: due.hasTime, timeZone };
      // Dates that count from a completion cannot be known ahead.
      const runs = repeat.from === 'due' ? series.runs : [];
      return (
        formatTimeZoneOnce(timeZone) +
        formatTask(todo, localDue, movedFrom ? undefined : selectTaskRun(series)) +
        formatEvents(todo, localDue, runs)
      );
    },
    separator: '',
    close: formatContentLine('END', 'VCALENDAR'),
  };
}

/** A VTODO's DTSTART is its due date, so returns a run only if it gives the right dates when counted from `due`. */
function selectTaskRun({ due, runs: [run, secondRun] }: CalendarSeries): CalendarRun | undefined {
  if (!run?.rule || secondRun) return undefined;
  const isStartIndependent = (run.start - due) % DAY_MS === 0 && !/INTERVAL|COUNT/.test(run.rule);
  return run.start === due || isStartIndependent ? run : undefined;
}

function formatTask(todo: Todo, due: CalendarDateTime | undefined, run?: CalendarRun): string {
  const { parentId, tags, category = '' } = todo;
  return formatComponent('VTODO', [
    formatContentLine('UID', todo.id + UID_SUFFIX.todo),
    ...formatCommonLines(todo),
    due ? formatDateLine('DUE', due) : '',
    due && run ? formatDateLine('DTSTART', due) + formatRecurrenceLines(run, due) : '',
    formatContentLine('STATUS', todo.done ? 'COMPLETED' : 'NEEDS-ACTION'),
    formatInstantLine('COMPLETED', todo.completedAt),
    parentId ? formatContentLine('RELATED-TO', parentId + UID_SUFFIX.todo) : '',
    ...formatOwnProperties(todo),
    // This identifies the category among CATEGORIES, which also holds the tags.
    tags ? formatTextLine(getOwnPropertyName('category'), category) : '',
    formatAbsoluteAlarms(todo),
    due ? formatRelativeAlarms(todo, due.hasTime, 'END') : '',
  ]);
}

/**
 * Writes the fields that iCalendar cannot hold exactly. An RRULE has neither `start` nor `from`, a VALARM does not identify
 * its source field, and a VTODO with a DUE may have no DURATION.
 */
function formatOwnProperties(todo: Todo): string[] {
  return STRUCTURE_FIELDS.flatMap((field) => {
    const value = todo[field];
    if (value === undefined || field === 'parentId') return [];
    const texts = [value].flat().map((item) => (typeof item === 'object' ? JSON.stringify(item) : String(item)));
    return formatTextLine(getOwnPropertyName(field), ...texts);
  });
}

function formatRecurrenceLines({ rule, extraDates = [] }: CalendarRun, due: CalendarDateTime): string {
  const dateLines = extraDates.map((wallClock) => formatDateLine('RDATE', { ...due, wallClock }));
  return (rule ? formatContentLine('RRULE', rule) : '') + dateLines.join('');
}

/** An all-day event lasts whole days, as RFC 5545 requires. */
function formatEventEnd({ duration }: Todo, start: number, hasTime: boolean): string {
  if (hasTime) return duration ? formatContentLine('DURATION', `PT${duration}M`) : '';
  return formatDateLine('DTEND', { wallClock: start + Math.ceil((duration ?? 1) / DAY_MINUTES) * DAY_MS, hasTime });
}

/** Writes a VEVENT for each of `runs`, and an extra one for `due` unless the first run starts there. */
function formatEvents(todo: Todo, due: CalendarDateTime, runs: CalendarRun[]): string {
  const eventRuns = runs[0]?.start === due.wallClock ? runs : [{ start: due.wallClock }, ...runs];
  const components = eventRuns.map((run, index) =>
    formatComponent('VEVENT', [
      // A todo's id cannot contain "+", so this UID is unique.
      formatContentLine('UID', todo.id + (index > 0 ? `+${index}` : '') + UID_SUFFIX.event),
      ...formatCommonLines(todo),
      formatDateLine('DTSTART', { ...due, wallClock: run.start }),
      formatEventEnd(todo, run.start, due.hasTime),
      formatRecurrenceLines(run, due),
      // A todo must not make its owner look busy.
      formatContentLine('TRANSP', 'TRANSPARENT'),
      index === 0 ? formatAbsoluteAlarms(todo) : '',
      formatRelativeAlarms(todo, due.hasTime, 'START'),
    ]),
  );
  return components.join('');
}

function formatCommonLines(todo: Todo): string[] {
  const categories = [todo.category ?? [], todo.tags ?? []].flat();
  return [
    formatInstantLine('DTSTAMP', todo.updatedAt),
    formatInstantLine('CREATED', todo.createdAt),
    formatInstantLine('LAST-MODIFIED', todo.updatedAt),
    formatContentLine('SEQUENCE', String(todo.version - 1)),
    formatTextLine('SUMMARY', todo.description),
    todo.notes ? formatTextLine('DESCRIPTION', todo.notes) : '',
    categories.length > 0 ? formatTextLine('CATEGORIES', ...categories) : '',
    formatContentLine('PRIORITY', PRIORITY[todo.priority]),
  ];
}

/** A date, or a time without an offset, is written with no zone, so that it reads the same everywhere. */
function formatDateLine(name: string, { wallClock, hasTime, instant, timeZone }: CalendarDateTime): string {
  if (!hasTime) return formatContentLine(`${name};VALUE=DATE`, formatBasicDateTime(wallClock).slice(0, 8));
  // A zone may be an offset like +05:30, whose colon would end the parameter.
  if (timeZone)
    return formatContentLine(
      `${name};TZID=${timeZone.includes(':') ? `"${timeZone}"` : timeZone}`,
      formatBasicDateTime(wallClock),
    );
  return formatContentLine(
    name,
    instant === undefined ? formatBasicDateTime(wallClock) : `${formatBasicDateTime(instant)}Z`,
  );
}

function formatInstantLine(name: string, timestamp: string | undefined): string {
  const instant = parseInstant(timestamp);
  return instant === undefined ? '' : formatContentLine(name, `${formatBasicDateTime(instant)}Z`);
}
