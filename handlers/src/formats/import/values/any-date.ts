import type { DateOrder } from '@todo-stack/shared-types';
import type { ParseWarning } from '../text/parse-warning.ts';
import { toLookupKey } from '../text/strings.ts';
import { readDate } from './dates.ts';

/** Long enough for a range of two long dates. */
const MAX_LENGTH = 130;

const RANGE = / ?(?:→|->|–) ?| (?:-|to) /;
const NO_YEAR =
  /^((?:\p{L}{3,9},? )?(?:\d\d?(?:st|nd|rd|th|\.)?[-/ ]?\p{L}{3,12}\.?|\p{L}{3,12}\.?[-/ ]\d\d?(?:st|nd|rd|th)?))(,? (?:at )?\d\d?(?::\d\d| ?[ap]m).{0,9})?$/iu;
const BASIC_TIME = /^(\d{8})T(\d\d)(\d\d)(\d\d)(Z?)$/i;
/** Seconds or milliseconds since 1970, in the years 2001 to 2096. */
const EPOCH = /^([1-3]\d{9})(?:\.?\d{3}|\.\d+)?$/;
const ZONE = /(?<=\d|[AP]M) ?\(?([A-Z]{1,4}T)\)?$/;

/** Only unambiguous abbreviations: CST is also China's, and three countries use IST. */
const ZONE_OFFSETS = new Map(
  Object.entries({
    '-10': 'HST',
    '-08': 'PST',
    '-07': 'PDT MST',
    '-06': 'MDT',
    '-05': 'EST CDT',
    '-04': 'EDT',
    '+01': 'CET',
    '+02': 'CEST EET',
    '+03': 'EEST',
    '+08': 'SGT HKT',
    '+09': 'JST KST',
    '+10': 'AEST',
    '+11': 'AEDT',
    '+12': 'NZST',
    '+13': 'NZDT',
  }).flatMap(([offset, names]) => names.split(' ').map((name) => [name, offset])),
);

const LOCALES = ['it', 'pt', 'sv', 'da', 'nb', 'pl', 'cs', 'ru', 'tr'];
let englishMonths: Map<string, string> | undefined;

/** Like `readDate`, with more formats. For a range, returns the end date. */
export function readAnyDate(value: string, order?: DateOrder): string | undefined {
  if (value.length > MAX_LENGTH || !/\d/.test(value)) return undefined;
  const readSingleDate = (text = ''): string | undefined =>
    readDate(text, order) ?? readDate(normalizeDateText(text), order);
  const [start, end] = value.split(RANGE);
  return readSingleDate(value) ?? (end && (readSingleDate(end) ?? readSingleDate(start)));
}

/** Reads a day and a month name with no year, as Excel and Todoist write them. Picks the year nearest to `now`. */
export function readYearlessDate(value: string, now: number): string | undefined {
  const [, day, time = ''] = NO_YEAR.exec(value.trim()) ?? [];
  const year = new Date(now).getUTCFullYear();
  const dates = day
    ? [year, year + 1, year - 1].flatMap((candidateYear) => readAnyDate(`${day} ${candidateYear}${time}`) ?? [])
    : [];
  const getDistance = (date: string): number => Math.abs(Date.parse(date.slice(0, 10)) - now);
  return dates.sort((a, b) => getDistance(a) - getDistance(b))[0];
}

export function warnIfYearless(value: string): ParseWarning[] {
  return NO_YEAR.test(value.trim())
    ? [{ cause: 'A date has no year, and was taken for the nearest such day', value }]
    : [];
}

/** Whether `readAnyDate` drops information from `value`: the start of a range, or an ambiguous time zone. */
export function isLossyDate(value: string): boolean {
  const [, zone] = ZONE.exec(value) ?? [];
  return RANGE.test(value) || (zone !== undefined && zone !== 'GMT' && !ZONE_OFFSETS.has(zone));
}

function normalizeDateText(text: string): string {
  return text
    .trim()
    .replace(EPOCH, (_, seconds: string) => new Date(Number(seconds) * 1000).toISOString())
    .replace(BASIC_TIME, '$1T$2:$3:$4$5')
    .replace(ZONE, (_, zone: string) => ZONE_OFFSETS.get(zone) ?? '')
    .replace(/\p{L}{3,}/gu, (word) => translateMonth(word) ?? word);
}

function translateMonth(word: string): string | undefined {
  englishMonths ??= new Map(LOCALES.flatMap(listMonthNames));
  return englishMonths.get(toLookupKey(word));
}

/** Lists the month names as they appear after a day number, which in Polish or Russian is an inflected form. */
function listMonthNames(locale: string): [name: string, english: string][] {
  return (['long', 'short'] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(locale, { day: 'numeric', month, timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index): [string, string] => {
      const day = new Date(Date.UTC(2000, index));
      const name = format.formatToParts(day).find(({ type }) => type === 'month');
      return [toLookupKey(name?.value ?? ''), day.toUTCString().slice(8, 11)];
    });
  });
}
