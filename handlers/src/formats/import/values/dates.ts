import { DAY_MS, type DateOrder, parseIsoDateTime } from '@todo-stack/shared-types';
import { toLookupKey } from '../text/strings.ts';
import { formatWallClockTime } from './zones.ts';

/** Longer text is prose, and the patterns below need not be run on it. */
const MAX_LENGTH = 60;

const TIME =
  /(?:T|,? (?:at |@ ?)?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)? ?\(?(Z|UTC|GMT)?(?:([+-])(\d\d|(?<=[CT].)\d):?(\d\d)?)?\)?$/i;
/** English weekday names may be abbreviated. In other languages an abbreviation can also be a month: "mar". */
const WEEKDAY =
  /^((mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]+(tag|dag|di)|mittwoch|dimanche|lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo)\.?,? (den |le )?/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME =
  /^(?<day>\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:of |de )?(?<name>\p{L}+)\.?,?[-/ ]?(?:de )?(?<year>\d{4}|\d\d)$/iu;
const NAME_THEN_DAY = /^(?<name>\p{L}+)\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d)$/iu;

/** A spreadsheet's serial date in the years 1982 to 2091. Any other number is unlikely to be a date. */
const SERIAL = /^[3-6]\d{4}([.,]\d+)?$/;
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

const MONTHS = new Map(['nl', 'es', 'fr', 'de', 'en-GB', 'en-US'].flatMap(listMonthNames));

/**
 * Converts a date in a common format, with or without a time, to ISO 8601. A date such as 03/04/2027 requires `order`.
 * Returns undefined for free text, and for a day that does not exist.
 */
export function readDate(value: string, order?: DateOrder): string | undefined {
  if (value === '' || value.length > MAX_LENGTH) return undefined;
  const text = value.trim().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  if (SERIAL.test(text)) return readSerialDate(text);
  const time = TIME.exec(text);
  const day = readDay(text.slice(0, time?.index), order);
  const iso = day && day + (time ? formatTime(time) : '');
  return iso && parseIsoDateTime(iso) ? iso : undefined;
}

/** For our own formats: returns a valid ISO date unchanged, and passes any other `value` to `readDate`. */
export function readExactDate(value: string): string | undefined {
  return parseIsoDateTime(value) ? value : readDate(value);
}

function readDay(text: string, order: DateOrder | undefined): string | undefined {
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return formatDay(yearFirst[1], yearFirst[2] ?? yearFirst[4], yearFirst[3] ?? yearFirst[5]);

  const [, first, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year && order) return order === 'dmy' ? formatDay(year, second, first) : formatDay(year, first, second);

  const groups = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  return groups && formatDay(groups.year, MONTHS.get(toLookupKey(groups.name ?? '')), groups.day);
}

function formatDay(year = '', month = '', day = ''): string {
  const century = year.length > 2 ? '' : year < '70' ? '20' : '19';
  return `${century}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function formatTime(match: RegExpExecArray): string {
  const [, hours, minutes = '00', seconds = '00', meridiem, utc, sign, offsetHours, offsetMinutes = '00'] = match;
  const isTwelveHour = meridiem !== undefined && Number(hours) <= 12;
  const hour = isTwelveHour ? (Number(hours) % 12) + (meridiem.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const offset = offsetHours ? `${sign}${offsetHours.padStart(2, '0')}:${offsetMinutes}` : utc ? 'Z' : '';
  return `T${String(hour).padStart(2, '0')}:${minutes}:${seconds}${offset === '+00:00' ? 'Z' : offset}`;
}

function readSerialDate(text: string): string | undefined {
  const days = Number(text.replace(',', '.'));
  // The saved fraction is imprecise, so round to the minute.
  const iso = formatWallClockTime(SERIAL_EPOCH + Math.round((days * DAY_MS) / 60_000) * 60_000);
  return Number.isInteger(days) ? iso?.slice(0, 10) : iso;
}

function listMonthNames(locale: string): [name: string, month: string][] {
  return (['long', 'short'] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index): [string, string] => [
      toLookupKey(format.format(Date.UTC(2000, index))),
      String(index + 1),
    ]);
  });
}
