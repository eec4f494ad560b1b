import { DAY_MS, getMonthStart, truncateToDay } from '../../dates.ts';
import { buildDay, findNextMonthlyDay, findNextYearlyDay, getDayOfMonth, getNthWeekday } from './calendar.ts';
import { type DateReference, type GrammarRule, type TokenValue, UNRESOLVED } from './grammar.ts';
import { DAY, MONTH, NTH, ORDINAL_SUFFIX, ORDINALS, parseMonth, parseNumberWord, parseWeekday } from './words.ts';

const WEEKDAY = `(?:(?:this |next )?(${DAY})\\.?,? )?`;
const YEAR = '(?:,? ((?:19|20)\\d\\d))?';
const DATE = `(\\d\\d?|${ORDINALS.join('|')})${ORDINAL_SUFFIX}?`;
const OF_MONTH = `(?:the |this )?(month|next month|${MONTH})`;
const NOT_AN_HOUR = '(?! ?[ap]\\.?m\\b)';
const DATES_BY_NAME: Record<string, number> = { start: 1, beginning: 1, mid: 15, middle: 15, end: -1 };
const HOLIDAYS: [pattern: string, month: number, date: number][] = [
  ['(?:christmas|xmas) eve', 11, 24],
  ['(?:christmas|xmas)(?: day)?', 11, 25],
  ['boxing day', 11, 26],
  ["new year['’]?s eve|nye", 11, 31],
  ["new year['’]?s day", 0, 1],
  ["valentine['’]?s(?: day)?", 1, 14],
  ['halloween', 9, 31],
];

/** Grammar rules for calendar dates: "15 jan", "5/1", "the 3rd", "end of march", "christmas". */
export const CALENDAR_DAY_GRAMMAR: GrammarRule[] = [
  [
    `${WEEKDAY}(?:the )?${DATE}(?: of | ?|-)(${MONTH})(?:(?:,? |-)((?:19|20)\\d\\d))?`,
    ([weekday, date = '', month = '', year], { now }) =>
      buildDateValue(weekday, resolveDate(now, year, parseMonth(month), parseNumberWord(date))),
  ],
  [
    `${WEEKDAY}(${MONTH})\\.? ?(?:the )?(\\d\\d?)${ORDINAL_SUFFIX}?${NOT_AN_HOUR}${YEAR}`,
    ([weekday, month = '', date, year], { now }) =>
      buildDateValue(weekday, resolveDate(now, year, parseMonth(month), Number(date))),
  ],
  [
    `${WEEKDAY}(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)`,
    ([weekday, year, month, date], { now }) =>
      buildDateValue(weekday, resolveDate(now, year, Number(month) - 1, Number(date))),
  ],
  [`${WEEKDAY}(\\d\\d?)/(\\d\\d?)(?:/(\\d{4}|\\d\\d))?`, parseNumericDate],
  [`${WEEKDAY}(\\d\\d?)[.-](\\d\\d?)[.-](20\\d\\d)`, parseNumericDate],
  // A date with a trailing dot has the day first wherever it is written. "Upgrade to 2.10." needs a cue.
  [
    `${WEEKDAY}(\\d\\d?)\\.(\\d\\d?)\\.`,
    ([weekday, date, month], { now }) => ({
      ...buildDateValue(weekday, resolveDate(now, '', Number(month) - 1, Number(date))),
      ...(!weekday && { role: 'ambiguous', needs: 'cue' }),
    }),
  ],
  [
    `(starting|starts|beginning|from|until|till?|through|thru)(?: in| from)? (${MONTH})${YEAR}`,
    ([cue = '', month = '', year], { now }) => parseMonthBound(cue, parseMonth(month), year, now),
  ],
  [
    `${WEEKDAY}(the )?(\\d\\d?)${ORDINAL_SUFFIX}`,
    ([weekday, article, date], { now }) => {
      if (Number(date) > 31) return undefined;
      const day = findNextMonthlyDay(now, (month) => getDayOfMonth(month, Number(date)));
      // A bare 1st, 2nd or 3rd is usually not a date, so it needs a cue: "came 2nd", "pay rent 1st".
      return weekday
        ? buildDateValue(weekday, day)
        : { role: 'ambiguous', day, needs: !article && Number(date) <= 3 ? 'cue' : undefined };
    },
  ],
  [
    `(?:the )?(\\d\\d?${ORDINAL_SUFFIX}|first|last day|first day) of ${OF_MONTH}`,
    ([date = '', month = ''], { now }) =>
      resolveDayInMonth(month, now, (start) => getDayOfMonth(start, parseNumberWord(date.split(' ')[0] ?? ''))),
  ],
  [
    `next month on the (\\d\\d?)${ORDINAL_SUFFIX}|(?:the )?(\\d\\d?)${ORDINAL_SUFFIX} next month`,
    ([prefixDate, suffixDate], { now }) => ({
      role: 'adverb',
      day: getDayOfMonth(getMonthStart(now, 1), Number(prefixDate || suffixDate)),
    }),
  ],
  [
    `(?:at |in )?(?:the )?(start|beginning|middle|end|mid)(?: of |-| )${OF_MONTH}`,
    ([name = '', month = ''], { now }) =>
      resolveDayInMonth(month, now, (start) => getDayOfMonth(start, DATES_BY_NAME[name] ?? 1)),
  ],
  [
    `(?:the )?(${NTH}) (${DAY}) (?:of|in) ${OF_MONTH}`,
    ([nth = '', name = '', month = ''], { now }) =>
      resolveDayInMonth(month, now, (start) => getNthWeekday(start, parseNumberWord(nth), parseWeekday(name))),
  ],
  ['eom', (_, { now }) => ({ role: 'noun', day: getMonthStart(now, 1) - DAY_MS })],
  [
    'eoy|(?:at )?(?:the )?end of (?:the |this )?year',
    (_, { now }) => ({ role: 'noun', day: resolveDate(now, '', 11, 31) }),
  ],
  ...HOLIDAYS.map(
    ([pattern, month, date]): GrammarRule => [
      pattern,
      (_, { now }) => ({ role: 'ambiguous', needs: 'cue', day: resolveDate(now, '', month, date) }),
    ],
  ),
];

