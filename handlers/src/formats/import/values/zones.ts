import { formatUtcOffset, isTimeZone, parseInstant, parseIsoDateTime, TimeZone } from '@todo-stack/shared-types';
import { findIana } from 'windows-iana';

const MAX_NAME_LENGTH = 100;

/** A failed lookup builds a costly formatter, and there are fewer zones than this in the world. */
const MAX_CACHED_NAMES = 1000;

/** Returns a memoized lookup of IANA and Windows zone names. */
export function createZoneFinder(): (name: string) => TimeZone | undefined {
  const cache = new Map<string, TimeZone | undefined>();
  return (name) => {
    if (name.length > MAX_NAME_LENGTH) return undefined;
    if (!cache.has(name) && cache.size < MAX_CACHED_NAMES) {
      // Some calendars put their own path first, as in /mozilla.org/20050126_1/Europe/Berlin.
      const suffixes = [3, 2].map((length) => name.split('/').slice(-length).join('/'));
      const ianaName = [...findIana(name, '001'), name, ...suffixes].find(isTimeZone);
      cache.set(name, ianaName === undefined ? undefined : new TimeZone(ianaName));
    }
    return cache.get(name);
  };
}

/** Formats like 2027-01-27T09:30:00. Returns undefined if the year does not fit in four digits. */
export function formatWallClockTime(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999 ? date.toISOString().slice(0, 19) : undefined;
}

/** Appends the UTC offset that `zone` has at `iso`. A date, or a time with an offset, is returned unchanged. */
export function appendZoneOffset(iso: string, zone: TimeZone): string {
  const parsed = parseIsoDateTime(iso);
  if (!parsed?.hasTime || parsed.instant !== undefined) return iso;
  const offset = parsed.wallClock - zone.toInstant(parsed.wallClock);
  return iso + (offset === 0 ? 'Z' : formatUtcOffset(offset));
}

/** Converts `iso` to a UTC timestamp, and adds `offsetMs`. A date with no time means midnight in `zone`. */
export function toUtcTimestamp(iso: string | undefined, zone: TimeZone, offsetMs = 0): string | undefined {
  if (iso === undefined) return undefined;
  const instant = parseInstant(appendZoneOffset(iso.includes('T') ? iso : `${iso}T00:00:00`, zone));
  if (instant === undefined || !formatWallClockTime(instant + offsetMs)) return undefined;
  return new Date(instant + offsetMs).toISOString();
}
