import type { GrammarRule, TokenValue } from './grammar.ts';
import {
  buildIntervalRule,
  buildWeeklyRule,
  buildYearlyRule,
  expandWeekdayRange,
  PERIODS,
  parseNumberList,
  parseWeekdayCodes,
  SUB_DAILY_RULE,
  UNSUPPORTED_RULE,
} from './rule-text.ts';
import { PARTS_OF_DAY } from './times.ts';
import {
  AND,
  APPROXIMATE_COUNT,
  COUNT,
  DAY,
  MONTH,
  NTH,
  ORDINAL_SUFFIX,
  parseMonth,
  parseNumberWord,
  WORKDAY,
  WORKING_DAYS,
} from './words.ts';

const buildListPattern = (item: string, separator = AND, maxExtraItems = 30): string =>
  `${item}(?:${separator}${item}){0,${maxExtraItems}}`;
// If "tues" matched in two ways, a list of them would take exponential time to fail.
const DAY_OR_PLURAL = `${DAY}(?:(?<!tue|wed|thur)s)?`;
const DAYS = buildListPattern(DAY_OR_PLURAL, `(?:${AND}| )`, 6);
const PLURAL_DAYS = buildListPattern('(?:mon|tues|wednes|thurs|fri|satur|sun)days', `(?:${AND}| )`, 6);
const EVERY = '(?:every|each|ev)(!?) ';
const INTERVAL = `(?:(other|${COUNT}) )?`;
const MONTHLY = `(?:${EVERY}${INTERVAL}months?|monthly|once a month)`;
const TIMES = `(?:twice|thrice|${COUNT} ?(?:times|x))`;
const CLOCK = '\\d\\d?(?::\\d\\d)?(?: ?[ap]m)?';
const PART = `(?:${PARTS_OF_DAY.join('|')})`;
const ADVERBS: Record<string, string> = {
  daily: 'day',
  everyday: 'day',
  weekly: 'week',
  fortnightly: 'fortnight',
  monthly: 'month',
  quarterly: 'quarter',
  yearly: 'year',
  annually: 'year',
};
const PERIOD = `(${Object.keys(PERIODS).join('|')})`;

type RepeatPattern = [pattern: string, rule: (...groups: string[]) => string, role?: TokenValue['role']];

const DAYS_OF_MONTH: RepeatPattern[] = [
  [`(${NTH}) ${WORKDAY}`, (nth) => `BYDAY=${WORKING_DAYS};BYSETPOS=${parseNumberWord(nth)}`],
  [
    `(${buildListPattern(NTH)}) (${DAY})s?`,
    (nths, day) => `BYDAY=${parseNumberList(nths).map((nth) => nth + parseWeekdayCodes(day))}`,
  ],
  [
    `(${buildListPattern(`(?:\\d\\d?${ORDINAL_SUFFIX}|first|last)`)}) day`,
    (dates) => `BYMONTHDAY=${parseNumberList(dates)}`,
  ],
  [
    `(${buildListPattern(`(?:\\d\\d?${ORDINAL_SUFFIX}|first|last)`)})`,
    (dates) => `BYMONTHDAY=${parseNumberList(dates)}`,
    'noun',
  ],
];

