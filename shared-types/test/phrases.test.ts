import { expect } from 'chai';
import * as fc from 'fast-check';
import { scaleCount } from '../../test/support/scale.ts';
import { describeRepeat, parseQuickAdd, parseSchedule } from '../src/rules/parsing/index.ts';
import { listUpcomingDueDates, normalizeRepeat } from '../src/rules/recurrence/index.ts';
import { arbitraryRule, SEEDED_RUN_OPTIONS } from './arbitraries.ts';

/** A Wednesday, at 11 in the morning. */
const NOW = Date.UTC(2027, 0, 6, 11);

const parseLine = (line) => parseQuickAdd(line, { now: NOW, timeZone: 'UTC', lists: [] });

/** Returns the line with its parsed spans in brackets, the due date, and any rule. */
function describeParseResult(line) {
  const { todo, parts } = parseLine(line);
  const bracketedLine = parts.reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    line,
  );
  return todo.dueDate && [bracketedLine, todo.dueDate, ...(todo.repeat ? [todo.repeat.rule] : [])];
}

describe('a line', () => {
  for (const expected of [
    ['call mum [tomorrow 5pm]', '2027-01-07T17:00:00'],
    ['dentist [next tue at 9:30]', '2027-01-12T09:30:00'],
    ['report [15 jan]', '2027-01-15'],
    ['taxes [due March 31st], finally', '2027-03-31'],
    ['cards [by 2 Jan]', '2028-01-02'],
    ['renew passport [in 3 days]', '2027-01-09'],
    ['check oven [in 2 hours]', '2027-01-06T13:00:00'],
    ['review [in 2 months]', '2027-03-06'],
    ['budget [next week]', '2027-01-11'],
    ['budget [next month]', '2027-02-06'],
    ['bins [tonight]', '2027-01-06T20:00:00'],
    ['run [tomorrow morning]', '2027-01-07T09:00:00'],
    ['lunch [at noon]', '2027-01-06T12:00:00'],
    ['pick up [at 5]', '2027-01-06T17:00:00'],
    ['standup [9:30]', '2027-01-07T09:30:00'],
    ['[Friday] call the bank [at 2pm]', '2027-01-08T14:00:00'],
    ['wash the car [sat]', '2027-01-09'],
    ['brunch [on sun] with friends', '2027-01-10'],
    ['hike [this weekend]', '2027-01-09'],
    ['table for 2 [tomorrow]', '2027-01-07'],
    ['buy sun cream [today]', '2027-01-06'],
    ['party [may 5]', '2027-05-05'],
    ['launch [2027-02-03]', '2027-02-03'],
    ['pay rent [every month]', '2027-01-06', 'FREQ=MONTHLY'],
    ['standup [every weekday at 8am]', '2027-01-07T08:00:00', 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR'],
    ['water [every! 3 days]', '2027-01-06', 'FREQ=DAILY;INTERVAL=3'],
    ['gym [every mon, wed and fri 7pm]', '2027-01-06T19:00:00', 'FREQ=WEEKLY;BYDAY=MO,WE,FR'],
    ['bins [every other Tuesday]', '2027-01-12', 'FREQ=WEEKLY;INTERVAL=2;BYDAY=TU'],
    ['invoice [every last working day]', '2027-01-29', 'FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1'],
    ['club [every 2nd monday]', '2027-01-11', 'FREQ=MONTHLY;BYDAY=2MO'],
    ['rent [every month on the 1st]', '2027-02-01', 'FREQ=MONTHLY;BYMONTHDAY=1'],
    ['pay [every 1st and 15th]', '2027-01-15', 'FREQ=MONTHLY;BYMONTHDAY=1,15'],
    ['birthday [every 3 march]', '2027-03-03', 'FREQ=YEARLY;BYMONTH=3;BYMONTHDAY=3'],
    ['pills [every morning until 20 jan]', '2027-01-07T09:00:00', 'FREQ=DAILY;UNTIL=20270120'],
    ['lesson [every two weeks starting 1 feb]', '2027-02-01', 'FREQ=WEEKLY;INTERVAL=2'],
    ['back up [weekly]', '2027-01-06', 'FREQ=WEEKLY'],
  ]) {
    const line = expected[0].replace(/[[\]]/g, '');
    it(`"${line}" is due ${expected.slice(1).join(', ')}`, () => expect(describeParseResult(line)).to.eql(expected));
  }

  for (const line of [
    'I may call the bank',
    'ask May about the keys',
    '2 may be enough',
    'buy sun cream',
    'lie in the sun',
    'join the march',
    'March report',
    'find where we sat',
    'study for the SAT',
    'fix the sat nav',
    'book a table for 2',
    'bake for 45 minutes',
    'hire a car for 3 days',
    'buy 12 eggs',
    'add 1/2 cup of sugar',
    'read pages 10-12',
    'look at 3 options',
    'upgrade to 2.10',
    "read today's paper",
    'sum up last week',
    'do it now',
    'morning run',
    'plan the weekend',
    'a day at the zoo',
    'get a second opinion',
    'weekly review',
    'thank every guest',
    'every 45th',
  ]) {
    it(`"${line}" has no date`, () => expect(describeParseResult(line)).to.equal(undefined));
  }

  it('counts from completion after "every!"', () => {
    expect(parseLine('water every! 3 days').todo.repeat.from).to.equal('completion');
  });

  it('is parsed without throwing', () => {
    const word = fc.constantFrom(
      ...'every every! in at 0 31 99999999 days years feb 5pm until times last weekday , - :'.split(' '),
    );
    const property = fc.property(fc.array(word, { maxLength: 7 }), (words) => {
      expect(parseLine(`Do ${words.join(' ')}`).todo.dueDate ?? '2027-').to.match(/^\d{4}-/);
    });
    return fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: scaleCount(1500) });
  });
});

