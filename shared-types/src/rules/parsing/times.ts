import { parseIsoDateTime, truncateToDay } from '../../dates.ts';
import { type DateComponents, type GrammarRule, type PartOfDay, type TokenValue, UNRESOLVED } from './grammar.ts';
import { COUNT, DAY, MONTH, NUMBERS, parseNumberWord } from './words.ts';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const PARTS_OF_DAY = ['morning', 'afternoon', 'evening', 'night'] as const satisfies PartOfDay[];

/** Abbreviations map to regions and not to fixed offsets, since users write "PST" in summer too. */
const REGION_ZONES: [pattern: string, zone: string][] = [
  ['e[sd]?t|eastern', 'America/New_York'],
  ['c[sd]?t|central', 'America/Chicago'],
  ['m[sd]?t|mountain', 'America/Denver'],
  ['p[sd]?t|pacific', 'America/Los_Angeles'],
  ['bst|uk', 'Europe/London'],
  ['ces?t', 'Europe/Berlin'],
  ['ees?t', 'Europe/Athens'],
  ['jst', 'Asia/Tokyo'],
  ['sgt', 'Asia/Singapore'],
  ['hkt', 'Asia/Hong_Kong'],
  ['ae[sd]t', 'Australia/Sydney'],
  ['nz[sd]t', 'Pacific/Auckland'],
];

/** Zone names that are also ordinary words. Does not match in "9am CT scan" or "at 5 Eastern Avenue". */
const AMBIGUOUS_ZONE = `(?:[ecmp]t|eastern|pacific)(?! (?!(?:to\\w{0,6}|on|with|for|next|this|every|${DAY}|${MONTH})\\b)[a-z])`;
const ABBREVIATION = `[ecmp][sd]t|[bijhak]st|[ce]es?t|sgt|hkt|msk|a[ecw][sd]t|nz[sd]t|${AMBIGUOUS_ZONE}`;
const OFFSET = '(?:utc|gmt)(?:[+-]\\d\\d?(?::?[0-5]\\d)?)?';
const CITY = '(?:(?:new|los|hong|san) )?[a-z]{2,12}';
export const ZONE = `(?: \\(?(${CITY} time|${OFFSET}|${ABBREVIATION})(?:(?<=\\([^)]{2,24})\\))?)?`;
const HOUR = `(\\d\\d?|${NUMBERS.join('|')})`;
export const MERIDIEM = '([ap])(?:m|\\.m\\.?)';
const AT = '(?:at |@ ?)';

