import { DAY_MS, formatBasicDateTime, formatUtcOffset, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import { DaySequence } from '../recurrence/day-sequence.ts';
import { parseRule, RepeatError } from '../recurrence/rule.ts';
import { addPeriods, WEEK_MS } from './calendar.ts';
import type { DateComponents, PartOfDay } from './grammar.ts';
import { HOUR_MS, MINUTE_MS } from './times.ts';

/** A todo's first due date, computed from `DateComponents`. */
export interface ResolvedDue {
  /** In `zone` if that is set, and otherwise in the user's time zone. */
  wallClock: number;
  hasTime: boolean;
  /** Set for a relative time ("in 2 hours"), since `wallClock` is ambiguous in an hour that DST repeats. */
  instant?: number;
  zone?: string | number;
  repeat?: DateComponents['repeat'];
  duration?: number;
}

/** The half of the day for a time without am or pm, where the rest of the line suggests one. */
export type MeridiemHint = 'am' | 'pm';

/** The current instant, and the user's time zone. */
export interface UserClock {
  instant: number;
  userZone: TimeZone;
}

export const DEFAULT_HOURS: Partial<Record<PartOfDay, number>> = {
  morning: 9,
  afternoon: 14,
  evening: 19,
  tonight: 20,
  night: 22,
};
const NOON = 12 * HOUR_MS;
/** Just inside the four-digit years, which leaves room for any zone. */
const [FIRST_DAY, LAST_DAY] = [Date.parse('0000-01-03'), Date.parse('9999-12-29')];

/** False for `UNRESOLVED` too. */
export function isValidDay(day: number): boolean {
  return day >= FIRST_DAY && day <= LAST_DAY;
}

/** `zone` is a name, or a UTC offset in minutes. */
export function toTimeZone(zone: string | number): TimeZone {
  return new TimeZone(typeof zone === 'string' ? zone : formatUtcOffset(zone * MINUTE_MS));
}

export function getDueInstant({ wallClock, zone, instant }: ResolvedDue, userZone: TimeZone): number {
  return instant ?? (zone === undefined ? userZone : toTimeZone(zone)).toInstant(wallClock);
}

/** Returns undefined if a component is `UNRESOLVED`, or if the repeat has no occurrence. */
export function resolveDue(
  components: DateComponents,
  { instant, userZone }: UserClock,
  meridiemHint?: MeridiemHint,
): ResolvedDue | undefined {
  if (components.delay !== undefined) {
    const dueInstant = Math.floor((instant + components.delay) / MINUTE_MS) * MINUTE_MS;
    return { wallClock: userZone.toWallClock(dueInstant), hasTime: true, instant: dueInstant };
  }
  const { zone, repeat, ending, duration } = components;
  const now = (zone === undefined ? userZone : toTimeZone(zone)).toWallClock(instant);
  const time = resolveTime(components, now, meridiemHint);
  if (Number.isNaN(time) || Number.isNaN(components.day) || (ending && !repeat)) return undefined;
  if ((components.day ?? time ?? components.part ?? repeat) === undefined) return undefined;
  const earliest = getEarliestDay(components, time, now);
  const day = repeat ? findFirstOccurrence(repeat.rule, earliest) : earliest;
  if (day === undefined || !isValidDay(day)) return undefined;
  const ruleEnd = formatRuleEnd(ending, day);
  if (ruleEnd === undefined) return undefined;
  return {
    wallClock: day + (time ?? 0),
    hasTime: time !== undefined,
    zone,
    duration,
    repeat: repeat && { ...repeat, rule: repeat.rule + ruleEnd },
  };
}

function resolveTime(
  { time, isMeridiemAmbiguous, part, day, isWeekday, repeat }: DateComponents,
  now: number,
  meridiemHint: MeridiemHint | undefined,
): number | undefined {
  const defaultHour = part && DEFAULT_HOURS[part];
  if (time === undefined) return defaultHour && defaultHour * HOUR_MS;
  if (repeat && time === DAY_MS) return 0;
  const isNight = part === 'night' || part === 'tonight';
  // A time before 05:00 "tonight" or "at night" falls on the next day.
  if (isNight && !repeat && (isMeridiemAmbiguous ? time % NOON : time) < 5 * HOUR_MS) return (time % NOON) + DAY_MS;
  if (!isMeridiemAmbiguous || time >= NOON || part === 'morning' || (meridiemHint === 'am' && !defaultHour))
    return time;
  const hasPassed = day === truncateToDay(now) && !isWeekday && !repeat && day + time <= now;
  // An hour before 7 with no am or pm is taken as pm: "at 5" is 17:00.
  return defaultHour || meridiemHint === 'pm' || hasPassed || time < 7 * HOUR_MS ? time + NOON : time;
}

function getEarliestDay({ day, isWeekday }: DateComponents, time: number | undefined, now: number): number {
  // A time that has passed today means tomorrow's.
  if (day === undefined)
    return truncateToDay(now) + (time !== undefined && truncateToDay(now) + time <= now ? DAY_MS : 0);
  return isWeekday && day + (time ?? NOON) < now ? day + WEEK_MS : day;
}

/** Returns undefined for an invalid `rule`, such as that of "every 45th". */
function findFirstOccurrence(rule: string, earliest: number): number | undefined {
  try {
    const { pattern } = parseRule(rule);
    if (!rule.includes(';BY')) return earliest;
    // "Every other Monday" starts with the next Monday, in whichever week that is.
    return new DaySequence({ ...pattern, interval: 1 }, earliest).findOnOrAfter(earliest);
  } catch (error) {
    if (error instanceof RepeatError) return undefined;
    throw error;
  }
}

/** Returns the COUNT or UNTIL part of a rule, or undefined if the series would end before `firstDay`. */
function formatRuleEnd(ending: DateComponents['ending'], firstDay: number): string | undefined {
  if (!ending) return '';
  if ('times' in ending) return ending.times > 0 ? `;COUNT=${ending.times}` : undefined;
  const lastDay = 'until' in ending ? ending.until : addPeriods(firstDay, ending.count, ending.unit) - DAY_MS;
  return lastDay >= firstDay ? `;UNTIL=${formatBasicDateTime(lastDay).slice(0, 8)}` : undefined;
}
