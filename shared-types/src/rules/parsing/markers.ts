import { PRIORITIES, type Priority } from '../../contract/todo-fields.ts';
import { DAY_MS, formatIsoDay, parseIsoDateTime, truncateToDay } from '../../dates.ts';
import { getWeekdayOnOrAfter } from './calendar.ts';
import type { Span } from './span.ts';
import { parseToken } from './tokens.ts';
import {
  BINDING_WORDS,
  getTextAfter,
  getTextBefore,
  getWordBefore,
  isAtLineStart,
  precedesImperative,
  precedesNoun,
} from './word-context.ts';
import { DAY_NAMES } from './words.ts';

/** A word that starts with a sign, such as "#home", or a priority such as "p1". */
export interface Marker extends Span {
  /** `#`, `@`, `+`, `!`, `p`, or `{` for a deadline. */
  sign: string;
  /** The text after `sign`, without quotation marks, the closing brace or trailing punctuation. */
  name: string;
  isQuoted: boolean;
}

const PRIORITY_BY_NUMBER = new Map<string, Priority>([
  ['1', 'high'],
  ['2', 'normal'],
  ['3', 'low'],
  ['4', 'low'],
]);
const MINUTES_PER_UNIT: Record<string, number> = { m: 1, h: 60, d: 1440, w: 10_080 };
const QUOTED = '"[^"]*"|“[^“”]*”';
const WORD = new RegExp(`\\{[^{}]{1,60}\\}|[#@+]?(?:${QUOTED})|\\(?(?:${QUOTED})|\\S+`, 'g');

/** Returns the markers in `line`, and the `verbatim` spans that are never dates: quotations, URLs and addresses. */
export function scanMarkers(line: string): { markers: Marker[]; verbatim: Span[] } {
  const markers: Marker[] = [];
  const verbatim: Span[] = [];
  for (const { 0: word, index: start } of line.matchAll(WORD)) {
    const [sign, end] = [word.charAt(0).toLowerCase(), start + word.length];
    if (/^\{.+\}$/.test(word)) markers.push({ start, end, sign, name: word.slice(1, -1).trim(), isQuoted: true });
    else if (/^[#@+](".*"|“.*”)$/.test(word))
      markers.push({ start, end, sign, name: word.slice(2, -1).trim(), isQuoted: true });
    else if (/^(?:[#@+!]\S|p[1-4][.,;:!?)]*$)/i.test(word)) {
      const name = word.slice(1).replace(/(?<![.,;:!?)])[.,;:!?)]+$/, '');
      markers.push({ start, end: start + 1 + name.length, sign, name, isQuoted: false });
    } else if (/^\(?["“].*["”]$|:\/\/|.@./s.test(word)) verbatim.push({ start, end });
  }
  return { markers, verbatim };
}

/** Parses the digit of "p1". */
export function parsePriorityNumber(digit: string): Priority | undefined {
  return PRIORITY_BY_NUMBER.get(digit);
}

export function parsePriorityMarker(marker: Marker, line: string, now: number): Priority | undefined {
  if (marker.sign === '!') return PRIORITIES.find((name) => name === marker.name.toLowerCase());
  return marker.sign === 'p' && !isPageReference(marker, line, now) ? parsePriorityNumber(marker.name) : undefined;
}

/** Whether "p1" is not a priority here: "print p1 of the contract", "sign on p2", "fix the P1 bug". */
function isPageReference({ start, end }: Marker, line: string, now: number): boolean {
  const [before, after] = [getWordBefore(line, start).toLowerCase(), getTextAfter(line, end)];
  if (BINDING_WORDS.has(before) || /^(at|see|read|print|scan|and|or)$/.test(before)) return true;
  if (before === 'on' && !/\b(?:turn|switch|put|try)\b/i.test(getTextBefore(line, start))) return true;
  if (/^\s+of\b|^,?\s+(?:(?:and|or|to|&|-) )?p\.? ?\d/i.test(after) || /\bp\d+,\s*$/i.test(getTextBefore(line, start)))
    return true;
  if (!precedesNoun(line, end) || parseToken(line, end + after.search(/\S/), { now })) return false;
  return !(precedesImperative(line, end) || (isAtLineStart(line, start) && line[start] === 'p'));
}

/** Parses "!30m", "!2h" or "!1h30m" into minutes. */
export function parseReminderMarker({ sign, name }: Marker): number | undefined {
  if (sign !== '!' || !/^(?:\d{1,5}(?:m|mins?|h|hrs?|d|days?|w)){1,3}$/i.test(name)) return undefined;
  const amounts = [...name.toLowerCase().matchAll(/(\d+)(\w)/g)];
  return amounts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (MINUTES_PER_UNIT[unit] ?? 0), 0);
}

/**
 * Parses "@2027-01-27", "@today" or "@fri" into an ISO date. A weekday, given by its name or first three letters, is
 * the next one after today.
 */
export function parseDueDateMarker({ sign, name, isQuoted }: Marker, now: number): string | undefined {
  if (sign !== '@' || isQuoted) return undefined;
  if (parseIsoDateTime(name)) return name;
  const [word, tomorrow] = [name.toLowerCase(), truncateToDay(now) + DAY_MS];
  if (word === 'today' || word === 'tomorrow') return formatIsoDay(word === 'today' ? now : tomorrow);
  const weekday = DAY_NAMES.findIndex((day) =>
    [day, day.slice(0, 3)].some((spelling) => spelling.toLowerCase() === word),
  );
  return weekday < 0 ? undefined : formatIsoDay(getWeekdayOnOrAfter(tomorrow, weekday));
}
