import { parseIsoDateTime } from '@todo-stack/shared-types';
import type { ReadContext } from '../values/context.ts';
import { readDate } from '../values/dates.ts';
import { readDuration } from '../values/duration.ts';
import { appendZoneOffset, formatWallClockTime, toUtcTimestamp } from '../values/zones.ts';
import { type CalendarProperty, getParameter } from './components.ts';

const BASIC_TIME = /^(\d{8})T(\d\d)(\d\d)(\d\d)(Z?)$/i;

/** A date stays a date, and a floating time stays floating, as does one whose zone is unknown. */
export function readDateProperty(property: CalendarProperty | undefined, context: ReadContext): string | undefined {
  if (!property) return undefined;
  const iso = readDate(property.value.trim().replace(BASIC_TIME, '$1T$2:$3:$4$5'));
  const zoneName = getParameter(property, 'TZID');
  const zone = zoneName ? context.findZone(zoneName) : undefined;
  return iso && zone ? appendZoneOffset(iso, zone) : iso;
}

/** The end of a task that gives its start and its DURATION instead of a DUE. */
export function computeEndDate(start: string | undefined, duration: CalendarProperty | undefined): string | undefined {
  const parsed = parseIsoDateTime(start ?? '');
  const durationMs = readDuration(duration?.value ?? '');
  if (!parsed || durationMs === undefined) return undefined;
  const end = formatWallClockTime((parsed.instant ?? parsed.wallClock) + durationMs);
  if (!parsed.hasTime) return end?.slice(0, 10);
  return end && parsed.instant !== undefined ? `${end}Z` : end;
}

/** Returns the UTC time of `trigger`, which is absolute, or an offset from the task's start or due date. */
export function computeAlarmTime(
  trigger: CalendarProperty,
  dates: { start?: string; due?: string },
  context: ReadContext,
): string | undefined {
  const offsetMs = readDuration(trigger.value);
  if (offsetMs === undefined) return toUtcTimestamp(readDateProperty(trigger, context), context.zone);
  const isFromEnd = getParameter(trigger, 'RELATED')?.toUpperCase() === 'END';
  // Many apps leave out RELATED=END on a task that has no start.
  return toUtcTimestamp(isFromEnd ? dates.due : (dates.start ?? dates.due), context.zone, offsetMs);
}
