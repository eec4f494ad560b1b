import { truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import type { Schedule } from '../commands/reschedule.ts';
import { isValidDay, resolveDue } from './due.ts';
import { buildDueFields, isRepeatSupported } from './due-fields.ts';
import type { DateOrder, DateReference } from './grammar.ts';
import { parseWholePhrase } from './phrase.ts';

// Parses text that holds a date and no title, with quick add's grammar.

export interface DateTextOptions {
  /** Milliseconds since the epoch. */
  now: number;
  timeZone: string;
  dateOrder?: DateOrder;
  /** The todo's due date. Its day stays if the text has only a time or a repeat. */
  currentDate?: string;
  /** Returns the day from which a repeat's `rule` counts, if the text names none. By default that is today. */
  getRuleStartDay?: (rule: string) => number | undefined;
}

/** Parses "4pm", "fri 2-3pm" or "every other tue". A time in the result has no offset, unless it repeats in another zone. */
export function parseDateText(
  text: string,
  { now, timeZone, dateOrder, currentDate, getRuleStartDay }: DateTextOptions,
): Schedule | undefined {
  const userZone = new TimeZone(timeZone);
  const wallClock = userZone.toWallClock(now);
  const components = parseWholePhrase(text.trim(), { now: wallClock, dateOrder })?.components;
  if (!components) return undefined;
  const currentDay = userZone.parseDay(currentDate);
  // A time alone does not leave an overdue todo in the past, but a repeat may count from there.
  const defaultDay = components.repeat || (currentDay ?? 0) >= truncateToDay(wallClock) ? currentDay : undefined;
  const clock = { instant: now, userZone };
  const dueFromDefault = resolveDue({ day: defaultDay, ...components }, clock);
  const isOnDefaultDay = dueFromDefault && truncateToDay(dueFromDefault.wallClock) === defaultDay;
  const startDay = dueFromDefault?.repeat && getRuleStartDay?.(dueFromDefault.repeat.rule);
  const due =
    isOnDefaultDay && startDay === undefined ? dueFromDefault : resolveDue({ day: startDay, ...components }, clock);
  if (!due || !isRepeatSupported(due)) return undefined;
  const keepsLaterDay = (components.day ?? components.delay) === undefined && !due.repeat?.rule.includes(';BY');
  return { ...buildDueFields(due, userZone, false), keepsLaterDay };
}

/** Returns the one day that `text` names. Returns undefined if it has a time, a repeat or a cue such as "before". */
export function parseDayText(text: string, reference: DateReference): number | undefined {
  const phrase = parseWholePhrase(text, reference);
  if (!phrase || phrase.firstToken.cue || phrase.firstToken.needs === 'adjacentToken') return undefined;
  const { day, time, repeat } = phrase.components;
  return day !== undefined && isValidDay(day) && time === undefined && !repeat ? day : undefined;
}
