import { parseIsoDateTime, TimeZone } from '@todo-stack/shared-types';
import { buildCalendarSeries, listUpcomingDueDates, normalizeRepeat } from '@todo-stack/shared-types/recurrence';
import { expect } from 'chai';
import * as fc from 'fast-check';
import ICAL from 'ical.js';
import rrule from 'rrule';
import {
  arbitraryDay,
  arbitraryRule,
  arbitraryRuleEnd,
  SEEDED_RUN_OPTIONS,
  ZONES,
} from '../../../shared-types/test/arbitraries.ts';
import { createCalendarFormat } from '../../src/formats/export/calendar.ts';
import { buildTodo, serializeTodos } from './support.ts';

const formatFeed = (...todos) =>
  serializeTodos(createCalendarFormat(buildCalendarSeries, { now: Date.UTC(2027, 0) }), todos);
const buildRepeatingTodo = (rule, dueDate, repeatOptions = {}) =>
  buildTodo({ dueDate, repeat: normalizeRepeat({ rule, ...repeatOptions }, dueDate, 'Europe/Berlin') });
const parseEvents = (text) => new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent');

/** The first instants of a feed's events, as ical.js reads them, by the feed's own VTIMEZONE. */
function listEventInstants(text, count) {
  const instants = parseEvents(text).flatMap((component) => {
    const iterator = new ICAL.Event(component).iterator();
    return Array.from({ length: count }, () => iterator.next()?.toUnixTime() * 1000).filter(Boolean);
  });
  return instants.sort((a, b) => a - b).slice(0, count);
}

/** The first days of a feed's all-day events, as the rrule package reads them. */
function listEventDays(text, count) {
  const dates = parseEvents(text).flatMap((event) => {
    const [start, rule] = ['dtstart', 'rrule'].map((name) => event.getFirstPropertyValue(name)?.toString());
    if (!rule) return start;
    const series = rrule.rrulestr(`DTSTART:${start.replaceAll('-', '')}T000000Z\nRRULE:${rule}`);
    const extraDates = event.getAllProperties('rdate').map((property) => property.getFirstValue().toString());
    return [...series.all((_, index) => index < count).map((date) => date.toISOString().slice(0, 10)), ...extraDates];
  });
  return dates.sort().slice(0, count);
}

