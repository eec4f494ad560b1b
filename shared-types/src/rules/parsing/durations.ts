import { MAX_DURATION_MINUTES } from '../../contract/todo-fields.ts';
import { type GrammarRule, type TokenValue, UNRESOLVED } from './grammar.ts';
import { MERIDIEM, MINUTE_MS, parseZone, ZONE } from './times.ts';
import { COUNT, parseNumberWord } from './words.ts';

const HALF_DAY_MINUTES = 720;
const DAY_MINUTES = 1440;
const CLOCK = `(\\d\\d?)(?:[:.]([0-5]\\d))?(?: ?${MERIDIEM})?`;
const MINUTES = '(?:minutes?|mins?|m)';

interface ClockText {
  hour: string;
  minute: string;
  /** "a", "p" or the empty string. */
  meridiem: string;
}

/** Grammar rules for how long a todo takes: "2-4pm", "for 90 min". */
export const DURATION_GRAMMAR: GrammarRule[] = [
  [`(from )?${CLOCK}( ?[-–—] ?| (?:to|till?|until) )${CLOCK}${ZONE}`, parseTimeRange],
  [`(between )${CLOCK}( (?:and|&) )${CLOCK}${ZONE}`, parseTimeRange],
  [
    `for (${COUNT}|\\d\\d?\\.\\d\\d?|an?) ?(?:hours?|hrs?|h)(?: ?(?:and )?(\\d\\d?) ?${MINUTES}?|( and a half))?`,
    ([hours = '', minutes, half]) => buildDurationValue(parseNumberWord(hours) * 60 + (half ? 30 : Number(minutes))),
  ],
  [`for (${COUNT}) ?${MINUTES}`, ([minutes = '']) => buildDurationValue(parseNumberWord(minutes))],
  ['for half an hour', () => buildDurationValue(30)],
];

function buildDurationValue(minutes: number): TokenValue | undefined {
  const duration = Math.round(minutes);
  return duration >= 1 && duration <= MAX_DURATION_MINUTES
    ? { role: 'noun', needs: 'adjacentToken', duration }
    : undefined;
}

function parseTimeRange([prefix, ...groups]: string[]): TokenValue | undefined {
  const toClockText = ([hour = '', minute = '', meridiem = '']: string[]): ClockText => ({ hour, minute, meridiem });
  const [start, end] = [toClockText(groups), toClockText(groups.slice(4))];
  const [connector = '', zone] = [groups[3], groups[7]];
  // "Pages 10-12" and "9 to 5" are not times.
  if (!start.meridiem && !end.meridiem && !(start.minute && end.minute)) return undefined;
  const isTwelveHourClock = Boolean(start.meridiem || end.meridiem);
  const isMeridiemAmbiguous = !isTwelveHourClock && Number(start.hour) <= 12 && !start.hour.startsWith('0');
  const [startMinutes, endMinutes] = [toMinutes(start), toMinutes(end)];
  // A side without am or pm is in the half of the day that gives the shorter range: "11-1pm" starts at 11 am.
  const isHalfDayUnknown =
    (isTwelveHourClock && !(start.meridiem && end.meridiem)) || (isMeridiemAmbiguous && endMinutes < startMinutes);
  const duration = (endMinutes - startMinutes + DAY_MINUTES) % (isHalfDayUnknown ? HALF_DAY_MINUTES : DAY_MINUTES);
  if (!duration) return isTwelveHourClock ? { role: 'noun', time: UNRESOLVED } : undefined;
  const time = end.meridiem ? (endMinutes - duration + DAY_MINUTES) % DAY_MINUTES : startMinutes;
  return {
    role: isTwelveHourClock || prefix ? 'noun' : 'ambiguous',
    // In "lesson 5 - 6pm" the first number may belong to the title.
    needs: !prefix && connector.includes(' ') && !start.minute && !start.meridiem ? 'cue' : undefined,
    time: time * MINUTE_MS,
    duration,
    isMeridiemAmbiguous,
    ...parseZone(zone),
  };
}

/** Returns the minutes after midnight, or NaN if the clock has no such hour. */
function toMinutes({ hour, minute, meridiem }: ClockText): number {
  const hours = Number(hour);
  if (meridiem ? hours < 1 || hours > 12 : hours > 24) return Number.NaN;
  return (meridiem ? (hours % 12) + (meridiem === 'p' ? 12 : 0) : hours) * 60 + Number(minute);
}
