import { truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';

/** Wall clock milliseconds from the start of the day of `dueDate` to `remindAt`. Negative for an earlier day. */
export function computeReminderLead(remindAt: string, dueDate: string, timeZone: string): number {
  const zone = new TimeZone(timeZone);
  return zone.parse(remindAt).wallClock - truncateToDay(zone.parse(dueDate).wallClock);
}

/** The time `lead` milliseconds after the start of the day of `dueDate`, formatted like `previousRemindAt`. */
export function computeRemindAt(
  dueDate: string,
  lead: number,
  previousRemindAt: string,
  timeZone: string,
): string | undefined {
  const zone = new TimeZone(timeZone);
  return zone.format(truncateToDay(zone.parse(dueDate).wallClock) + lead, previousRemindAt);
}