describe('a text that should be only a date', () => {
  it('is parsed whole, or not at all', () => {
    const dates = ['Jan 15', 'sun', 'yesterday', 'Jan 15 or so', 'every blue moon'].map(
      (text) => parseSchedule(text, NOW)?.dueDate,
    );
    expect(dates).to.eql(['2027-01-15', '2027-01-10', '2027-01-05', undefined, undefined]);
  });

  it('may be in the past, in a machine format, or in the grammar of quick add', () => {
    const DATES = {
      'Tue, 15 Jan 2019 10:00:30': '2019-01-15T10:00:00',
      '3 weeks': '2027-01-27',
      '5pm, tomorrow': '2027-01-07T17:00:00',
      'every day at 0:30 starting February': '2027-02-01T00:30:00',
      tom: '2027-01-07',
      'end of month': '2027-01-31',
      'ev fri': '2027-01-08',
    };
    for (const [text, dueDate] of Object.entries(DATES))
      expect(parseSchedule(text, NOW)?.dueDate, text).to.equal(dueDate);
    expect(parseSchedule('every day at 5pm until 20 jan', NOW).repeat.rule).to.equal('FREQ=DAILY;UNTIL=20270120');
  });

  it('gives the same days as the rule that it describes', () => {
    const common = [
      'FREQ=MONTHLY;BYMONTHDAY=-1',
      'FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1',
      'FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29',
    ];
    for (const rule of common) expect(describeRepeat({ rule, from: 'due' })).to.be.a('string');
    const ending = fc.constantFrom('', ';COUNT=4', ';UNTIL=20400630');
    const property = fc.property(fc.oneof(arbitraryRule(), fc.constantFrom(...common)), ending, (pattern, end) => {
      const repeat = { rule: pattern + end, from: 'due' };
      const words = describeRepeat(repeat);
      fc.pre(words !== undefined);
      const listDueDates = (repeatInput) =>
        listUpcomingDueDates(normalizeRepeat(repeatInput, '2027-01-06', 'UTC'), '2027-01-06', 8);
      expect(listDueDates(parseSchedule(words, NOW).repeat), words).to.eql(listDueDates(repeat));
    });
    return fc.assert(property, SEEDED_RUN_OPTIONS);
  });
});