/** The patterns that may follow "every". Of two matches of equal length, the first wins. */
const AFTER_EVERY: RepeatPattern[] = [
  [`(${MONTH}) (\\d\\d?)${ORDINAL_SUFFIX}?`, buildYearlyRule],
  [`(\\d\\d?)${ORDINAL_SUFFIX}?(?: of)? (${MONTH})`, (date, month) => buildYearlyRule(month, date)],
  [
    `(${NTH}) (${DAY}) (?:of |in )?(${MONTH})`,
    (nth, day, month) =>
      `FREQ=YEARLY;BYMONTH=${parseMonth(month) + 1};BYDAY=${parseNumberWord(nth)}${parseWeekdayCodes(day)}`,
  ],
  [
    `(?:(other|${COUNT}|[2-9]${ORDINAL_SUFFIX}|second|third|fourth) )?${PERIOD}s?`,
    (nth, unit) => buildIntervalRule(unit, nth),
  ],
  ...DAYS_OF_MONTH.map(
    ([pattern, formatParts, role]): RepeatPattern => [
      `${pattern}(?: of (?:the|each|every) month)?`,
      (...groups) => `FREQ=MONTHLY;${formatParts(...groups)}`,
      role,
    ],
  ),
  [`(\\d\\d?(?:${AND}\\d\\d?){1,30})`, (dates) => `FREQ=MONTHLY;BYMONTHDAY=${parseNumberList(dates)}`, 'noun'],
  [`${WORKDAY}s?`, () => buildWeeklyRule(WORKING_DAYS)],
  ['m/?w/?f', () => buildWeeklyRule('MO,WE,FR')],
  ['(other )?weekend', (other) => buildWeeklyRule('SA', other.trim())],
  [`${INTERVAL}(?:weeks? on )?(${DAYS})`, (nth, days) => buildWeeklyRule(parseWeekdayCodes(days), nth)],
  [
    `(${DAY})(?: ?[-–] ?| (?:to|through|thru) )(${DAY})`,
    (first, last) => buildWeeklyRule(expandWeekdayRange(first, last)),
  ],
  [
    `(day|${WORKDAY}),? (?:except|but|excluding|apart from)(?: for| on| not)? (${DAYS}|weekends?)`,
    (unit, days) => {
      const excludedCodes = days.startsWith('weekend') ? 'SA,SU' : parseWeekdayCodes(days);
      const codes = (unit === 'day' ? `${WORKING_DAYS},SA,SU` : WORKING_DAYS).split(',');
      return buildWeeklyRule(codes.filter((code) => !excludedCodes.includes(code)).join());
    },
  ],
  [
    `(?:(?:other|half(?: an)?|${APPROXIMATE_COUNT}|${COUNT}) ?)?(?:hour|hr|minute|min)s?|\\d\\d?[hm]`,
    () => SUB_DAILY_RULE,
  ],
  [`${COUNT} ${WORKDAY}s|${APPROXIMATE_COUNT} ${PERIOD}s|${MONTH}`, () => UNSUPPORTED_RULE],
];

