import * as v from 'valibot';
import { parseIsoDateTime } from '../dates.ts';
import { clearable } from './fields.ts';

// Only the shape is checked here. `../rules/recurrence` reads the rule.

const REPEAT_FROM = ['due', 'completion'] as const;

export const REPEAT_LIMITS = { rule: 500, timeZone: 64, interval: 100_000, count: 10_000 } as const;

const MISSING_RULE_MESSAGE = 'rule is required, like FREQ=WEEKLY;BYDAY=MO';
const INVALID_START_MESSAGE = 'start must be a real date, written like 2027-01-27 or 2027-01-27T09:30:00';
const INVALID_ZONE_MESSAGE = 'timeZone must be an IANA time zone, like Europe/Berlin';

const Rule = v.pipe(
  v.string(({ input }) => (input === null || input === undefined ? MISSING_RULE_MESSAGE : 'rule must be a string')),
  v.regex(/\S/, MISSING_RULE_MESSAGE),
  v.maxLength(REPEAT_LIMITS.rule, `rule must be at most ${REPEAT_LIMITS.rule} characters`),
  v.description(
    'An RFC 5545 rule, with or without `RRULE:`. FREQ is DAILY, WEEKLY, MONTHLY or YEARLY, with any of INTERVAL, ' +
      'BYDAY, BYMONTHDAY, BYMONTH, BYSETPOS, WKST, COUNT and UNTIL.',
  ),
  v.metadata({ examples: ['FREQ=MONTHLY'] }),
);

const From = v.pipe(
  v.picklist(REPEAT_FROM, `from must be one of ${REPEAT_FROM.join(', ')}`),
  v.description('`due`, the default, keeps to the calendar. `completion` counts from the day of completion.'),
);

const Start = v.pipe(
  v.string(INVALID_START_MESSAGE),
  v.check((value) => parseIsoDateTime(value) !== undefined, INVALID_START_MESSAGE),
  v.description('Where the series is counted from. By default the `dueDate` with which the rule was set.'),
);

const TimeZone = v.pipe(
  v.string(INVALID_ZONE_MESSAGE),
  v.maxLength(REPEAT_LIMITS.timeZone, INVALID_ZONE_MESSAGE),
  v.description("The IANA zone whose days and clock the series follows. By default the caller's."),
);

/** The `repeat` field of a request. Each error message names its key, since all are reported under `repeat`. */
export const RepeatInput = v.object(
  { rule: Rule, from: clearable(From), start: clearable(Start), timeZone: clearable(TimeZone) },
  ({ path }) => (path ? MISSING_RULE_MESSAGE : 'must be an object, like {"rule": "FREQ=WEEKLY"}'),
);
export type RepeatInput = v.InferOutput<typeof RepeatInput>;

export const Repeat = v.object({ rule: Rule, from: From, start: Start, timeZone: TimeZone });
export type Repeat = v.InferOutput<typeof Repeat>;