describe('a repeating todo in a calendar', () => {
  it('recurs on the days that completing it would give, whatever the rule and wherever it was moved', () => {
    const moved = fc.option(arbitraryDay(), { nil: undefined });
    const property = fc.property(
      arbitraryRule(),
      arbitraryRuleEnd,
      arbitraryDay(),
      moved,
      (pattern, ending, start, movedTo) => {
        const item = buildRepeatingTodo(pattern + ending, movedTo ?? start, { start });
        expect(listEventDays(formatFeed(item), 14)).to.eql([
          item.dueDate,
          ...listUpcomingDueDates(item.repeat, item.dueDate, 13),
        ]);
      },
    );
    return fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: 500 });
  });

  for (const timeZone of ZONES) {
    it(`keeps its wall-clock time in ${timeZone}`, () => {
      const dueDate = new Date(new TimeZone(timeZone).toInstant(Date.UTC(2027, 0, 31, 9))).toISOString();
      for (const rule of ['FREQ=MONTHLY', 'FREQ=WEEKLY;COUNT=45', 'FREQ=WEEKLY;UNTIL=20271107']) {
        const item = buildRepeatingTodo(rule, dueDate, { timeZone });
        const expected = [dueDate, ...listUpcomingDueDates(item.repeat, dueDate, 59)];
        expect(listEventInstants(formatFeed(item), 60)).to.eql(expected.map((date) => parseIsoDateTime(date).instant));
      }
    });
  }

  for (const [rule, dueDate, expectedRule] of [
    ['FREQ=MONTHLY', '2027-01-31', 'FREQ=MONTHLY;BYMONTHDAY=-1'],
    ['FREQ=MONTHLY', '2027-01-30', 'FREQ=MONTHLY;BYMONTHDAY=30'],
    ['FREQ=YEARLY', '2028-02-29', 'FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=-1'],
    ['FREQ=DAILY;UNTIL=20270301', '2027-01-01T09:00', 'FREQ=DAILY;UNTIL=20270301T235959'],
  ]) {
    it(`has ${expectedRule} on its task and its one event`, () => {
      expect(formatFeed(buildRepeatingTodo(rule, dueDate)).match(/(?<=^RRULE:).*/gm)).to.eql([
        expectedRule,
        expectedRule,
      ]);
    });
  }

  for (const [rule, start, dueDate = start] of [
    ['FREQ=MONTHLY', '2027-01-30'],
    ['FREQ=MONTHLY', '2027-01-29'],
    ['FREQ=MONTHLY', '2027-01-30', '2027-02-28'],
    ['FREQ=MONTHLY', '2027-01-30', '2027-02-02'],
    ['FREQ=MONTHLY', '2027-08-30T09:00:00+02:00'],
    ['FREQ=MONTHLY;INTERVAL=2', '2027-01-30'],
    ['FREQ=MONTHLY;INTERVAL=3', '2027-05-29'],
    ['FREQ=MONTHLY;COUNT=4', '2027-06-30'],
    ['FREQ=MONTHLY;COUNT=4', '2027-11-30'],
    ['FREQ=MONTHLY;BYMONTHDAY=15,30', '2027-01-15'],
  ]) {
    it(`has the same dates in ical.js for ${rule} from ${start}, due on ${dueDate}`, () => {
      const item = buildRepeatingTodo(rule, dueDate, { start });
      const expected = [dueDate, ...listUpcomingDueDates(item.repeat, dueDate, 39)];
      expect(listEventInstants(formatFeed(item), 40)).to.eql(expected.map((date) => Date.parse(date)));
    });
  }

  it('omits the original date of an occurrence that was moved earlier', () => {
    const item = {
      ...buildRepeatingTodo('FREQ=WEEKLY', '2027-01-09', { start: '2027-01-11' }),
      movedFrom: '2027-01-11',
    };
    expect(listEventDays(formatFeed(item), 3)).to.eql(['2027-01-09', '2027-01-18', '2027-01-25']);
  });

  it('lasts its duration, in whole days if it has no time', () => {
    const getEventMinutes = ([dueDate, duration]) => {
      const [event] = parseEvents(formatFeed({ ...buildRepeatingTodo('FREQ=DAILY', dueDate), duration }));
      return new ICAL.Event(event).duration.toSeconds() / 60;
    };
    const cases = [['2027-01-09T09:00', 90], ['2027-01-09T09:00'], ['2027-01-09', 90], ['2027-01-09', 1441]];
    expect(cases.map(getEventMinutes)).to.eql([90, 0, 1440, 2880]);
  });

  it('has no rule on its task when that would be counted from a moved date', () => {
    const formatTask = (rule) =>
      formatFeed(buildRepeatingTodo(rule, '2027-01-17', { start: '2027-01-08' })).split('END:VTODO')[0];
    expect(formatTask('FREQ=WEEKLY')).to.include('RRULE:FREQ=WEEKLY;BYDAY=FR');
    expect(formatTask('FREQ=WEEKLY;INTERVAL=2')).not.to.include('RRULE:');
  });

  it('is a single event when it counts from completion', () => {
    expect(listEventDays(formatFeed(buildRepeatingTodo('FREQ=DAILY', '2027-01-01', { from: 'completion' })), 3)).to.eql(
      ['2027-01-01'],
    );
  });

  it('describes each time zone once', () => {
    const item = buildRepeatingTodo('FREQ=DAILY', '2027-01-01T09:00:00+01:00');
    expect(formatFeed(item, { ...item, id: 'b' }).match(/^TZID:.*/gm)).to.eql(['TZID:UTC', 'TZID:Europe/Berlin']);
  });
});