export const REPEAT_GRAMMAR: GrammarRule[] = [
  ...AFTER_EVERY.map(
    ([pattern, rule, role]): GrammarRule => [
      `${EVERY}(?:${pattern})`,
      ([completionFlag, ...groups]) => buildRepeatValue(rule(...groups), role, completionFlag),
    ],
  ),
  ...DAYS_OF_MONTH.flatMap(([pattern, formatParts, role]): GrammarRule[] => [
    [
      `${MONTHLY},? on (?:the )?${pattern}`,
      ([completionFlag, nth, ...groups]) =>
        buildRepeatValue(`${buildIntervalRule('month', nth)};${formatParts(...groups)}`, role, completionFlag),
    ],
    [
      `(?:on )?(?:the )?${pattern} (?:of )?(?:(?:every|each) ${INTERVAL}months?|monthly)`,
      (groups) => buildRepeatValue(`${buildIntervalRule('month', groups.at(-1))};${formatParts(...groups)}`),
    ],
  ]),
  [
    `${EVERY}(other )?(${PART})`,
    ([completionFlag, other = '', name]) => ({
      ...buildRepeatValue(buildIntervalRule('day', other.trim()), 'adverb', completionFlag),
      part: PARTS_OF_DAY.find((part) => part === name),
    }),
  ],
  [
    '(?:at )?(?:the )?(start|beginning|end) of (?:every|each) month',
    ([side]) => buildRepeatValue(`FREQ=MONTHLY;BYMONTHDAY=${side === 'end' ? -1 : 1}`),
  ],
  // These adverbs are also adjectives, as in "weekly review".
  [
    `(${Object.keys(ADVERBS).join('|')})`,
    ([adverb = '']) => buildRepeatValue(buildIntervalRule(ADVERBS[adverb] ?? ''), 'ambiguous'),
  ],
  ['nightly', () => ({ ...buildRepeatValue(buildIntervalRule('day'), 'ambiguous'), part: 'night' })],
  [`once (?:a|per|every) ${PERIOD}`, ([unit = '']) => buildRepeatValue(buildIntervalRule(unit))],
  [
    `(weekly|fortnightly) on (${DAYS})`,
    ([adverb, days = '']) => buildRepeatValue(buildWeeklyRule(parseWeekdayCodes(days), adverb === 'weekly' ? '' : '2')),
  ],
  // "Biweekly" can also mean twice a week, but not on one weekday.
  [
    `bi-?weekly (?:on )?(${DAY_OR_PLURAL})|(?:on )?(${DAY_OR_PLURAL}) bi-?weekly`,
    ([dayAfter, dayBefore = '']) => buildRepeatValue(buildWeeklyRule(parseWeekdayCodes(dayAfter || dayBefore), '2')),
  ],
  [
    `(?:on )?(${DAYS}) (?:(?:every|each) ${INTERVAL}weeks?|weekly)`,
    ([days = '', nth]) => buildRepeatValue(buildWeeklyRule(parseWeekdayCodes(days), nth)),
  ],
  [
    `(on )?(${PLURAL_DAYS})`,
    ([on, days = '']) =>
      buildRepeatValue(buildWeeklyRule(parseWeekdayCodes(days)), on || /\W/.test(days) ? 'noun' : 'ambiguous'),
  ],
  [`(?:on )?(${DAY}(?:${AND}| )${DAYS})`, ([days = '']) => ({ role: 'noun', weekdays: parseWeekdayCodes(days) })],
  [`(on )?${WORKDAY}s`, ([on]) => buildRepeatValue(buildWeeklyRule(WORKING_DAYS), on ? 'noun' : 'ambiguous')],
  ['(?:on|at) weekends', () => buildRepeatValue(buildWeeklyRule('SA'), 'noun')],
  [
    `(?:${EVERY}day|everyday|daily) (?:at )?${CLOCK}(?:${AND}(?:at )?${CLOCK}){1,9}`,
    () => buildRepeatValue(SUB_DAILY_RULE),
  ],
  [`${EVERY}${PART}(?:${AND}${PART}){1,3}`, () => buildRepeatValue(SUB_DAILY_RULE)],
  [`hourly|${TIMES} (?:daily|(?:a|per|every|each) day)`, () => buildRepeatValue(SUB_DAILY_RULE, 'noun')],
  [
    `bi-?(?:weekly|monthly)|${TIMES} (?:(?:week|month|year)ly|(?:a|per|every|each) ${PERIOD})`,
    () => buildRepeatValue(UNSUPPORTED_RULE, 'noun'),
  ],
  [
    "(?:after|from) (?:(?:the )?last )?completion|(?:after|when|once) (?:it['’]?s |it is |last )?(?:done|completed)",
    () => ({ role: 'noun', needs: 'adjacentToken', isFromCompletion: true }),
  ],
  [
    `(?:for )?(${COUNT}) times`,
    ([times = '']) => ({ role: 'noun', needs: 'adjacentToken', ending: { times: parseNumberWord(times) } }),
  ],
  [
    `for (?:the next )?(${COUNT}|an?|the next) (day|week|fortnight|month|year)s?`,
    ([count = '', unit = '']) => ({
      role: 'noun',
      ending: { count: count === 'the next' ? 1 : parseNumberWord(count), unit },
    }),
  ],
];

/** "every!" counts from completion, as in Todoist. */
function buildRepeatValue(rule: string, role: TokenValue['role'] = 'adverb', completionFlag = ''): TokenValue {
  return { role, repeat: { rule, from: completionFlag ? 'completion' : 'due' } };
}
