import * as fc from 'fast-check';
import { scaleCount } from '../../test/support/scale.ts';

export const SEEDED_RUN_OPTIONS = { seed: 20_270_131, numRuns: scaleCount(300) };

export const ZONES = ['UTC', 'Europe/Berlin', 'America/Los_Angeles', 'Australia/Lord_Howe', 'Pacific/Kiritimati'];

const WEEKDAYS = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];
const arbitrarySubset = (item) => fc.uniqueArray(item, { minLength: 1, maxLength: 3 });
const arbitraryNonZeroInteger = (max) => fc.integer({ min: -max, max }).filter((number) => number !== 0);
const weekdays = arbitrarySubset(fc.constantFrom(...WEEKDAYS));
const arbitraryNumberedWeekdays = (max) =>
  arbitrarySubset(fc.tuple(arbitraryNonZeroInteger(max), fc.constantFrom(...WEEKDAYS)).map((parts) => parts.join('')));
// All positive or all negative: the rrule package returns a day twice when two positions select it.
const positions = fc.oneof(
  arbitrarySubset(fc.integer({ min: 1, max: 4 })),
  arbitrarySubset(fc.integer({ min: -4, max: -1 })),
);
const months = arbitrarySubset(fc.integer({ min: 1, max: 12 }));

/** Days of the years 2027 to 2032. `lastDay` bounds the day of the month. */
export function arbitraryDay(lastDay = 31) {
  const day = fc
    .integer({ min: 0, max: 2190 })
    .map((n) => new Date(Date.UTC(2027, 0, 1 + n)).toISOString().slice(0, 10));
  const monthEnd = fc.constantFrom('2027-01-29', '2027-01-30', '2027-01-31', '2028-02-29', '2027-08-31', '2027-04-30');
  return fc.oneof(day, day, monthEnd).filter((date) => Number(date.slice(8)) <= lastDay);
}

/** Rules of every supported shape, without an end. With a `lastDay` of 28 they name no day that a month lacks. */
export function arbitraryRule(lastDay = 31) {
  const monthDays = arbitrarySubset(
    fc.oneof(arbitraryNonZeroInteger(28), fc.integer({ min: lastDay - 2, max: lastDay })),
  );
  const arbitraryRuleParts = (FREQ, required, optional = {}) =>
    fc.record(
      { FREQ: fc.constant(FREQ), INTERVAL: fc.integer({ min: 1, max: 5 }), ...required, ...optional },
      { requiredKeys: ['FREQ', ...Object.keys(required)] },
    );
  const shapes = fc.oneof(
    arbitraryRuleParts('DAILY', {}, { BYDAY: weekdays, BYMONTH: months }),
    arbitraryRuleParts('DAILY', { BYMONTHDAY: monthDays }),
    arbitraryRuleParts('WEEKLY', {}, { BYDAY: weekdays, BYMONTH: months, WKST: fc.constantFrom(...WEEKDAYS) }),
    arbitraryRuleParts('MONTHLY', {}, { BYMONTHDAY: monthDays }),
    arbitraryRuleParts('MONTHLY', { BYDAY: arbitraryNumberedWeekdays(4) }),
    arbitraryRuleParts('MONTHLY', { BYDAY: weekdays }, { BYSETPOS: positions }),
    arbitraryRuleParts('MONTHLY', { BYDAY: weekdays, BYMONTHDAY: monthDays }),
    arbitraryRuleParts('YEARLY', {}, { BYMONTH: months, BYMONTHDAY: monthDays }),
    arbitraryRuleParts('YEARLY', { BYDAY: arbitraryNumberedWeekdays(52) }),
    arbitraryRuleParts('YEARLY', { BYDAY: arbitraryNumberedWeekdays(4), BYMONTH: months }),
    arbitraryRuleParts('YEARLY', { BYDAY: weekdays }, { BYMONTH: months, BYSETPOS: positions }),
  );
  return shapes.map((parts) =>
    Object.entries(parts)
      .map((part) => part.join('='))
      .join(';'),
  );
}

export const arbitraryRuleEnd = fc.oneof(
  fc.constant(''),
  fc.integer({ min: 1, max: 15 }).map((count) => `;COUNT=${count}`),
  fc.constantFrom(';UNTIL=20330601', ';UNTIL=20330301T083000Z', ';UNTIL=20330301T083000'),
);

/** The time part of a due date. 02:15 falls in DST transitions. */
export const arbitraryTimeSuffix = fc.constantFrom(
  '',
  'T09:30',
  'T02:15:00',
  'T23:45:00Z',
  'T02:15:00+01:00',
  'T00:00:00.000-08:00',
);