/** Grammar rules for times of day, and for delays such as "in 2 hours". */
export const TIME_GRAMMAR: GrammarRule[] = [
  [
    `${HOUR}(?:[:.]?([0-5]\\d)(?::00)?)? ?${MERIDIEM}${ZONE}`,
    ([hour = '', minute, half, zone]) => {
      const hours = parseNumberWord(hour);
      if (hours < 1 || hours > 12) return { role: 'noun', time: UNRESOLVED };
      return { role: 'noun', ...buildTime((hours % 12) + (half === 'p' ? 12 : 0), minute), ...parseZone(zone) };
    },
  ],
  [`(\\d\\d?):([0-5]\\d)(?::00)?${ZONE}`, ([hour = '', minute, zone]) => parseTimeWithoutMeridiem(hour, minute, zone)],
  [
    `${AT}${HOUR}(?:[.h]([0-5]\\d))?${ZONE}`,
    ([hour = '', minute, zone]) => {
      const time = parseTimeWithoutMeridiem(hour, minute, zone);
      // "Set the thermostat at 20".
      return time && { ...time, needs: time.isMeridiemAmbiguous || minute || zone ? undefined : 'adjacentToken' };
    },
  ],
  [
    `${AT}([01]\\d|2[0-3])([0-5]\\d)`,
    ([hour, minute]) => ({ role: 'ambiguous', needs: 'adjacentToken', ...buildTime(Number(hour), minute) }),
  ],
  // "Tomorrow 1200" may be an amount, so only a leading zero, a quarter of an hour or a suffix makes four digits a time.
  [
    '(?=0|\\d\\d(?:15|30|45)|\\d{4} ?h)([01]\\d|2[0-3])([0-5]\\d)(?: ?h(?:rs?|ours)?)?',
    ([hour, minute]) => ({ role: 'ambiguous', needs: 'adjacentToken', ...buildTime(Number(hour), minute) }),
  ],
  [
    `(?:by|before|around) ${HOUR}`,
    ([hour = '']) => withRole(parseTimeWithoutMeridiem(hour), { role: 'ambiguous', needs: 'adjacentToken' }),
  ],
  [
    `${HOUR} o['’]?clock${ZONE}`,
    ([hour = '', zone]) => withRole(parseTimeWithoutMeridiem(hour, '', zone), { role: 'noun' }),
  ],
  [
    `(half past|(?:a )?quarter (?:past|to)) ${HOUR}`,
    ([fraction = '', hour = '']) => {
      const [hours, minute] = fraction.endsWith('to')
        ? [parseNumberWord(hour) - 1 || 12, '45']
        : [parseNumberWord(hour), '15'];
      return withRole(parseTimeWithoutMeridiem(String(hours), fraction === 'half past' ? '30' : minute), {
        role: 'noun',
      });
    },
  ],
  [
    `(?:12 ?)?(noon|midday|midnight)${ZONE}`,
    ([name, zone]) => ({ role: 'noun', needs: 'cue', ...buildTime(name === 'midnight' ? 24 : 12), ...parseZone(zone) }),
  ],
  [
    `(in the |at |this )?(${PARTS_OF_DAY.join('|')})`,
    ([prefix, name], { now }) => {
      const part = PARTS_OF_DAY.find((candidate) => candidate === name);
      if (prefix === 'this ') return { role: 'adverb', day: truncateToDay(now), part };
      return { role: 'noun', part, needs: prefix === 'in the ' ? undefined : 'adjacentToken' };
    },
  ],
  [
    '([ap])m',
    ([half]) => ({ role: 'ambiguous', needs: 'adjacentToken', part: half === 'a' ? 'morning' : 'afternoon' }),
  ],
  ['first thing(?: in the morning)?', () => ({ role: 'adverb', needs: 'adjacentToken', part: 'morning' })],
  ['eod|cob|close of business|(?:at )?(?:the )?end of (?:the )?day', () => ({ role: 'noun', part: 'end' })],
  [
    `in (${COUNT}|\\d\\d?\\.\\d\\d?|an?) ?(?:hours?|hrs?|h)(?: ?(?:and )?(\\d\\d?) ?(?:minutes?|mins?|m)|( and a half))?`,
    ([hours = '', minutes, half]) => buildDelayValue(parseNumberWord(hours) * 60 + (half ? 30 : Number(minutes))),
  ],
  [`in (${COUNT}) ?(?:minutes?|mins?|m)`, ([minutes = '']) => buildDelayValue(parseNumberWord(minutes))],
  ['in half an hour', () => buildDelayValue(30)],
  [
    `(${COUNT}|an?) (hour|min)(?:ute)?s? from now`,
    ([count = '', unit]) => buildDelayValue(parseNumberWord(count) * (unit === 'hour' ? 60 : 1)),
  ],
  [
    '(\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d(?::\\d\\d)?(?:Z|[+-]\\d\\d:\\d\\d)?)',
    ([text = '']) => {
      const { wallClock = UNRESOLVED, instant } = parseIsoDateTime(text.toUpperCase()) ?? {};
      const zone = instant === undefined ? {} : { zone: (wallClock - instant) / MINUTE_MS };
      return { role: 'noun', day: truncateToDay(wallClock), time: wallClock - truncateToDay(wallClock), ...zone };
    },
  ],
];

function buildTime(hours: number, minute = ''): DateComponents {
  return { time: hours * HOUR_MS + Number(minute) * MINUTE_MS };
}

function parseTimeWithoutMeridiem(hour: string, minute?: string, zone?: string): TokenValue | undefined {
  const hours = parseNumberWord(hour);
  // "0:45" is a position in a recording.
  if (hours > 23 || hour === '0') return undefined;
  return {
    role: 'ambiguous',
    isMeridiemAmbiguous: hours <= 12 && !hour.startsWith('0'),
    ...buildTime(hours, minute),
    ...parseZone(zone),
  };
}

function withRole(value: TokenValue | undefined, role: Pick<TokenValue, 'role' | 'needs'>): TokenValue | undefined {
  return value && { ...value, ...role };
}

function buildDelayValue(minutes: number): TokenValue {
  return { role: 'adverb', delay: Math.round(minutes) * MINUTE_MS };
}

/** An unknown zone, or an ambiguous one such as IST, makes the time `UNRESOLVED`. */
export function parseZone(words = ''): DateComponents {
  const name = words.replace(/ time$/, '');
  if (['', 'my', 'our', 'local'].includes(name)) return {};
  const [offset, sign, hours = 0, minutes = 0] = /^(?:utc|gmt)(?:([+-])(\d\d??):?(\d\d)?)?$/.exec(name) ?? [];
  if (offset && Number(hours) <= 14) return { zone: (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) };
  const zone = REGION_ZONES.find(([pattern]) => new RegExp(`^(${pattern})$`).test(name))?.[1] ?? findCityZone(name);
  return zone ? { zone } : { time: UNRESOLVED };
}

let zonesByCity: Map<string, string> | undefined;

function findCityZone(name: string): string | undefined {
  zonesByCity ??= new Map(
    Intl.supportedValuesOf('timeZone').map((zone) => [
      zone.replace(/.*\//, '').replaceAll('_', ' ').toLowerCase(),
      zone,
    ]),
  );
  return zonesByCity.get(name);
}
