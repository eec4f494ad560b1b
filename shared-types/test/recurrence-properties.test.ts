import { expect } from 'chai';
import * as fc from 'fast-check';
import rrule from 'rrule';
import { scaleCount } from '../../test/support/scale.ts';
import {
  getNextDueDate,
  isDueDateAfter,
  listUpcomingDueDates,
  RepeatError,
  resolveRepeat,
} from '../src/rules/recurrence/index.ts';
import {
  arbitraryDay,
  arbitraryRule,
  arbitraryRuleEnd,
  arbitraryTimeSuffix,
  SEEDED_RUN_OPTIONS,
  ZONES,
} from './arbitraries.ts';

const zones = fc.constantFrom(...ZONES);

/** Skips the few generated rules that never occur. */
function resolveOrSkipRepeat(input, dueDate, timeZone) {
  try {
    return resolveRepeat(input, dueDate, timeZone);
  } catch (error) {
    fc.pre(!(error instanceof RepeatError && /never occurs|UNTIL is before/.test(error.message)));
    throw error;
  }
}

describe('any series', () => {
  it('moves to a date that is later than both the old one and now, in the same form', () => {
    const now = fc.integer({ min: Date.UTC(2026, 0), max: Date.UTC(2040, 0) });
    const from = fc.constantFrom('due', 'completion');
    const property = fc.property(
      arbitraryRule(),
      arbitraryDay(),
      arbitraryTimeSuffix,
      zones,
      from,
      now,
      (rule, day, time, zone, from, now) => {
        const dueDate = day + time;
        const next = getNextDueDate(resolveOrSkipRepeat({ rule, from }, dueDate, zone), dueDate, now);
        // Counted from another day, a rule such as "every 7 days, on Mondays" may have no occurrence.
        fc.pre(from === 'due' || next !== undefined);
        expect(isDueDateAfter(next, dueDate, zone)).to.equal(true);
        expect(isDueDateAfter(next, new Date(now).toISOString(), zone)).to.equal(true);
        const getDateFormat = (text) => text.replace(/\d/g, '0').replace(/[+-]00:00$/, 'offset');
        expect(getDateFormat(next)).to.equal(getDateFormat(dueDate));
      },
    );
    return fc.assert(property, SEEDED_RUN_OPTIONS);
  });

  it('reaches the same occurrence by n completions, however early, as by one that is late', () => {
    const steps = fc.integer({ min: 1, max: 12 });
    const property = fc.property(
      arbitraryRule(),
      arbitraryDay(),
      arbitraryTimeSuffix,
      zones,
      steps,
      (rule, day, time, zone, steps) => {
        const repeat = resolveOrSkipRepeat({ rule }, day + time, zone);
        const expected = listUpcomingDueDates(repeat, day + time, steps + 1);
        let current = day + time;
        for (let step = 0; step < steps; step++) current = getNextDueDate(repeat, current, 0);
        expect(current).to.equal(expected[steps - 1]);
        if (!/Z$|T.*[+-]/.test(time)) return;
        expect(getNextDueDate(repeat, day + time, Date.parse(current))).to.equal(expected[steps]);
      },
    );
    return fc.assert(property, SEEDED_RUN_OPTIONS);
  });

  it("keeps its day of the month, or takes a short month's last", () => {
    const property = fc.property(
      arbitraryDay(),
      fc.integer({ min: 1, max: 13 }),
      fc.boolean(),
      (start, interval, yearly) => {
        const [year, month, day] = start.split('-').map(Number);
        const expected = Array.from({ length: 20 }, (_, index) => {
          const months = month - 1 + (index + 1) * interval * (yearly ? 12 : 1);
          const date = Math.min(Date.UTC(year, months, day), Date.UTC(year, months + 1, 0));
          return new Date(date).toISOString().slice(0, 10);
        });
        const repeat = resolveOrSkipRepeat(
          { rule: `FREQ=${yearly ? 'YEARLY' : 'MONTHLY'};INTERVAL=${interval}` },
          start,
          'UTC',
        );
        expect(listUpcomingDueDates(repeat, start, 20)).to.eql(expected);
      },
    );
    return fc.assert(property, SEEDED_RUN_OPTIONS);
  });

  it('agrees with the rrule package, where no month lacks its day', () => {
    const property = fc.property(
      arbitraryRule(28),
      arbitraryRuleEnd,
      arbitraryDay(28),
      zones,
      (pattern, ending, start, zone) => {
        const rule = pattern + ending;
        const repeat = resolveOrSkipRepeat({ rule }, start, zone);
        const referenceRule = rrule.rrulestr(`DTSTART:${start.replaceAll('-', '')}T000000Z\nRRULE:${rule}`);
        const expected = referenceRule.all((_, index) => index < 13).map((date) => date.toISOString().slice(0, 10));
        expect(listUpcomingDueDates(repeat, start, 12)).to.eql(expected.filter((date) => date > start).slice(0, 12));
      },
    );
    const examples = [['FREQ=MONTHLY;BYDAY=SA;BYSETPOS=4,1,2', '', '2032-02-18', 'UTC']];
    return fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: scaleCount(600), examples });
  });
});
