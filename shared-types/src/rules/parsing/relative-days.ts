import { DAY_MS, getNextMonday, truncateToDay } from '../../dates.ts';
import { addPeriods, addWorkdays, getWeekdayNextWeek, getWeekdayOnOrAfter, WEEK_MS } from './calendar.ts';
import { type GrammarRule, type TokenValue, UNRESOLVED } from './grammar.ts';
import { APPROXIMATE_COUNT, COUNT, DAY, MONTH, parseNumberWord, parseWeekday, WORKDAY } from './words.ts';

const TOMORROW = '(?:tomm?orr?ow|tmrw?|tmw|tomoz)';
const AMOUNT = `(${COUNT}|an?)`;
const PERIOD = '(day|week|wk|fortnight|month|year|yr)s?';
const [SUNDAY, FRIDAY, SATURDAY] = [0, 5, 6];
/** Each of these words forms a proper name with a weekday, as in "Black Friday". */
const NAMED_DAY_PREFIX =
  'black|good|cyber|easter|palm|ash|shrove|maundy|holy|fat|pancake|mothering|super|giving|taco|casual|ruby|blue|manic';

const buildAdverbValue = (day: number): TokenValue => ({ role: 'adverb', day });

/** Grammar rules for days relative to today: "tomorrow", "next tue", "in 3 weeks". */
export const RELATIVE_DAY_GRAMMAR: GrammarRule[] = [
  ['(?:later )?today', (_, { now }) => buildAdverbValue(truncateToDay(now))],
  [TOMORROW, (_, { now }) => buildAdverbValue(truncateToDay(now) + DAY_MS)],
  [
    'to([dm])',
    ([lastLetter], { now }) => ({ role: 'ambiguous', day: truncateToDay(now) + (lastLetter === 'm' ? DAY_MS : 0) }),
  ],
  [`(?:the )?day after (?:${TOMORROW}|tom)`, (_, { now }) => buildAdverbValue(truncateToDay(now) + 2 * DAY_MS)],
  ['(?:later )?toni(?:ght|te)', (_, { now }) => ({ ...buildAdverbValue(truncateToDay(now)), part: 'tonight' })],
  [
    `(${DAY})`,
    ([name = ''], { now }) => ({
      role: /^(sun|sat|weds?|mon)$/.test(name) ? 'ambiguous' : 'noun',
      day: getWeekdayOnOrAfter(now, parseWeekday(name)),
      isWeekday: true,
    }),
  ],
  [
    `(?:this(?: coming)?|coming) (${DAY})`,
    ([name = ''], { now }) => buildAdverbValue(getWeekdayOnOrAfter(now, parseWeekday(name))),
  ],
  [`next (${DAY})`, ([name = ''], { now }) => buildAdverbValue(getWeekdayNextWeek(now, parseWeekday(name)))],
  [
    `(${DAY}),? (?:of )?(this|next) week|(this|next) week,? (?:on )?(${DAY})`,
    ([first, second, third, fourth = ''], { now }) => {
      const day = getWeekdayNextWeek(now, parseWeekday(first || fourth)) - ((second || third) === 'this' ? WEEK_MS : 0);
      return buildAdverbValue(day < truncateToDay(now) ? UNRESOLVED : day);
    },
  ],
  ['next (?:week|wk)', (_, { now }) => buildAdverbValue(getNextMonday(now))],
  ['(?:the )?week after next', (_, { now }) => buildAdverbValue(getNextMonday(now) + WEEK_MS)],
  ['next (month|year)', ([unit = ''], { now }) => buildAdverbValue(addPeriods(truncateToDay(now), 1, unit))],
  [`next ${WORKDAY}`, (_, { now }) => buildAdverbValue(addWorkdays(truncateToDay(now), 1))],
  [
    '(?:this|(?:at|on|over) the) weekend',
    (_, { now }) => buildAdverbValue(Math.min(getWeekdayOnOrAfter(now, SATURDAY), getWeekdayOnOrAfter(now, SUNDAY))),
  ],
  ['next weekend', (_, { now }) => buildAdverbValue(getWeekdayNextWeek(now, SATURDAY))],
  [
    'eow|(?:at )?(?:the )?end of (?:the |this )?week',
    (_, { now }) => ({ role: 'noun', day: getWeekdayOnOrAfter(now, FRIDAY) }),
  ],
  ['(?:at )?(?:the )?end of next week', (_, { now }) => buildAdverbValue(getWeekdayNextWeek(now, FRIDAY))],
  [
    `(?:in |within |\\+)${AMOUNT} ${PERIOD}(?:['’]s?)?(?: time| from now)?`,
    ([count = '', unit = ''], { now }) =>
      buildAdverbValue(addPeriods(truncateToDay(now), parseNumberWord(count), unit)),
  ],
  [
    'in (\\d{1,3})([dw])',
    ([count = '', unit = ''], { now }) => buildAdverbValue(addPeriods(truncateToDay(now), Number(count), unit)),
  ],
  [
    `(?:in|within) ${AMOUNT} ${WORKDAY}s?`,
    ([count = ''], { now }) => buildAdverbValue(addWorkdays(truncateToDay(now), parseNumberWord(count))),
  ],
  [
    `(?:in )?${AMOUNT} ${PERIOD} (?:from|after) (now|today|${TOMORROW}|${DAY})`,
    ([count = '', unit = '', base = ''], { now }) =>
      buildAdverbValue(addPeriods(resolveBaseDay(base, now), parseNumberWord(count), unit)),
  ],
  [
    `a week (?:on )?(today|${TOMORROW}|${DAY})|(${TOMORROW}|${DAY}) week(?! ?\\d)`,
    ([prefixDay, suffixDay = ''], { now }) => ({
      role: 'noun',
      day: resolveBaseDay(prefixDay || suffixDay, now) + WEEK_MS,
    }),
  ],
  ['yesterday', (_, { now }) => buildAdverbValue(truncateToDay(now) - DAY_MS)],
  [`last (${DAY})`, ([name = ''], { now }) => buildAdverbValue(getWeekdayOnOrAfter(now - WEEK_MS, parseWeekday(name)))],
  [
    `${AMOUNT} ${PERIOD} ago`,
    ([count = '', unit = ''], { now }) =>
      buildAdverbValue(addPeriods(truncateToDay(now), -parseNumberWord(count), unit)),
  ],
  [
    `(?:last|past|previous) (?:${DAY}|night|weekend|week|month|year)|(?:${NAMED_DAY_PREFIX}) ${DAY}`,
    () => ({ role: 'noun', day: UNRESOLVED }),
  ],
  [
    `(?:later )?this (?:week|month|year)|(?:in|during|next|this) ${MONTH}(?! \\d\\d?(?!\\d))` +
      `|(?:the )?${DAY} after next|next next \\w{3,9}|in (?:a )?${APPROXIMATE_COUNT} ${PERIOD}`,
    () => ({ role: 'noun', day: UNRESOLVED, isVague: true }),
  ],
];

function resolveBaseDay(word: string, now: number): number {
  if (word === 'now' || word === 'today') return truncateToDay(now);
  return parseWeekday(word) < 0 ? truncateToDay(now) + DAY_MS : getWeekdayOnOrAfter(now + DAY_MS, parseWeekday(word));
}
