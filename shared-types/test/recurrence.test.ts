import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import {
  computeRemindAt,
  computeReminderLead,
  getNextDueDate,
  listUpcomingDueDates,
  RepeatError,
  resolveRepeat,
} from '../src/rules/recurrence/index.ts';

const BERLIN = 'Europe/Berlin';
const buildRepeat = (rule, dueDate, overrides = {}) => resolveRepeat({ rule, ...overrides }, dueDate, BERLIN);
const listNextDates = (count, rule, dueDate, overrides = {}) =>
  listUpcomingDueDates(buildRepeat(rule, dueDate, overrides), dueDate, count);

describe('a series', () => {
  for (const [rule, start, expected] of [
    ['FREQ=MONTHLY', '2027-01-31', '2027-02-28 2027-03-31 2027-04-30 2027-05-31'],
    ['FREQ=MONTHLY', '2028-01-30', '2028-02-29 2028-03-30 2028-04-30'],
    ['FREQ=MONTHLY', '2027-01-29', '2027-02-28 2027-03-29'],
    ['FREQ=MONTHLY;INTERVAL=3', '2026-11-30', '2027-02-28 2027-05-30'],
    ['FREQ=MONTHLY;BYMONTHDAY=15,30', '2027-01-30', '2027-02-15 2027-02-28 2027-03-15 2027-03-30'],
    ['FREQ=MONTHLY;BYMONTHDAY=29,30', '2027-01-29', '2027-01-30 2027-02-28 2027-03-29 2027-03-30'],
    ['FREQ=MONTHLY;BYMONTHDAY=30,31;COUNT=5', '2027-01-30', '2027-01-31 2027-02-28 2027-03-30 2027-03-31'],
    ['FREQ=MONTHLY;BYMONTHDAY=-1', '2028-01-31', '2028-02-29 2028-03-31 2028-04-30'],
    ['FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1', '2027-01-29', '2027-02-26 2027-03-31 2027-04-30 2027-05-31'],
    ['FREQ=MONTHLY;BYDAY=FR;BYMONTHDAY=31', '2027-12-31', '2028-03-31 2029-08-31'],
    ['FREQ=YEARLY', '2028-02-29', '2029-02-28 2030-02-28 2031-02-28 2032-02-29'],
    ['FREQ=YEARLY;BYMONTH=2,8', '2027-08-30', '2028-02-29 2028-08-30 2029-02-28'],
    ['FREQ=DAILY;BYMONTH=2;BYMONTHDAY=29;BYDAY=MO', '2072-02-29', '2112-02-29'],
    ['rrule:freq=weekly;byday=mo;', '2027-01-06', '2027-01-11 2027-01-18'],
    // DST transitions. Sunday's 02:30 is skipped in March, and occurs twice in October.
    ['FREQ=DAILY', '2027-03-27T09:00:00+01:00', '2027-03-28T09:00:00+02:00 2027-03-29T09:00:00+02:00'],
    ['FREQ=DAILY', '2027-10-30T09:00+02:00', '2027-10-31T09:00+01:00'],
    ['FREQ=DAILY', '2027-03-27T08:00:00.000Z', '2027-03-28T07:00:00.000Z'],
    ['FREQ=DAILY', '2027-03-27T02:30:00+01:00', '2027-03-28T03:30:00+02:00 2027-03-29T02:30:00+02:00'],
    ['FREQ=DAILY', '2027-03-27T02:30', '2027-03-28T03:30 2027-03-29T02:30'],
    ['FREQ=DAILY', '2027-10-30T02:30:00+02:00', '2027-10-31T02:30:00+02:00 2027-11-01T02:30:00+01:00'],
    // Monday in Berlin, and Sunday in UTC.
    ['FREQ=WEEKLY;BYDAY=MO', '2027-01-03T23:30:00Z', '2027-01-10T23:30:00Z'],
  ]) {
    it(`${rule} goes from ${start} to ${expected}`, () => {
      expect(listNextDates(expected.split(' ').length, rule, start).join(' ')).to.equal(expected);
    });
  }

  for (const [rule, start, last] of [
    ['FREQ=DAILY;COUNT=3', '2027-01-01', '2027-01-03'],
    ['FREQ=DAILY;UNTIL=20270103', '2027-01-01T23:00', '2027-01-03T23:00'],
    ['FREQ=DAILY;UNTIL=20270103T080000Z', '2027-01-01T09:00', '2027-01-03T09:00'],
    ['FREQ=DAILY;UNTIL=20270103T075959Z', '2027-01-01T09:00', '2027-01-02T09:00'],
    ['FREQ=DAILY;UNTIL=20270103T235959Z', '2027-01-01', '2027-01-03'],
    ['FREQ=DAILY;UNTIL=20270102T230000Z', '2027-01-01', '2027-01-03'],
    ['FREQ=YEARLY;INTERVAL=5000', '2027-01-01', '7027-01-01'],
    ['FREQ=DAILY', '9999-12-30T09:00', '9999-12-31T09:00'],
  ]) {
    it(`${rule} from ${start} ends with ${last}`, () => {
      expect(listNextDates(9, rule, start).at(-1)).to.equal(last);
    });
  }

  it('matches the ten examples in the docs', () => {
    const rows = [...readFileSync('docs/repeating.md', 'utf8').matchAll(/`(FREQ=.*)` \| (\S+) \| (.*) \|$/gm)];
    expect(rows).to.have.length(10);
    for (const [, rule, start, expected] of rows) expect(listNextDates(2, rule, start).join(', ')).to.equal(expected);
  });

  it('keeps its days and its time when one occurrence was moved', () => {
    const start = '2027-01-31T09:00';
    expect(listNextDates(2, 'FREQ=MONTHLY', '2027-03-02T15:00', { start })).to.eql([
      '2027-03-31T09:00',
      '2027-04-30T09:00',
    ]);
  });

  it('does not depend on the zone of the machine', () => {
    const { TZ } = process.env;
    try {
      process.env.TZ = 'Pacific/Kiritimati';
      expect(listNextDates(1, 'FREQ=WEEKLY;BYDAY=MO', '2027-03-22T23:30:00+01:00')).to.eql([
        '2027-03-29T23:30:00+02:00',
      ]);
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });
});

describe('completing an occurrence', () => {
  for (const [name, rule, dueDate, now, expected, overrides] of [
    ['early', 'FREQ=WEEKLY', '2027-01-20', '2027-01-01T12:00Z', '2027-01-27'],
    ['after midnight in its zone', 'FREQ=DAILY', '2027-01-01', '2027-01-10T23:30Z', '2027-01-12'],
    ["before today's time", 'FREQ=DAILY', '2027-01-01T17:00', '2027-01-10T12:00Z', '2027-01-10T17:00'],
    ["after today's time", 'FREQ=DAILY', '2027-01-01T09:00', '2027-01-10T12:00Z', '2027-01-11T09:00'],
    ['centuries late', 'FREQ=MONTHLY', '0001-01-31', '2027-02-10T12:00Z', '2027-02-28'],
    ['centuries late, every third day', 'FREQ=DAILY;INTERVAL=3', '1027-01-01', '2027-01-02T12:00Z', '2027-01-05'],
    ['so late that COUNT has run out', 'FREQ=DAILY;COUNT=10000', '1500-01-01', '2027-01-01T12:00Z', undefined],
    ['from completion', 'FREQ=DAILY;INTERVAL=3', '2027-01-01T17:00', '2027-01-11T12:00Z', '2027-01-14T17:00', true],
    ['from completion, at a month end', 'FREQ=MONTHLY', '2027-01-05', '2027-01-31T12:00Z', '2027-02-28', true],
    ['from completion, early', 'FREQ=WEEKLY', '2027-01-20', '2027-01-18T12:00Z', '2027-01-25', true],
  ]) {
    it(`${name} gives ${expected ?? 'no more'}`, () => {
      expect(
        getNextDueDate(buildRepeat(rule, dueDate, overrides && { from: 'completion' }), dueDate, Date.parse(now)),
      ).to.equal(expected);
    });
  }

  for (const [remindAt, from, to, expected] of [
    ['2027-02-26T18:00:00+01:00', '2027-02-28', '2027-03-31', '2027-03-29T18:00:00+02:00'],
    ['2027-03-27T01:30:00Z', '2027-03-27', '2027-03-28', '2027-03-28T01:30:00Z'],
    ['2027-03-27T01:30:00Z', '2027-03-27', '2027-03-29', '2027-03-29T00:30:00Z'],
  ]) {
    it(`moves a reminder at ${remindAt} from ${from} to ${to}`, () => {
      expect(computeRemindAt(to, computeReminderLead(remindAt, from, BERLIN), remindAt, BERLIN)).to.equal(expected);
    });
  }
});

describe('a repeat', () => {
  it("is counted from the due date, in the caller's zone, unless it says otherwise", () => {
    const rule = 'RRULE:FREQ=DAILY';
    expect(buildRepeat(rule, '2027-01-01')).to.eql({ rule, from: 'due', start: '2027-01-01', timeZone: BERLIN });
  });

  for (const [rule, message, overrides] of [
    ['every day', '"EVERY DAY" is not supported'],
    ['INTERVAL=2', 'FREQ is required'],
    ['FREQ=HOURLY', 'not HOURLY'],
    ['FREQ=DAILY;BYHOUR=9', '"BYHOUR" is not supported'],
    ['FREQ=DAILY\nEXDATE:20270101', 'one line'],
    ['FREQ=DAILY;FREQ=WEEKLY', 'FREQ is given twice'],
    ['FREQ=DAILY;INTERVAL=0', 'INTERVAL must be'],
    ['FREQ=DAILY;INTERVAL=1e3', 'INTERVAL must be'],
    ['FREQ=DAILY;INTERVAL=100001', 'INTERVAL must be'],
    ['FREQ=DAILY;COUNT=10001', 'COUNT must be'],
    ['FREQ=DAILY;UNTIL=20270230', 'UNTIL must be'],
    ['FREQ=DAILY;UNTIL=20261231', 'UNTIL is before'],
    ['FREQ=DAILY;COUNT=2;UNTIL=20280101', 'COUNT and UNTIL'],
    ['FREQ=WEEKLY;BYDAY=XX', 'BYDAY must be'],
    ['FREQ=WEEKLY;BYDAY=2MO', 'BYDAY takes no number'],
    ['FREQ=WEEKLY;BYMONTHDAY=1', 'BYMONTHDAY cannot'],
    ['FREQ=WEEKLY;WKST=', 'WKST must be'],
    ['FREQ=MONTHLY;BYDAY=6MO', 'BYDAY must be'],
    ['FREQ=MONTHLY;BYMONTHDAY=32', 'BYMONTHDAY must be'],
    ['FREQ=MONTHLY;BYSETPOS=1', 'BYSETPOS needs'],
    ['FREQ=YEARLY;BYMONTH=13', 'BYMONTH must be'],
    ['FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6', 'never occurs'],
    ['FREQ=MONTHLY;INTERVAL=12;BYMONTH=6', 'never occurs'],
    ['FREQ=DAILY;INTERVAL=7;BYDAY=MO', 'never occurs'],
    ['FREQ=YEARLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=366', 'never occurs'],
    ['FREQ=DAILY;COUNT=3', 'COUNT cannot go with', { from: 'completion' }],
    ['FREQ=DAILY', 'timeZone must be', { timeZone: 'Mars/Olympus' }],
    ['FREQ=DAILY', 'timeZone must be', { timeZone: '+05:30' }],
  ]) {
    it(`is refused for ${JSON.stringify({ rule, ...overrides })}`, () => {
      expect(() => buildRepeat(rule, '2027-01-01', overrides)).to.throw(RepeatError, message);
    });
  }
});
