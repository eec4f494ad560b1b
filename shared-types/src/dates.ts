// A wall clock value is a date and time with no zone, as epoch milliseconds in UTC. A day is that value at midnight.
// Lists compare and sort thousands of these, so they are plain numbers, and Temporal does the calendar arithmetic.

/** The subset of ISO 8601 that the API accepts. Temporal alone also takes leap seconds, annotations and other forms. */
const ISO_DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:(T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?)(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;

export const DAY_MS = 86_400_000;

const FIRST_INSTANT = Date.parse('0000-01-01T00:00:00Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59Z');

export interface IsoDateTime {
  /** The date and time as written. */
  wallClock: number;
  hasTime: boolean;
  /** Milliseconds since the epoch. Absent when the text has no offset. */
  instant?: number;
}

/** Parses an ISO 8601 date, or date and time. Returns undefined if `text` is malformed or names no calendar day. */
export function parseIsoDateTime(text: string): IsoDateTime | undefined {
  const [, date, time, offset] = ISO_DATE_TIME.exec(text) ?? [];
  if (!date) return undefined;
  try {
    return {
      wallClock: Temporal.Instant.from(`${date}${time ?? 'T00'}Z`).epochMilliseconds,
      hasTime: time !== undefined,
      instant: offset ? Temporal.Instant.from(text).epochMilliseconds : undefined,
    };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Milliseconds since the epoch of an ISO date and time with an offset. */
export function parseInstant(text: string | undefined): number | undefined {
  return text === undefined ? undefined : parseIsoDateTime(text)?.instant;
}

export function toPlainDateTime(wallClock: number): Temporal.PlainDateTime {
  return Temporal.Instant.fromEpochMilliseconds(wallClock).toZonedDateTimeISO('+00:00').toPlainDateTime();
}

/** Applies calendar arithmetic to the day of `wallClock`. Returns NaN if that or the result is not a valid date. */
export function transformDay(wallClock: number, transform: (date: Temporal.PlainDate) => Temporal.PlainDate): number {
  try {
    return transform(toPlainDateTime(wallClock).toPlainDate()).toZonedDateTime('+00:00').epochMilliseconds;
  } catch (error) {
    if (error instanceof RangeError) return Number.NaN;
    throw error;
  }
}

export function truncateToDay(wallClock: number): number {
  return Math.floor(wallClock / DAY_MS) * DAY_MS;
}

/** The first Monday after the day of `wallClock`. */
export function getNextMonday(wallClock: number): number {
  return transformDay(wallClock, (date) => date.add({ days: 8 - date.dayOfWeek }));
}

const ISO_WEEKDAYS = { monday: 1, saturday: 6, sunday: 7 };

/** The first day of the week that contains `wallClock`, if weeks begin on `weekStart`. */
export function getWeekStart(wallClock: number, weekStart: keyof typeof ISO_WEEKDAYS): number {
  return transformDay(wallClock, (date) => date.subtract({ days: (date.dayOfWeek - ISO_WEEKDAYS[weekStart] + 7) % 7 }));
}

/** The first day of the month that is `monthOffset` months after that of `day`. */
export function getMonthStart(day: number, monthOffset = 0): number {
  return transformDay(day, (date) => date.with({ day: 1 }).add({ months: monthOffset }));
}

/** Formats as RFC 5545 does, like 20270127T093000. A value outside the four-digit years is clamped. */
export function formatBasicDateTime(milliseconds: number): string {
  const date = new Date(Math.min(Math.max(milliseconds, FIRST_INSTANT), LAST_INSTANT));
  return date.toISOString().slice(0, 19).replace(/[-:]/g, '');
}

/** Like 2027-01-31. */
export function formatIsoDay(wallClock: number): string {
  return new Date(wallClock).toISOString().slice(0, 10);
}

/** Like +05:30. */
export function formatUtcOffset(milliseconds: number): string {
  return (milliseconds < 0 ? '-' : '+') + new Date(Math.abs(milliseconds)).toISOString().slice(11, 16);
}