/** Without a `year`, returns the next such date from today on. */
function resolveDate(now: number, year: string | undefined, month: number, date: number): number {
  if (year) return buildDay(Number(year.padStart(4, '20')), month, date);
  return findNextYearlyDay(now, (candidateYear) => buildDay(candidateYear, month, date));
}

/** Parses the start or the end of a repeat. A month means its first day, but "through march" means its last. */
function parseMonthBound(cue: string, month: number, year: string | undefined, now: number): TokenValue {
  const isStart = !/^(until|t)/.test(cue);
  const includesCurrentMonth = isStart || cue.startsWith('thr');
  const firstDay = resolveDate(includesCurrentMonth ? getMonthStart(now) : now, year, month, 1);
  if (isStart)
    return { role: 'noun', needs: 'adjacentToken', day: Math.max(firstDay, year ? firstDay : truncateToDay(now)) };
  return { role: 'noun', ending: { until: includesCurrentMonth ? getDayOfMonth(firstDay, -1) : firstDay } };
}

/** The day is `UNRESOLVED` if `weekday` contradicts `day`, since either could be the intended one. */
function buildDateValue(weekday: string | undefined, day: number): TokenValue {
  return { role: 'noun', day: weekday && new Date(day).getUTCDay() !== parseWeekday(weekday) ? UNRESOLVED : day };
}

function resolveDayInMonth(month: string, now: number, selectDay: (start: number) => number): TokenValue {
  if (month === 'month') return { role: 'noun', day: findNextMonthlyDay(now, selectDay) };
  if (month === 'next month') return { role: 'noun', day: selectDay(getMonthStart(truncateToDay(now), 1)) };
  return { role: 'noun', day: findNextYearlyDay(now, (year) => selectDay(Date.UTC(year, parseMonth(month), 1))) };
}

function parseNumericDate(
  [weekday, left, right, year]: string[],
  { now, dateOrder }: DateReference,
): TokenValue | undefined {
  const [first, second] = [Number(left), Number(right)];
  if (Math.min(first, second) > 12 || Math.min(first, second) < 1 || Math.max(first, second) > 31) return undefined;
  const order = first > 12 || first === second ? 'dmy' : second > 12 ? 'mdy' : dateOrder;
  const [month, date] = order === 'dmy' ? [second, first] : [first, second];
  const day = order ? resolveDate(now, year, month - 1, date) : UNRESOLVED;
  if (weekday || year) return buildDateValue(weekday, day);
  const isIdiom = /^(1\/[2348]|2\/3|3\/[48]|[57]\/8|24\/7|9\/11|(\d|10)\/10|5\/5)$/.test(`${left}/${right}`);
  return { role: 'ambiguous', day, needs: isIdiom ? 'cue' : undefined };
}
