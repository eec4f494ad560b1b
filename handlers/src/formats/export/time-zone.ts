import { formatBasicDateTime, formatUtcOffset, TimeZone } from '@todo-stack/shared-types';
import { formatComponent, formatContentLine } from './content-line.ts';

/** The years around `now` for which a zone's transitions are listed. Outside them, apps rely on the zone's name. */
const YEARS = { before: 3, after: 15 };

/** The VTIMEZONE that RFC 5545 asks for with each TZID. */
export function formatTimeZoneComponent(name: string, now: number): string {
  const zone = new TimeZone(name);
  const year = new Date(now).getUTCFullYear();
  const [start, end] = [Date.UTC(year - YEARS.before, 0), Date.UTC(year + YEARS.after, 0)];
  let previousOffset = zone.getOffset(start);
  const observances = [formatObservance(0, previousOffset, previousOffset)];
  for (const { instant, offset } of zone.listTransitions(start, end)) {
    observances.push(formatObservance(instant + previousOffset, previousOffset, offset));
    previousOffset = offset;
  }
  return formatComponent('VTIMEZONE', [formatContentLine('TZID', name), ...observances]);
}

function formatObservance(wallClock: number, offsetFrom: number, offsetTo: number): string {
  return formatComponent(offsetTo > offsetFrom ? 'DAYLIGHT' : 'STANDARD', [
    formatContentLine('DTSTART', formatBasicDateTime(wallClock)),
    formatContentLine('TZOFFSETFROM', formatUtcOffset(offsetFrom).replace(':', '')),
    formatContentLine('TZOFFSETTO', formatUtcOffset(offsetTo).replace(':', '')),
  ]);
}
