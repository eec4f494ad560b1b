import type { TimeZone } from '@todo-stack/shared-types';

/** Formats an ISO date and time as the value of a `datetime-local` input. A plain date stays one. */
export function toInputValue(text: string | undefined, zone: TimeZone): string {
  const moment = zone.tryParse(text);
  return moment ? new Date(moment.wallClock).toISOString().slice(0, moment.hasTime ? 16 : 10) : '';
}

/** Converts an input's value to a UTC timestamp. A `value` that is no date is returned as it is, for the API to refuse. */
export function toTimestamp(value: string, zone: TimeZone): string {
  const moment = zone.tryParse(value);
  return moment ? new Date(moment.instant).toISOString() : value;
}
