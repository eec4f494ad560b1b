import { TimeZone } from '../../time-zone.ts';
import { parseWithChrono } from './chrono-parser.ts';
import { type ResolvedDue, resolveDue, type UserClock } from './due.ts';
import type { DateComponents } from './grammar.ts';
import { parseWholePhrase } from './phrase.ts';

/** A due date and an optional repeat. A time in `dueDate` has no offset. */
export interface ParsedSchedule {
  dueDate: string;
  repeat?: DateComponents['repeat'];
}

/** chrono-node takes milliseconds for a text of this length. */
const MAX_LENGTH = 500;

/** Parses text that is only a date or a repeat, such as "Jan 15" or "every month". `now` is a wall clock value. */
export function parseSchedule(text: string, now: number): ParsedSchedule | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const trimmedText = text.trim();
  const clock: UserClock = { instant: now, userZone: new TimeZone('UTC') };
  const tryResolveDue = (components: DateComponents | undefined): ResolvedDue | undefined =>
    components && resolveDue(components, clock);
  const due =
    tryResolveDue(parseWithChrono(trimmedText, now)) ??
    tryResolveDue(parseWholePhrase(trimmedText, { now })?.components);
  // The user's time zone is unknown here, so a time in another zone cannot be converted.
  if (!due || due.zone !== undefined) return undefined;
  return { dueDate: new Date(due.wallClock).toISOString().slice(0, due.hasTime ? 19 : 10), repeat: due.repeat };
}
