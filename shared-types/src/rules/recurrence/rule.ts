import { REPEAT_LIMITS } from '../../contract/repeat.ts';
import { type IsoDateTime, parseIsoDateTime } from '../../dates.ts';

/** An invalid `repeat`. The message is shown to the user. */
export class RepeatError extends Error {}

const FREQUENCIES = ['DAILY', 'WEEKLY', 'MONTHLY', 'YEARLY'] as const;
export const WEEKDAYS = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];
const PARTS = ['FREQ', 'INTERVAL', 'BYDAY', 'BYMONTHDAY', 'BYMONTH', 'BYSETPOS', 'WKST', 'COUNT', 'UNTIL'];

/** The parts of a rule that select days: all but COUNT and UNTIL. */
export interface Pattern {
  freq: (typeof FREQUENCIES)[number];
  interval: number;
  byMonth?: number[];
  byMonthDay?: number[];
  byDay?: string[];
  bySetPos?: number[];
  wkst?: string;
}

export interface Rule {
  pattern: Pattern;
  count?: number;
  until?: IsoDateTime;
}

/** Parses the subset of RFC 5545 that todos support. Throws `RepeatError` for anything else. */
export function parseRule(text: string): Rule {
  const parts = splitRuleParts(text);
  function readPart<Value>(
    name: string,
    expected: string,
    parse: (value: string) => Value | undefined,
  ): Value | undefined {
    const rawValue = parts.get(name);
    const value = rawValue === undefined ? undefined : parse(rawValue);
    if (rawValue !== undefined && value === undefined) throw new RepeatError(`${name} must be ${expected}`);
    return value;
  }
  const readPositiveInteger = (name: string, max: number): number | undefined =>
    readPart(name, `a whole number from 1 to ${max}`, (value) => parseNonZeroInteger(value, 1, max));
  const readSignedIntegers = (name: string, max: number): number[] | undefined =>
    readPart(
      name,
      `numbers from 1 to ${max}, or from -1 to -${max}`,
      createListParser((value) => parseNonZeroInteger(value, -max, max)),
    );

  const freq = readPart('FREQ', `one of ${FREQUENCIES.join(', ')}, not ${parts.get('FREQ')?.slice(0, 20)}`, (value) =>
    FREQUENCIES.find((candidate) => candidate === value),
  );
  if (!freq) throw new RepeatError('FREQ is required, like FREQ=WEEKLY');
  const byMonth = readPart(
    'BYMONTH',
    'numbers from 1 to 12',
    createListParser((value) => parseNonZeroInteger(value, 1, 12)),
  );
  const maxOrdinal = freq === 'YEARLY' && !byMonth ? 53 : 5;
  const rule = {
    pattern: {
      freq,
      interval: readPositiveInteger('INTERVAL', REPEAT_LIMITS.interval) ?? 1,
      byMonth,
      byMonthDay: readSignedIntegers('BYMONTHDAY', 31),
      byDay: readPart(
        'BYDAY',
        `weekdays like MO, 2TU or -1FR, numbered up to ${maxOrdinal}`,
        createListParser((day) => parseByDayValue(day, maxOrdinal)),
      ),
      bySetPos: readSignedIntegers('BYSETPOS', 366),
      wkst: readPart('WKST', 'a weekday like MO', (value) => WEEKDAYS.find((candidate) => candidate === value)),
    },
    count: readPositiveInteger('COUNT', REPEAT_LIMITS.count),
    until: readPart('UNTIL', 'a real date, written like 20271231 or 20271231T235959Z', parseBasicDateTime),
  };
  const conflict = findPartConflict(rule);
  if (conflict) throw new RepeatError(conflict);
  return rule;
}

export function formatPattern({ freq, interval, byMonth, byMonthDay, byDay, bySetPos, wkst }: Pattern): string {
  const parts = { freq, interval: interval > 1 ? interval : undefined, byMonth, byMonthDay, byDay, bySetPos, wkst };
  return Object.entries(parts)
    .flatMap(([name, value]) => (value ? `${name.toUpperCase()}=${value}` : []))
    .join(';');
}

function splitRuleParts(text: string): Map<string, string> {
  const parts = new Map<string, string>();
  if (/[^\x20-\x7e]/.test(text.trim())) throw new RepeatError('rule must be one line of ASCII, like FREQ=WEEKLY');
  for (const part of text
    .trim()
    .toUpperCase()
    .replace(/^RRULE:|;$/g, '')
    .split(';')) {
    const [name = '', ...value] = part.split('=');
    if (!PARTS.includes(name)) {
      throw new RepeatError(`"${name.slice(0, 30)}" is not supported; a rule has the parts ${PARTS.join(', ')}`);
    }
    if (parts.has(name)) throw new RepeatError(`${name} is given twice`);
    parts.set(name, value.join('='));
  }
  return parts;
}

/** Returns an error message if the rule combines parts that RFC 5545 does not allow together. */
function findPartConflict({
  pattern: { freq, byDay, byMonth, byMonthDay, bySetPos },
  count,
  until,
}: Rule): string | undefined {
  if (count && until) return 'COUNT and UNTIL cannot both be given';
  if (byMonthDay && freq === 'WEEKLY') return 'BYMONTHDAY cannot go with FREQ=WEEKLY';
  if (bySetPos && !(byDay ?? byMonth ?? byMonthDay)) return 'BYSETPOS needs BYDAY, BYMONTHDAY or BYMONTH';
  const isNumbered = byDay?.some((day) => !WEEKDAYS.includes(day));
  return isNumbered && (freq === 'DAILY' || freq === 'WEEKLY') ? `BYDAY takes no number with FREQ=${freq}` : undefined;
}

function parseNonZeroInteger(text: string, min: number, max: number): number | undefined {
  const number = /^[+-]?\d+$/.test(text) ? Number(text) : 0;
  return number !== 0 && number >= min && number <= max ? number : undefined;
}

function parseByDayValue(text: string, maxOrdinal: number): string | undefined {
  const [number, day] = [text.slice(0, -2), text.slice(-2)];
  const nth = number === '' ? '' : parseNonZeroInteger(number, -maxOrdinal, maxOrdinal);
  return WEEKDAYS.includes(day) && nth !== undefined ? nth + day : undefined;
}

function createListParser<Item>(parse: (text: string) => Item | undefined): (text: string) => Item[] | undefined {
  return (text) => {
    const items = text.split(',').map(parse);
    return items.every((item) => item !== undefined) ? [...new Set(items)] : undefined;
  };
}

function parseBasicDateTime(text: string): IsoDateTime | undefined {
  const [, year, month, day, hour, minute, second] = /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\dZ?))?$/.exec(text) ?? [];
  return parseIsoDateTime(`${year}-${month}-${day}${hour ? `T${hour}:${minute}:${second}` : ''}`);
}
